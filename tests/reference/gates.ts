// A plain evaluator for flat .bench and BLIF circuits. It shares no code with the readers or the engines.

interface PlainGate {
  inputs: string[];
  compute(values: number[]): number;
}

export interface PlainCircuit {
  inputs: string[];
  outputs: string[];
  gates: Map<string, PlainGate>;
  /** Each flip-flop's output, its input and its first value. */
  flipFlops: [q: string, d: string, init: number][];
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

const FUNCTIONS: Record<string, (values: number[]) => number> = {
  and: (values) => Number(!values.includes(0)),
  nand: (values) => Number(values.includes(0)),
  or: (values) => Number(values.includes(1)),
  nor: (values) => Number(!values.includes(1)),
  xor: (values) => sum(values) % 2,
  xnor: (values) => 1 - (sum(values) % 2),
  not: ([value]) => 1 - value,
  buf: ([value]) => value,
  buff: ([value]) => value,
};

const emptyCircuit = (): PlainCircuit => ({ inputs: [], outputs: [], gates: new Map(), flipFlops: [] });

export function plainBench(text: string): PlainCircuit {
  const circuit = emptyCircuit();
  for (const line of text.replace(/#.*/g, "").split("\n")) {
    const [first, second, ...inputs] = line.match(/[^\s(),=]+/g) ?? [];
    if (!first) continue;
    if (!line.includes("=")) circuit[first.toLowerCase() === "input" ? "inputs" : "outputs"].push(second);
    else if (second.toLowerCase() === "dff") circuit.flipFlops.push([first, inputs[0], 0]);
    else circuit.gates.set(first, { inputs, compute: FUNCTIONS[second.toLowerCase()] });
  }
  return circuit;
}

export function plainBlif(text: string): PlainCircuit {
  const circuit = emptyCircuit();
  for (const statement of text.replace(/#.*/g, "").replace(/\\\n/g, " ").split(/^\./m)) {
    const [[command, ...names], ...rows] = statement
      .trim()
      .split("\n")
      .map((line) => line.trim().split(/\s+/));
    if (command === "inputs" || command === "outputs") circuit[command].push(...names);
    if (command === "latch") circuit.flipFlops.push([names[1], names[0], Number(names.at(-1) === "1")]);
    if (command !== "names") continue;
    const level = Number(rows[0]?.at(-1) ?? 1);
    const matches = (values: number[]) =>
      rows.some(([cube]) => values.every((value, i) => cube[i] === "-" || Number(cube[i]) === value));
    circuit.gates.set(names[names.length - 1], {
      inputs: names.slice(0, -1),
      compute: (values) => (matches(values) ? level : 1 - level),
    });
  }
  return circuit;
}

/** Returns a function that applies one row of input bits, returns the output bits, and then clocks the flip-flops. */
export function plainStepper({ inputs, outputs, gates, flipFlops }: PlainCircuit) {
  let state = flipFlops.map(([, , init]) => init);
  return (row: number[]) => {
    const values = new Map(inputs.map((name, i) => [name, row[i]]));
    for (const [i, [q]] of flipFlops.entries()) values.set(q, state[i]);
    const valueAt = (name: string): number => {
      const gate = gates.get(name);
      if (gate && !values.has(name)) values.set(name, gate.compute(gate.inputs.map(valueAt)));
      const value = values.get(name);
      if (value === undefined) throw new Error(`nothing drives ${name}`);
      return value;
    };
    state = flipFlops.map(([, d]) => valueAt(d));
    return outputs.map(valueAt);
  };
}

/** What `sim --random ROWS` must print. */
export function plainSignature(circuit: PlainCircuit, rows: number) {
  const step = plainStepper(circuit);
  let [s, h] = [1, 0];
  for (let row = 0; row < rows; row++) {
    const inputs = circuit.inputs.map((_, i) => {
      if (i % 32 === 0) {
        s ^= s << 13;
        s ^= s >>> 17;
        s ^= s << 5;
      }
      return (s >>> (i % 32)) & 1;
    });
    const outputs = step(inputs);
    for (let first = 0; first < outputs.length; first += 32) {
      const word = sum(outputs.slice(first, first + 32).map((bit, i) => bit * 2 ** i));
      h = (h * 31 + word) % 2 ** 32;
    }
  }
  return h.toString(16).padStart(8, "0");
}
