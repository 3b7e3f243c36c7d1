// Work in and out of the browser, as files and links.
import { batch } from "@preact/signals";
import { fail } from "../../hdl/diagnostics.ts";
import { MOST_PROJECT_CHARACTERS, writeProject } from "../../machines/project.ts";
import { info } from "../session/client.ts";
import { download } from "../shell/download.ts";
import { complain } from "../shell/notice.ts";
import { base, edit, place, project } from "./current.ts";
import { projectOfFiles } from "./opened.ts";
import { adopt } from "./routes.ts";
import { encodeShare } from "./share.ts";

export function baseName(path: string): string {
  return path.replace(/^.*[/:]/, "");
}

export function stemOf(path: string): string {
  return baseName(path).replace(/\.\w+$/, "");
}

export async function openFiles(picked: readonly File[]): Promise<void> {
  if (picked.length === 0) return;
  const large = picked.find(({ size }) => size > MOST_PROJECT_CHARACTERS);
  if (large) fail("too-large", undefined, `${large.name} is too large for the viewer`, "use the command line");
  const opened = projectOfFiles(
    await Promise.all(
      picked.map(async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) })),
    ),
    info.value?.fileOptions,
  );
  if (opened.design !== undefined) return adopt(opened);
  if (!base.value)
    fail("unknown-format", undefined, "none of those files is a design", "to run a program, open its machine first");
  batch(() => {
    for (const [path, content] of Object.entries(opened.files)) edit(path, content);
    if (opened.program) place.program.value = opened.program;
    if (opened.options) place.options.value = { ...place.options.value, ...opened.options };
    place.file.value = opened.program ?? Object.keys(opened.files)[0];
    place.cycle.value = 0;
  });
}

export function pickFiles(): void {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.addEventListener("change", () => openFiles([...(input.files ?? [])]).catch(complain));
  input.click();
}

export function saveProject(): void {
  if (!project.value) return;
  download(
    `${stemOf(project.value.design ?? "project")}.latchwork.json`,
    writeProject(project.value),
    "application/json",
  );
}

export async function shareLink(): Promise<string> {
  return new URL(`#share=${await encodeShare(project.value ?? { files: {} })}`, location.href).href;
}
