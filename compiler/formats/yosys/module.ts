// One Yosys module as a definition.
import { fail, suggest } from "../../../hdl/diagnostics.ts";
import type { Definition } from "../../design.ts";
import { FLOATING } from "../../nets.ts";
import { bits as bitsType } from "../../types.ts";
import { CLOCK_ATTRIBUTE } from "../verilog/module.ts";
import { resize, YosysCell } from "./cell.ts";
import { type Bit, type JsonObject, malformed } from "./json.ts";
import { MEMORY_CELL, placeMemory } from "./memories.ts";
import { placeOperator } from "./operators.ts";
import { placeFlipFlop } from "./storage.ts";
import { floatingCells, placeFloating } from "./tristates.ts";
import { Wiring } from "./wiring.ts";

export interface Imported {
  readonly definition: Definition;
  /** The Yosys port behind each input and each output. An `inout` is both. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

/** Cells that only inform other tools. */
const IGNORED = /^\$(assume|cover|live|fair|specify[23]|specrule|scopeinfo|print|check)$/;
const OUTPUT_PORTS = ["Y", "Q", "DATA"];

/** A module that Yosys derived for some parameters keeps the name that it was written under. */
export function moduleName({ name }: JsonObject): string {
  return /^\$paramod[^\\]*\\([^\\]+)/.exec(name)?.[1] ?? name;
}

class ModuleReader {
  private readonly wiring: Wiring;
  private readonly netnames: JsonObject[];
  /** The best name of each bit that has one. */
  private readonly owners = new Map<Bit, { name: string; bits: Bit[] }>();
  private readonly partNames = new Set<string>();

  constructor(
    private readonly module: JsonObject,
    private readonly modules: ReadonlyMap<string, Imported>,
    private readonly isTop: boolean,
  ) {
    const all = module.objects("netnames");
    this.wiring = new Wiring(all);
    this.netnames = all.filter((netname) => netname.name[0] !== "$" && netname.bits("bits").length > 0);
    for (const netname of this.netnames) {
      const owner = { name: netname.name, bits: netname.bits("bits") };
      for (const bit of owner.bits) {
        if (typeof bit === "number" && owner.name.length < (this.owners.get(bit)?.name.length ?? Infinity))
          this.owners.set(bit, owner);
      }
    }
  }

  private unique(name: string): string {
    const free = this.partNames.has(name) ? `${name}_${this.partNames.size}` : name;
    this.partNames.add(free);
    return free;
  }

  /** As in a .lw file, a component is named after what it drives. */
  private nameOf(cell: JsonObject): string {
    const type = cell.text("type");
    if (this.modules.has(type) && cell.name[0] !== "$") return this.unique(cell.name);
    const connections = cell.object("connections");
    const port = OUTPUT_PORTS.find((name) => connections.entries.has(name));
    const output = port && !type.startsWith("$memwr") ? connections.bits(port) : [];
    const owner = this.owners.get(output[0]);
    if (!owner) return this.unique(`${type.replace(/^\$_?|_$/g, "").toLowerCase()}_${this.partNames.size}`);
    const low = owner.bits.indexOf(output[0]);
    const steps = output.length > 1 ? `[${low + output.length - 1}:${low}]` : `[${low}]`;
    return this.unique(output.length >= owner.bits.length ? owner.name : owner.name + steps);
  }

  private instance(cell: YosysCell, { definition, inputs, outputs }: Imported): void {
    const { span } = cell.json;
    const ports = new Set([...inputs, ...outputs]);
    const links = [...cell.connections.entries.keys()];
    if (cell.parameters.entries.size > 0 || links.some((port) => /^\$\d+$/.test(port))) {
      malformed(span, `Yosys has not yet matched \`${cell.name}\` to its module`);
    }
    const stray = links.find((port) => !ports.has(port));
    if (stray !== undefined) {
      fail("unknown-name", span, `${definition.name} has no port \`${stray}\``, suggest(stray, ports, "remove it"));
    }
    const words = inputs.map((port, i) => {
      const { width } = definition.inputs[i].type;
      return cell.has(port) ? resize(cell.port(port), width) : new Array<number>(width).fill(FLOATING);
    });
    for (const [i, nets] of this.wiring.builder.instance(cell.name, definition, words, span).entries()) {
      if (cell.has(outputs[i])) this.wiring.drive(cell.bits(outputs[i]).slice(0, nets.length), nets);
    }
  }

  private cells(): void {
    const cells = this.module.objects("cells").map((json) => new YosysCell(json, this.nameOf(json), this.wiring));
    const floating = floatingCells(cells);
    const memories = new Map<string, YosysCell[]>();
    placeFloating(floating);
    for (const cell of cells) {
      const { type, json } = cell;
      const part = this.modules.get(type);
      if (part) this.instance(cell, part);
      else if (MEMORY_CELL.test(type)) {
        const id = cell.parameters.text("MEMID").replace(/^\\/, "");
        memories.get(id)?.push(cell) ?? memories.set(id, [cell]);
      } else if (type === "$assert") {
        const holds = cell.glue("or", cell.port("A", 1), cell.glue("not", cell.port("EN", 1)));
        cell.place("assert", [holds], 0, { message: json.object("attributes").text("src", json.name) });
      } else if (!floating.has(cell) && !IGNORED.test(type) && !placeOperator(cell) && !placeFlipFlop(cell)) {
        const [message, help] = type.startsWith("$")
          ? [`the cell type ${type} is not hardware that Latchwork can run`, "take it out of the design"]
          : [`the file does not say what is inside \`${type}\``, "give Yosys that module's source too"];
        fail("unsupported", json.span, message, help);
      }
    }
    for (const [id, parts] of memories) placeMemory(id, parts, this.module.object("memories").object(id));
  }

  /** The clock component that an export turned into this port. */
  private clockAt(port: JsonObject): number[] | undefined {
    const mark = this.module.object("netnames").object(port.name).object("attributes").text(CLOCK_ATTRIBUTE, "");
    if (!this.isTop || mark === "") return undefined;
    const [period, phase, high] = /^period (\d+) phase (\d+) high (\d+) ps$/.exec(mark)?.slice(1).map(Number) ?? [];
    const { name, span } = port;
    if (!(high > 0 && high < period && phase < period && port.bits("bits").length === 1)) {
      malformed(span, `the ${CLOCK_ATTRIBUTE} attribute of \`${name}\` describes no clock`);
    }
    const attributes = { clock: { period, phase, high } };
    return this.wiring.builder.cell({ kind: "clock", inputs: [], width: 1, name, span, attributes });
  }

  read(): Imported {
    const { module, wiring, isTop } = this;
    const { builder } = wiring;
    const inputs: string[] = [];
    const outputs: string[] = [];
    const busName = (bit: Bit): string => this.unique(this.owners.get(bit)?.name ?? "bus");
    const taken = (name: string): boolean =>
      module.object("ports").entries.has(name) || module.object("netnames").entries.has(name);
    this.cells();
    for (const port of module.objects("ports")) {
      const { name, span } = port;
      const [direction, bits] = [port.text("direction"), port.bits("bits")];
      if (!/^(input|output|inout)$/.test(direction)) malformed(span, `the port \`${name}\` has no direction`);
      if (bits.length === 0) continue;
      const type = bitsType(bits.length);
      if (direction !== "input") {
        // Below the top, an `inout` sends out what this module drives, and takes in what all of them make of it.
        const nets = direction === "inout" && !isTop ? wiring.resolve(bits, busName, span) : wiring.nets(bits);
        let outward = direction === "inout" ? `${name}_out` : name;
        while (direction === "inout" && taken(outward)) outward += "_";
        builder.signal({ name: outward, role: "out", type, nets, span });
        outputs.push(name);
      }
      if (direction === "output") continue;
      const clock = this.clockAt(port);
      wiring.drive(bits, clock ?? builder.input(name, type, span));
      if (!clock) inputs.push(name);
    }
    for (const netname of this.netnames) {
      const { name, span } = netname;
      const nets = wiring.nets(netname.bits("bits"));
      if (!builder.signals.has(name)) builder.signal({ name, role: "wire", type: bitsType(nets.length), nets, span });
    }
    wiring.connect(busName, module.span);
    const settings = module.object("parameter_default_values");
    const params = Array.from(settings.entries, ([name, value]): [string, string] => [
      name,
      typeof value === "string" && /^[01]+$/.test(value) ? String(BigInt(`0b${value}`)) : String(value),
    ]);
    return { definition: builder.finish(moduleName(module), module.span, new Map(params)), inputs, outputs };
  }
}

/** `modules` holds all that this one places. */
export function readModule(module: JsonObject, modules: ReadonlyMap<string, Imported>, isTop: boolean): Imported {
  return new ModuleReader(module, modules, isTop).read();
}
