import { useComputed, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { info, refresh, session, useSample } from "../session/client.ts";
import type { Panel } from "../shell/dock.tsx";
import { IconButton } from "../shell/icons.tsx";
import { tell } from "../shell/notice.ts";
import { useSize } from "../shell/use-size.ts";
import { ValueField } from "../shell/value-field.tsx";
import { place } from "../work/current.ts";
import { useChanged } from "./use-changed.ts";

const [ROW_PIXELS, CHARACTER_PIXELS] = [21, 7.6];
const BITS_A_DIGIT = { hex: 4, unsigned: 3, signed: 3, binary: 1 };

/** A page at a time, since a memory may have more rows than a browser can scroll. */
function Body(): JSX.Element {
  const area = useRef<HTMLDivElement>(null);
  const size = useSize(area);
  const [chosen, first] = [useSignal(0), useSignal(0)];
  const memory = useComputed(() => info.value?.memories[chosen.value] ?? info.value?.memories[0]);
  const shape = useComputed(() => {
    const digits = Math.ceil((memory.value?.width ?? 8) / BITS_A_DIGIT[place.radix.value]) + 2;
    const fitting = Math.max(1, (size.value.width - 90) / (digits * CHARACTER_PIXELS + 10));
    return {
      columns: 2 ** Math.floor(Math.log2(fitting)),
      rows: Math.max(1, Math.floor((size.value.height - 8) / ROW_PIXELS)),
    };
  });
  const page = useSample(async () => {
    const [shown, { columns, rows }] = [memory.value, shape.value];
    const from = first.value < (shown?.words ?? 0) ? first.value - (first.value % columns) : 0;
    return (
      shown && { shown, from, columns, words: await session.words(shown, from, columns * rows, place.radix.value) }
    );
  });
  const changed = useChanged(page?.words);
  const scroll = (rows: number): void => {
    first.value = Math.max(0, Math.min((memory.value?.words ?? 1) - 1, first.value + rows * shape.value.columns));
  };
  const goTo = (text: string): void => {
    const { base = 0, step = 1, words = 0, label = "" } = memory.value ?? {};
    const word = Math.floor((Number(`0x${text.trim().replace(/^0x|_/gi, "")}`) - base) / step);
    if (word >= 0 && word < words) first.value = word;
    else
      tell(
        `Give a hex address in ${label}, from ${base.toString(16)} to ${(base + words * step - 1).toString(16)}.`,
        true,
      );
  };
  const rows = page
    ? Array.from({ length: Math.ceil(page.words.length / page.columns) }, (_, row) => row * page.columns)
    : [];
  return (
    <>
      <div class="tools">
        <select
          aria-label="Memory"
          onChange={({ currentTarget }) => ([chosen.value, first.value] = [currentTarget.selectedIndex, 0])}
        >
          {info.value?.memories.map(({ label }) => (
            <option key={label}>{label}</option>
          ))}
        </select>
        <input
          class="spacer"
          aria-label="Go to address"
          placeholder="Go to a hex address"
          onKeyDown={({ key, currentTarget }) => key === "Enter" && goTo(currentTarget.value)}
        />
        <IconButton icon="up" label="Earlier addresses" onClick={() => scroll(-shape.value.rows)} />
        <IconButton icon="down" label="Later addresses" onClick={() => scroll(shape.value.rows)} />
      </div>
      <div
        class="words"
        ref={area}
        onWheel={({ deltaY }) => scroll(Math.sign(deltaY) * Math.ceil(Math.abs(deltaY) / 50))}
      >
        {page &&
          rows.map((start) => (
            <div key={start}>
              <span class="muted">{page.words[start].name}</span>
              {page.words.slice(start, start + page.columns).map((word, i) => (
                <ValueField
                  key={word.name}
                  {...word}
                  changed={changed(word)}
                  write={(text) => session.setWord(page.shown, page.from + start + i, text).then(refresh)}
                />
              ))}
            </div>
          ))}
      </div>
    </>
  );
}

export const panel: Panel = {
  title: "Memory",
  dock: "lower",
  rank: 20,
  when: ({ memories }) => memories.length > 0,
  Body,
};
