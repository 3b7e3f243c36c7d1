// What is wrong, over the drawing: no panel can hide it there, and nothing moves while the user types.
import type { JSX } from "preact";
import { info, problems, status } from "../session/client.ts";
import type { Problem } from "../session/protocol.ts";
import { conflicts, edit, edits, revert, unsaved } from "../work/current.ts";
import { baseName, saveProject } from "../work/transfer.ts";
import { showSource } from "./focus.ts";
import { IconButton } from "./icons.tsx";
import { dismiss, notice } from "./notice.ts";

/** A message, with what it quotes in backticks set as code. */
function prose(text: string): (string | JSX.Element)[] {
  return text.split(/`([^`]+)`/).map((piece, i) => (i % 2 ? <code key={i}>{piece}</code> : piece));
}

export function ProblemText({ problem: { severity, place, message, help } }: { problem: Problem }): JSX.Element {
  return (
    <span>
      <strong>{severity === "error" ? "Error" : "Warning"}</strong>{" "}
      {place && (
        <button type="button" class="link" onClick={() => showSource(place)}>
          {baseName(place.file)}:{place.line}
        </button>
      )}{" "}
      {prose(message)}. <span class="muted">Help: {prose(help)}</span>
    </span>
  );
}

function Fault(): JSX.Element | null {
  const error = problems.value.find(({ severity }) => severity === "error");
  const problem = error ?? status.value?.fault;
  if (!problem) return null;
  return (
    <div class="banner fault">
      <ProblemText problem={problem} />
      {error && info.value && <em>Showing the last version that compiled</em>}
    </div>
  );
}

export function Banners(): JSX.Element {
  return (
    <div class="banners" role="alert">
      <Fault />
      {conflicts.value.map((path) => (
        <div class="banner" key={path}>
          <span>{baseName(path)} has changed since you edited it in this browser. The changed file is on show.</span>
          <button type="button" onClick={() => edit(path, edits.value[path].content)}>
            Use my edits
          </button>
          <button type="button" onClick={() => revert(path)}>
            Discard my edits
          </button>
        </div>
      ))}
      {unsaved.value && (
        <div class="banner">
          <span>This browser has no room to keep your work, so a reload would lose it.</span>
          <button type="button" onClick={saveProject}>
            Save it as a file
          </button>
        </div>
      )}
    </div>
  );
}

export function Toast(): JSX.Element {
  return (
    <div role="status">
      {notice.value && (
        <div class={notice.value.fault ? "banner toast fault" : "banner toast"}>
          <span>{prose(notice.value.text)}</span>
          <IconButton icon="close" label="Dismiss" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}
