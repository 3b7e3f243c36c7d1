// Reads the debugger's commands, from a person or from a script.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { readSource, resolvePath } from "../../hdl/files.ts";
import type { Span } from "../../hdl/source.ts";
import { type Phrase, part } from "../../machines/toolchain/phrase.ts";
import { LAB } from "./lab.ts";
import { LOOKING, pathOf } from "./looking.ts";
import { MOVING } from "./moving.ts";
import type { DebugCommand, Session } from "./session.ts";

const GENERAL: readonly DebugCommand[] = [
  {
    names: ["source"],
    operands: "FILE",
    about: "run the commands in a file",
    run: (session, operands) =>
      runScript(session, resolvePath(operands.span.source.path, pathOf(operands)), operands.span),
  },
  { names: ["help", "h", "?"], about: "list the commands", run: (session) => session.print(helpText()) },
  {
    names: ["quit", "q", "exit"],
    about: "leave",
    run(session) {
      session.done = true;
    },
  },
];

const GROUPS = { Moving: MOVING, "Looking and changing": LOOKING, "The DLXJ lab's commands": LAB, General: GENERAL };
const COMMANDS = new Map(
  Object.values(GROUPS).flatMap((group) => group.flatMap((one) => one.names.map((name) => [name, one] as const))),
);

export function helpText(): string {
  const usage = ({ names, operands = "" }: DebugCommand): string => `${names.join(", ")} ${operands}`;
  const section = ([title, group]: [string, readonly DebugCommand[]]): string => {
    const width = Math.max(...group.map((one) => usage(one).length));
    return `${title}:\n${group.map((one) => `  ${usage(one).padEnd(width)}  ${one.about}\n`).join("")}`;
  };
  return Object.entries(GROUPS).map(section).join("\n");
}

/** A comment starts with `//`, or with `# ` at the line's start; `#` alone is a command. */
export async function runLine(session: Session, whole: Phrase): Promise<void> {
  const comment = /^\s*input\b/.test(whole.text) ? null : /(^|\s)\/\/|^\s*#\s+\S/.exec(whole.text);
  const line = part(whole, 0, comment?.index);
  const [word] = /^\S*/.exec(line.text) ?? [""];
  if (word === "") return;
  const [command, operands] = [COMMANDS.get(word.toLowerCase()), part(line, word.length)];
  if (!command) {
    const help = suggest(word, COMMANDS.keys(), "`help` lists the commands");
    fail(
      "bad-command",
      part(line, 0, word.length).span,
      `there is no command \`${word.replace(/\p{C}/gu, "?")}\``,
      help,
    );
  }
  if (operands.text !== "" && !command.operands)
    fail("bad-command", operands.span, `\`${word}\` takes nothing after it`, "write one command on each line");
  await command.run(session, operands);
}

/** The first command that fails ends the script. */
export async function runScript(session: Session, path: string, at?: Span): Promise<void> {
  if (session.scripts.includes(path) || session.scripts.length > 32)
    fail("circular", at, `${path} runs itself`, "remove the `source` that leads back to it");
  const source = readSource(session.terminal.files, path, at);
  session.scripts.push(path);
  try {
    for (const { 0: text, index: start } of source.text.replace(/\cZ\s*$/, "").matchAll(/[^\n]+/g)) {
      if (!session.done) await runLine(session, { text, span: { source, start, end: start + text.length } });
    }
  } finally {
    session.scripts.pop();
  }
}
