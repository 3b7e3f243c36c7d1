// Keeps a drawing on a view, and its values on the present moment.
import { batch, type ReadonlySignal, useComputed, useSignal, useSignalEffect } from "@preact/signals";
import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Diagram, View } from "../../compiler/draw/diagram.ts";
import { toSvg } from "../../compiler/draw/svg.ts";
import { Schematic } from "../schematic/schematic.ts";
import type { Selection } from "../schematic/selection.ts";
import { info, session, useAnswer, useSample } from "../session/client.ts";
import { setInput, showSample } from "../session/playback.ts";
import { downloadPicture } from "../shell/download.ts";
import { overlay, select, selectedValue, selection, shownSchematic } from "../shell/focus.ts";
import type { MenuItem } from "../shell/menu.tsx";
import { complain } from "../shell/notice.ts";
import { dark } from "../shell/settings.ts";
import { place } from "../work/current.ts";

const DOUBLE_CLICK_MS = 400;

export interface Drawing {
  readonly host: RefObject<HTMLDivElement | null>;
  readonly schematic: ReadonlySignal<Schematic | undefined>;
  readonly diagram: ReadonlySignal<Diagram | undefined>;
  /** The diagram on show is not yet of the view that is wanted. */
  readonly busy: ReadonlySignal<boolean>;
  readonly exports: readonly MenuItem[];
}

function onSelect(chosen: Selection | undefined): void {
  select(chosen);
  const show = (): void => {
    if (chosen && selection.value === chosen) place.tabs.value = { ...place.tabs.value, lower: "Details" };
  };
  // The click may be the first of two that dive in, which should leave the panels as they are.
  if (chosen?.dive) setTimeout(show, DOUBLE_CLICK_MS);
  else show();
}

/** `viewOf` may read signals. */
export function useDrawing(viewOf: () => View | undefined, onNavigate: (view: View) => void): Drawing {
  const host = useRef<HTMLDivElement>(null);
  const schematic = useSignal<Schematic>();
  const diagram = useSignal<Diagram>();
  const wanted = useComputed(() => ({ view: viewOf(), design: info.value }));
  const shown = useSignal<typeof wanted.value>();
  const busy = useComputed(() => shown.value !== wanted.value);
  useLayoutEffect(() => {
    const made = host.current ? new Schematic(host.current, { onNavigate, onSelect, onInput: setInput }) : undefined;
    [schematic.value, shownSchematic.value] = [made, made];
    return () => made?.destroy();
  }, []);

  useAnswer(() => {
    const asked = wanted.value;
    if (!asked.view || !asked.design) return undefined;
    const arrive = (drawn: Diagram | undefined): void => {
      if (asked !== wanted.value) return;
      if (drawn) schematic.value?.show(drawn);
      batch(() => ([diagram.value, shown.value] = [drawn, asked]));
    };
    return session.draw(asked.view).then(arrive, (error) => {
      complain(error);
      arrive(undefined);
    });
  });

  useSample(() => {
    const drawn = diagram.value;
    if (!drawn || busy.value) return undefined;
    return showSample(session.sample(drawn.nets), (sample, motion) => {
      if (drawn !== diagram.value || !schematic.value) return false;
      const setOff = schematic.value.update(sample, motion);
      selectedValue.value = schematic.value.describeValue();
      return setOff;
    });
  });

  useSignalEffect(() => {
    if (diagram.value) schematic.value?.setOverlay(overlay.value);
  });

  async function save(format: "svg" | "png"): Promise<void> {
    const drawn = diagram.value;
    if (!drawn) return;
    const sample = await session.sample(drawn.nets);
    const svg = toSvg(drawn, { theme: dark.value ? "dark" : "light", sample, overlay: overlay.value });
    await downloadPicture(drawn.view.states || drawn.view.path || (info.value?.name ?? "diagram"), svg, format);
  }

  const exports: MenuItem[] = [
    ["Diagram as SVG", () => save("svg")],
    ["Diagram as PNG", () => save("png")],
  ];
  return { host, schematic, diagram, busy, exports };
}
