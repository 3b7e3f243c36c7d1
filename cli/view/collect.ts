// Finds a design's own files by compiling it and noting what is read.
import { dirname, relative, resolve } from "node:path";
import { type Diagnostic, LatchworkError } from "../../hdl/diagnostics.ts";
import { BUNDLED, type Files, identityOf, readBytes, withSlashes } from "../../hdl/files.ts";
import { dialectOptions, targetOf } from "../../machines/dialects.ts";
import { type Project, storeFile } from "../../machines/project.ts";
import { buildProject, programOf } from "../../machines/project-build.ts";
import { microprogramOf } from "../../machines/toolchain/microcode.ts";

export interface Collected {
  readonly project: Project;
  /** Every file that was asked for, found or not, as a path on disk. */
  readonly paths: readonly string[];
  readonly problems: readonly Diagnostic[];
}

const isFile = (name: string | undefined): name is string =>
  name !== undefined && /[./\\]/.test(name) && !name.startsWith(BUNDLED);

/** Paths in the project start at the design's folder, so that a published site tells nothing of the folders above. */
export function collect(wanted: Omit<Project, "files">, disk: Files): Collected {
  const root = dirname(resolve(withSlashes([wanted.design, wanted.program].find(isFile) ?? wanted.program ?? "none")));
  const inRoot = (path: string): string => withSlashes(relative(root, resolve(withSlashes(path))));
  const design = isFile(wanted.design) ? inRoot(wanted.design) : wanted.design;
  const program = wanted.program?.startsWith(BUNDLED) ? wanted.program : wanted.program && inRoot(wanted.program);
  const delays = wanted.delays?.map((name) => (isFile(name) ? inRoot(name) : name));
  const isPath = (name: string, value: string): boolean =>
    dialectOptions().get(name)?.kind === "file" && !value.startsWith(BUNDLED);
  const given = Object.entries(wanted.options ?? {});
  const named = given.flatMap(([name, values]) => values.filter((one) => isPath(name, one)).map(inRoot));
  const options =
    wanted.options &&
    Object.fromEntries(
      given.map(([name, values]) => [name, values.map((one) => (isPath(name, one) ? inRoot(one) : one))]),
    );
  const project: Project = { ...wanted, design, program, delays, options, files: {} };
  const paths = new Set<string>();
  const files: Files = {
    list: (folder) => disk.list(folder),
    // The viewer has no disk to ask, so it can take two paths for one file only if they differ in letter case alone.
    identity: (path) =>
      path.startsWith(BUNDLED) ? path : `${path.toLowerCase()}\0${identityOf(disk, resolve(root, path))}`,
    read(path) {
      if (path.startsWith(BUNDLED)) return disk.read(path);
      paths.add(resolve(root, path));
      const bytes = disk.read(resolve(root, path));
      if (bytes) project.files[path] = storeFile(path, bytes);
      return bytes;
    },
  };
  const problems: Diagnostic[] = [];
  const attempt = (action: () => void): void => {
    try {
      action();
    } catch (error) {
      if (!(error instanceof LatchworkError)) throw error;
      problems.push(...error.diagnostics);
    }
  };
  if (design !== undefined)
    attempt(() => {
      const target = targetOf(buildProject(project, files).netlist, options);
      attempt(() => microprogramOf(target));
      programOf(project, files, target);
    });
  // A design that does not compile never gets to these, and the viewer needs them once it does.
  for (const path of [program, ...named, ...(delays ?? []).filter(isFile)])
    if (path !== undefined && !paths.has(resolve(root, path))) attempt(() => readBytes(files, path));
  return { project, paths: [...paths], problems };
}
