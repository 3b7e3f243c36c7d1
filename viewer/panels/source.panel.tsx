import { useSignal, useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Hit } from "../../compiler/draw/diagram.ts";
import { Editor } from "../editor/editor.ts";
import { compiling, files, info, problems, session, useAnswer } from "../session/client.ts";
import { ProblemText } from "../shell/banners.tsx";
import type { Panel } from "../shell/dock.tsx";
import { download } from "../shell/download.ts";
import { showHit, toEdit } from "../shell/focus.ts";
import { Menu, type MenuItem } from "../shell/menu.tsx";
import { complain, tell } from "../shell/notice.ts";
import { edit, edited, place, project, revert } from "../work/current.ts";
import { baseName } from "../work/transfer.ts";

const shownFile = (): string | undefined =>
  place.file.value ?? (info.value ? undefined : problems.value[0]?.place?.file) ?? files.value[0];

async function hitAt(path: string, offset: number): Promise<Hit | undefined> {
  return info.value && session.hitAtSource(path, offset, place.view.value.path);
}

function createEditor(host: HTMLElement): Editor {
  return new Editor(host, {
    changed(path, text) {
      place.file.value = path;
      edit(path, text);
    },
    follow: (path, offset) =>
      hitAt(path, offset).then(
        (hit) => (hit ? showHit(hit) : tell("No wire or part is named at the cursor.")),
        complain,
      ),
    async describe(path, offset) {
      const hit = await hitAt(path, offset);
      const [reading] = hit ? await session.read([hit.path], place.radix.value) : [];
      return reading && `${reading.name} = ${reading.text}`;
    },
  });
}

function Body(): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const opened = useRef(false);
  const editor = useSignal<Editor>();
  const bundled = useSignal<Readonly<Record<string, string>>>({});
  const textOf = (path: string): string => {
    const file = project.value?.files[path] ?? bundled.value[path] ?? "";
    return typeof file === "string" ? file : "";
  };
  useAnswer(() => {
    const path = shownFile();
    if (path === undefined || path in bundled.peek()) return undefined;
    return session.bundledText(path).then((text) => (bundled.value = { ...bundled.value, [path]: text }));
  });
  useLayoutEffect(() => {
    if (host.current) editor.value = createEditor(host.current);
    return () => editor.value?.destroy();
  }, [editor]);
  useSignalEffect(() => {
    const path = shownFile();
    if (!editor.value || path === undefined || !(path in bundled.value || project.value?.files[path] !== undefined))
      return;
    editor.value.show(path, textOf(path));
    // While a newer text compiles, the marks move with the typing.
    if (!compiling.value) editor.value.mark(problems.value);
    // A file may hold many modules, as the library's do, so it opens at the one on show.
    const top = info.value?.place;
    if (top && !opened.current && top.file === path && !toEdit.value) editor.value.scrollTo(top.start);
    opened.current ||= top !== undefined;
    if (toEdit.value?.file !== path) return;
    editor.value.reveal(toEdit.value.start, toEdit.value.end);
    toEdit.value = undefined;
  });

  const path = shownFile() ?? "";
  const paths = [...new Set([...files.value, ...edited.value, path])];
  const nameOf = (one: string): string =>
    paths.some((other) => other !== one && baseName(other) === baseName(one)) ? one : baseName(one);
  const actions: MenuItem[] = [
    ["Show in the schematic (Ctrl-click)", () => editor.value?.followCursor()],
    ["Save this file", () => download(baseName(path), textOf(path), "text/plain")],
  ];
  if (edited.value.includes(path)) actions.push(["Undo all my edits to it", () => revert(path)]);
  return (
    <>
      <div class="tools">
        <select
          aria-label="File"
          value={path}
          onChange={({ currentTarget }) => (place.file.value = currentTarget.value)}
        >
          {paths.map((one) => (
            <option key={one} value={one}>
              {nameOf(one) + (edited.value.includes(one) ? " (edited)" : "")}
            </option>
          ))}
        </select>
        <span class="spacer" />
        <Menu label="File" items={actions} />
      </div>
      <div class="editor" ref={host} />
      {problems.value.length > 0 && (
        <ul class="problems" aria-label="Problems">
          {problems.value.map((problem) => (
            <li key={problem}>
              <ProblemText problem={problem} />
            </li>
          ))}
        </ul>
      )}
    </>
  );
}

export const panel: Panel = { title: "Source", dock: "upper", rank: 20, Body };
