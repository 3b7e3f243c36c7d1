import { useComputed, useSignal, useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { type Waves, wavesToSvg } from "../../compiler/draw/waves.ts";
import { formatTime } from "../../compiler/timing/time.ts";
import { info, session, status, useSample } from "../session/client.ts";
import { seek } from "../session/playback.ts";
import type { Panel } from "../shell/dock.tsx";
import { download, downloadPicture } from "../shell/download.ts";
import { Finder } from "../shell/finder.tsx";
import { showPath, watch, watched } from "../shell/focus.ts";
import { IconButton } from "../shell/icons.tsx";
import { Menu, type MenuItem } from "../shell/menu.tsx";
import { dark } from "../shell/settings.ts";
import { useSize } from "../shell/use-size.ts";
import { place } from "../work/current.ts";

/** Each picture is made by replaying its stretch, so the widest is bounded. */
const [NARROWEST, WIDEST_CYCLES, USUAL_CYCLE] = [100, 1000, 20_000];
const [SNAP_PIXELS, DRAG_PIXELS] = [8, 4];

/** The change nearest to a time, if one is within reach. */
function snap({ traces }: Waves, time: number, reach: number): number {
  let best = { time: Math.round(time), apart: reach };
  for (const { time: change } of traces.flatMap(({ segments }) => segments.slice(1)))
    if (Math.abs(change - time) < best.apart) best = { time: change, apart: Math.abs(change - time) };
  return best.time;
}

const lastName = (path: string): string => path.replace(/^.*\.(?=.)/, "");

function Names(): JSX.Element {
  const readings = useSample(() => session.read(watched.value, place.radix.value));
  return (
    <ul>
      {readings?.map(({ name, text: value }) => (
        <li key={name} aria-current={name === place.selected.value}>
          <button type="button" class="plain name" title={name} onClick={() => showPath(name)}>
            {readings.some((other) => other.name !== name && lastName(other.name) === lastName(name))
              ? name
              : lastName(name)}
          </button>
          <code title={value}>{value}</code>
          <IconButton
            icon="close"
            label={`Remove ${name}`}
            onClick={() => (place.watched.value = watched.value.filter((other) => other !== name))}
          />
        </li>
      ))}
    </ul>
  );
}

function Body(): JSX.Element {
  const plot = useRef<HTMLDivElement>(null);
  const { width } = useSize(plot).value;
  const cycle = info.value?.period ?? USUAL_CYCLE;
  const span = useSignal(info.value?.clocked ? 10 * cycle : 2 * cycle);
  const start = status.peek()?.start ?? 0;
  const from = useSignal(start);
  const cursors = useSignal<readonly (number | undefined)[]>([]);
  const now = useComputed(() => status.value?.time ?? 0);
  useSignalEffect(() => {
    const [left, length] = [from.peek(), span.peek()];
    if (now.value > left + 0.96 * length) from.value = Math.round(now.value - 0.7 * length);
    else if (now.value < left) from.value = Math.max(start, Math.round(now.value - 0.3 * length));
  });
  const waves = useSample(({ racing }) =>
    racing ? undefined : session.waves(watched.value, from.value, from.value + span.value, place.radix.value),
  );

  const timeAt = (clientX: number): number =>
    from.value + ((clientX - (plot.current?.getBoundingClientRect().left ?? 0)) / width) * span.value;
  const snapped = (clientX: number): number =>
    waves ? Math.max(0, snap(waves, timeAt(clientX), (SNAP_PIXELS / width) * span.value)) : 0;
  const moveTo = (left: number): void => {
    from.value = Math.round(Math.max(start, Math.min(left, status.value?.furthest.time ?? 0)));
  };
  const zoom = (factor: number, about = Math.max(from.value, Math.min(now.value, from.value + span.value))): void => {
    const length = Math.round(Math.max(NARROWEST, Math.min(WIDEST_CYCLES * cycle, span.value * factor)));
    moveTo(about - ((about - from.value) * length) / span.value);
    span.value = length;
  };
  const onPointerDown = (down: PointerEvent & { currentTarget: HTMLElement }): void => {
    const area = down.currentTarget;
    let dragged = false;
    area.setPointerCapture(down.pointerId);
    area.onpointermove = ({ clientX }) => {
      dragged ||= Math.abs(clientX - down.clientX) > DRAG_PIXELS;
      if (dragged) cursors.value = [snapped(down.clientX), snapped(clientX)];
    };
    area.onpointerup = ({ clientX }) => dragged || seek({ time: Math.min(snapped(clientX), waves?.end ?? 0) });
    area.onlostpointercapture = () => {
      [area.onpointermove, area.onpointerup] = [null, null];
    };
  };
  const onWheel = (event: WheelEvent): void => {
    const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
    if (event.ctrlKey || event.metaKey) zoom(1.004 ** event.deltaY, timeAt(event.clientX));
    else if (Math.abs(sideways) >= Math.abs(event.deltaY)) moveTo(from.value + (sideways / width) * span.value);
    else return;
    event.preventDefault();
  };
  const mark = (index: number): void => {
    cursors.value = [0, 1].map((i) => (i === index ? now.value : cursors.value[i]));
  };

  const options = { theme: dark.value ? "dark" : "light", width, now: now.value, cursors: cursors.value } as const;
  const name = `${info.value?.name}-waveforms`;
  const picture = (format: "svg" | "png") => () =>
    waves && downloadPicture(name, wavesToSvg(waves, { ...options, framed: true }), format);
  const exports: MenuItem[] = [
    ["Waveforms as SVG", picture("svg")],
    ["Waveforms as PNG", picture("png")],
    [
      "Waveforms as VCD",
      async () =>
        download(`${name}.vcd`, await session.vcd(watched.value, from.value, from.value + span.value), "text/plain"),
    ],
  ];
  const [a, b] = cursors.value;
  const measured = a !== undefined && b !== undefined && `A to B: ${formatTime(Math.abs(b - a))}`;
  return (
    <>
      <div class="tools">
        <Finder id="add-wave" label="Add a wire" wiresOnly found={({ path }) => watch(path)} />
        <div class="joined">
          <IconButton icon="back" label="Earlier" onClick={() => moveTo(from.value - span.value / 2)} />
          <IconButton icon="minus" label="Show more time" keys="Ctrl-wheel" onClick={() => zoom(2)} />
          <IconButton icon="plus" label="Show less time" keys="Ctrl-wheel" onClick={() => zoom(0.5)} />
          <IconButton icon="forward" label="Later" onClick={() => moveTo(from.value + span.value / 2)} />
        </div>
        <div class="joined">
          {["A", "B"].map((letter, i) => (
            <button type="button" key={letter} title={`Put cursor ${letter} at the present`} onClick={() => mark(i)}>
              {letter}
            </button>
          ))}
        </div>
        <span class={measured ? "note" : "note muted"}>
          {status.value?.racing ? "Waveforms wait for a pause" : measured || "Click to go there; drag to measure"}
        </span>
        <Menu label="Export" items={exports} />
      </div>
      <div class="waves">
        <Names />
        <div
          class="plot"
          ref={plot}
          {...{ onPointerDown, onWheel }}
          // `wavesToSvg` escapes every name and value.
          dangerouslySetInnerHTML={{ __html: waves && width > 0 ? wavesToSvg(waves, options) : "" }}
        />
      </div>
    </>
  );
}

export const panel: Panel = { title: "Waveforms", dock: "bottom", rank: 10, when: () => true, Body };
