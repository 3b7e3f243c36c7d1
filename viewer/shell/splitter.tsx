import type { Signal } from "@preact/signals";
import type { JSX } from "preact";

const LEAST = 120;

/** Sets the size of the dock to its right, or below it. */
export function Splitter({ size, axis, label }: { size: Signal<number>; axis: "x" | "y"; label: string }): JSX.Element {
  const most = Math.round(axis === "x" ? innerWidth * 0.65 : innerHeight * 0.7);
  const resize = (to: number): void => {
    size.value = Math.round(Math.max(LEAST, Math.min(most, to)));
  };
  return (
    <hr
      class={`splitter ${axis}`}
      tabIndex={0}
      aria-label={label}
      aria-orientation={axis === "x" ? "vertical" : "horizontal"}
      aria-valuenow={size.value}
      aria-valuemin={LEAST}
      aria-valuemax={most}
      onPointerDown={(down) => {
        const [bar, start] = [down.currentTarget, size.value];
        down.preventDefault();
        bar.setPointerCapture(down.pointerId);
        bar.onpointermove = (move) => resize(start + down[axis] - move[axis]);
        bar.onlostpointercapture = () => {
          bar.onpointermove = null;
        };
      }}
      onKeyDown={(event) => {
        const step = { ArrowLeft: 20, ArrowUp: 20, ArrowRight: -20, ArrowDown: -20 }[event.key];
        if (step) resize(size.value + step);
      }}
    />
  );
}
