// What the files that a user picked amount to.
import { decodeText } from "../../hdl/decode.ts";
import { type Project, readProject, type StoredFile, storeFile } from "../../machines/project.ts";
import type { Info } from "../session/protocol.ts";

export interface PickedFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

const isDesign = (name: string): boolean => /\.(lw|bench|blif|json)$/i.test(name);
const isProgram = (name: string): boolean => /\.(asm|s|pep|dlx|mips|elf)$/i.test(name);

function imports(file: StoredFile, name: string): boolean {
  return typeof file === "string" && file.includes(`"${name}"`);
}

/**
 * A saved project; or a design with the files beside it; or, with no `design`, a program and the files of options for
 * the open machine.
 */
export function projectOfFiles(picked: readonly PickedFile[], fileOptions: Info["fileOptions"] = []): Project {
  const saved = picked.find(
    ({ name, bytes }) =>
      /\.latchwork\.json$/i.test(name) || decodeText(bytes.subarray(0, 128)).includes('"latchwork-project"'),
  );
  if (saved) return readProject(decodeText(saved.bytes), saved.name);
  const files = Object.fromEntries(picked.map(({ name, bytes }) => [name, storeFile(name, bytes)]));
  const names = Object.keys(files);
  const roots = names.filter((name) => !names.some((other) => other !== name && imports(files[other], name)));
  const design = roots.find(isDesign) ?? names.find(isDesign);
  if (design) return { design, program: roots.find(isProgram), files };
  const given = fileOptions
    .map(([option, pattern]) => [option, roots.filter((name) => pattern.test(name))] as const)
    .filter(([, paths]) => paths.length > 0);
  const others = roots.filter((name) => !given.some(([, paths]) => paths.includes(name)));
  const options = given.length > 0 ? Object.fromEntries(given) : undefined;
  return { program: others.find(isProgram) ?? others[0], options, files };
}
