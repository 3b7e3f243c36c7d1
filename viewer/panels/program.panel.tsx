import { batch, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { info, session, useAnswer, useSample } from "../session/client.ts";
import { toggleBreakpoint } from "../session/playback.ts";
import { type Panel, showPanel } from "../shell/dock.tsx";
import { useSize } from "../shell/use-size.ts";
import { edited, place } from "../work/current.ts";
import { baseName, pickFiles } from "../work/transfer.ts";

const ROW_PIXELS = 20;
// A line's code and its comment. In microcode, and in some assembly, a semicolon starts none.
const WITH_SEMICOLON = /^((?:"[^"]*"|'[^']*'|[^"'])*?)((?:;|\/\/|#\s).*)$/;
const WITHOUT = /^((?:"[^"]*"|'[^']*'|[^"'])*?)((?:\/\/|#\s).*)$/;

function choose(path: string): void {
  batch(() => {
    [place.program.value, place.cycle.value, place.breakpoints.value] = [path, 0, []];
  });
}

function editProgram(): void {
  place.file.value = info.value?.program;
  showPanel("upper", "Source");
}

function Line({ text }: { text: string }): JSX.Element {
  const [, code = text, comment] = (info.value?.comments.includes(";") ? WITH_SEMICOLON : WITHOUT).exec(text) ?? [];
  return (
    <code>
      {code}
      {comment && <i>{comment}</i>}
    </code>
  );
}

/** Only the rows in sight are in the page. */
function Body(): JSX.Element {
  const area = useRef<HTMLDivElement>(null);
  const { height } = useSize(area).value;
  const scrolled = useSignal(0);
  const lines = useAnswer(() => session.listing()) ?? [];
  const current = useSample(() => session.currentLine());
  useLayoutEffect(() => {
    const top = (current ?? -1) * ROW_PIXELS;
    const { scrollTop = 0 } = area.current ?? {};
    if (top >= 0 && lines.length > 0 && (top < scrollTop || top + 2 * ROW_PIXELS > scrollTop + height))
      area.current?.scrollTo({ top: top - height / 3 });
  }, [current, height, lines.length]);

  const first = Math.max(0, Math.floor(scrolled.value / ROW_PIXELS) - 4);
  const digits = lines.find(({ address }) => address)?.address?.length ?? 0;
  const own = edited.value.filter((path) => !path.endsWith(".lw"));
  const { program, programs = [] } = info.value ?? {};
  return (
    <>
      <div class="tools">
        <select aria-label="Program" value={program} onChange={({ currentTarget }) => choose(currentTarget.value)}>
          {[...new Set([...programs, ...own, ...(program ? [program] : [])])].map((path) => (
            <option key={path} value={path}>
              {baseName(path)}
            </option>
          ))}
        </select>
        <span class="spacer" />
        <button type="button" class="plain" disabled={!program} onClick={editProgram}>
          Edit
        </button>
        <button type="button" class="plain" onClick={pickFiles}>
          Open…
        </button>
      </div>
      <div class="scroll" ref={area} onScroll={({ currentTarget }) => (scrolled.value = currentTarget.scrollTop)}>
        <div
          class="listing"
          style={{
            height: `${lines.length * ROW_PIXELS}px`,
            paddingTop: `${first * ROW_PIXELS}px`,
            "--digits": `${digits}ch`,
          }}
        >
          {lines.slice(first, first + height / ROW_PIXELS + 9).map(({ address, text }, i) => (
            <div key={first + i} aria-current={first + i === current}>
              {address === undefined ? (
                <span />
              ) : (
                <button
                  type="button"
                  title="Set or clear a breakpoint"
                  aria-label={`Breakpoint at ${address}`}
                  aria-pressed={place.breakpoints.value.includes(first + i)}
                  onClick={() => toggleBreakpoint(first + i)}
                >
                  {address}
                </button>
              )}
              <Line text={text} />
            </div>
          ))}
        </div>
      </div>
    </>
  );
}

export const panel: Panel = {
  title: "Program",
  dock: "upper",
  rank: 10,
  when: ({ entries }) => entries.some(({ key }) => key === "pc"),
  Body,
};
