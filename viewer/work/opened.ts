// What the files that a user picked amount to.
import { decodeText } from "../../hdl/decode.ts";
import { type Project, readProject, type StoredFile, storeFile } from "../../machines/project.ts";

export interface PickedFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

const isDesign = (name: string): boolean => /\.(lw|bench|blif|json)$/i.test(name);
const isProgram = (name: string): boolean => /\.(asm|s|pep|dlx|mips|elf)$/i.test(name);

function imports(file: StoredFile, name: string): boolean {
  return typeof file === "string" && file.includes(`"${name}"`);
}

/** A saved project; or a design with the files beside it; or, with no `design`, a program for the open machine. */
export function projectOfFiles(picked: readonly PickedFile[]): Project {
  const saved = picked.find(
    ({ name, bytes }) =>
      /\.latchwork\.json$/i.test(name) || decodeText(bytes.subarray(0, 128)).includes('"latchwork-project"'),
  );
  if (saved) return readProject(decodeText(saved.bytes), saved.name);
  const files = Object.fromEntries(picked.map(({ name, bytes }) => [name, storeFile(name, bytes)]));
  const names = Object.keys(files);
  const roots = names.filter((name) => !names.some((other) => other !== name && imports(files[other], name)));
  const design = roots.find(isDesign) ?? names.find(isDesign);
  return { design, program: roots.find(isProgram) ?? (design ? undefined : roots[0]), files };
}
