import type { JSX } from "preact";
import { session, useSample } from "../session/client.ts";
import type { Panel } from "../shell/dock.tsx";

function Body(): JSX.Element {
  const counters = useSample(() => session.counters());
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <div class="scroll padded" tabIndex={0}>
      <dl class="counters">
        {counters?.flatMap(({ name, text }) => [<dt key={name}>{name}</dt>, <dd key={`${name}=`}>{text}</dd>])}
      </dl>
    </div>
  );
}

export const panel: Panel = {
  title: "Counters",
  dock: "upper",
  rank: 40,
  when: ({ entries }) => entries.length > 0,
  Body,
};
