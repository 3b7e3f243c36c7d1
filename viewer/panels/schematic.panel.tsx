import { useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { RADIXES, type Radix } from "../../compiler/draw/diagram.ts";
import { compiling, info, session } from "../session/client.ts";
import type { Panel } from "../shell/dock.tsx";
import { Finder } from "../shell/finder.tsx";
import { navigate, overlay, select, selectedValue, selection, showHit, toReveal } from "../shell/focus.ts";
import { IconButton } from "../shell/icons.tsx";
import { Menu } from "../shell/menu.tsx";
import { complain, tell } from "../shell/notice.ts";
import { place } from "../work/current.ts";
import { type Drawing, useDrawing } from "./drawing.ts";
import { useStageMarks } from "./stage-marks.ts";

async function toggleCriticalPath(): Promise<void> {
  if (overlay.value?.kind === "critical") {
    overlay.value = undefined;
    return;
  }
  const { nets, about } = await session.criticalPath();
  overlay.value = { kind: "critical", nets };
  tell(about);
}

/** The drawing itself, with its zoom buttons. */
export function Canvas({ drawing: { host, schematic, diagram, busy } }: { drawing: Drawing }): JSX.Element {
  const waiting = info.value ? busy.value && "Laying out…" : compiling.value ? "Compiling…" : "Nothing to draw yet";
  return (
    <div class="canvas" aria-busy={info.value ? busy.value : compiling.value}>
      <div class="paper" ref={host} />
      {waiting && <p class="waiting">{waiting}</p>}
      {diagram.value?.notice && <p class="left-out">{diagram.value.notice}</p>}
      <div class="joined zoom">
        <IconButton icon="minus" label="Zoom out" keys="-" onClick={() => schematic.value?.zoomBy(1 / 1.4)} />
        <IconButton icon="fit" label="Fit" keys="0" onClick={() => schematic.value?.fit()} />
        <IconButton icon="plus" label="Zoom in" keys="+" onClick={() => schematic.value?.zoomBy(1.4)} />
      </div>
    </div>
  );
}

function Body(): JSX.Element {
  const drawing = useDrawing(
    () => ({ ...place.view.value, hideClocks: !place.showClock.value, radix: place.radix.value }),
    navigate,
  );
  const { schematic, diagram, busy, exports } = drawing;
  useStageMarks(drawing);
  useSignalEffect(() => {
    const asked = toReveal.value;
    const own = schematic.value;
    if (!diagram.value || busy.value || !own) return;
    // After a reload, or a visit to another tab, the selection is found again by its path.
    const path = asked ?? (own.selection ? undefined : place.selected.peek());
    const found = path === undefined ? own.selection : own.reveal(path);
    if (found || asked !== undefined) select(found);
    toReveal.value = undefined;
  });
  useSignalEffect(() => {
    if (!selection.value && place.selected.value === undefined) schematic.value?.clearSelection();
    selectedValue.value = schematic.value?.describeValue() ?? [];
  });
  const crumbs = diagram.value?.crumbs ?? [];
  return (
    <>
      <div class="tools">
        <nav class="crumbs" aria-label="Place in the design">
          {crumbs.map(({ name, view }, i) => (
            <button
              type="button"
              class="plain"
              key={view}
              aria-current={i === crumbs.length - 1}
              onClick={() => navigate(view)}
            >
              {name}
            </button>
          ))}
        </nav>
        <Finder id="find" label="Find a wire or part" found={showHit} />
        <select
          aria-label="Radix"
          value={place.radix.value}
          onChange={({ currentTarget }) => (place.radix.value = currentTarget.value as Radix)}
        >
          {RADIXES.map((radix) => (
            <option key={radix}>{radix}</option>
          ))}
        </select>
        {info.value?.clocked && (
          <button
            type="button"
            class="plain"
            title="Show clock and reset wires"
            aria-pressed={place.showClock.value}
            onClick={() => (place.showClock.value = !place.showClock.value)}
          >
            Clocks
          </button>
        )}
        <button
          type="button"
          class="plain"
          disabled={!info.value}
          aria-pressed={overlay.value?.kind === "critical"}
          onClick={() => toggleCriticalPath().catch(complain)}
        >
          Critical path
        </button>
        <Menu label="Export" items={exports} />
      </div>
      <Canvas drawing={drawing} />
    </>
  );
}

export const panel: Panel = { title: "Schematic", dock: "main", rank: 10, Body };
