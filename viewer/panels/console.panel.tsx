import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { info, refresh, session, useSample } from "../session/client.ts";
import type { Panel } from "../shell/dock.tsx";
import { complain } from "../shell/notice.ts";

function Body(): JSX.Element {
  const output = useSample(() => session.output());
  const screen = useRef<HTMLPreElement>(null);
  useLayoutEffect(() => {
    if (output) screen.current?.scrollTo(0, screen.current.scrollHeight);
  }, [output]);
  const send = ({ key, currentTarget }: KeyboardEvent & { currentTarget: HTMLInputElement }): void => {
    if (key !== "Enter") return;
    session.type(`${currentTarget.value}\n`).then(refresh, complain);
    currentTarget.value = "";
  };
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it */}
      <pre class="scroll padded console" ref={screen} role="log" aria-label="Program output" tabIndex={0}>
        {output}
      </pre>
      {info.value?.entries.some(({ key }) => key === "input" || key === "service") && (
        <input
          class="typing"
          aria-label="Program input"
          placeholder="Input for the program; Enter sends a line"
          onKeyDown={send}
        />
      )}
    </>
  );
}

export const panel: Panel = {
  title: "Console",
  dock: "lower",
  rank: 30,
  when: ({ entries }) => entries.some(({ key }) => ["output", "input", "service"].includes(key)),
  Body,
};
