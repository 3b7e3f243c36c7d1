// Shows samples on a drawing: at once, or in slow motion with each change running along its wire.
import { easeLinear, select } from "d3";
import { type Activity, activityOf, type WireActivity } from "../../compiler/draw/activity.ts";
import type { Diagram, Role, Route, Sample } from "../../compiler/draw/diagram.ts";
import { lengthOf, pathData } from "../../compiler/draw/geometry.ts";
import { fitted, litData, node, transformOf } from "../../compiler/draw/scene.ts";
import { elementOf } from "./elements.ts";

/** The elements of a diagram's wires and parts, by index. */
export interface Drawn {
  readonly wires: readonly Element[];
  readonly parts: readonly (Element | undefined)[];
  /** A layer above them. */
  readonly motion: SVGElement;
}

/** A gate that has only just begun to wait shows this much of its progress, so that it is seen. */
const LEAST_PROGRESS = 0.15;
/** More changes than this at once are a blur, and only slow the page. */
const MOST_FRONTS = 400;
/** A transfer runs along a bus that is lit already, so it takes more to be seen. */
const SPARK_RADIUS = { change: 5, transfer: 12 };

function set(element: Element | null | undefined, name: string, value: string): void {
  if (element && element.getAttribute(name) !== value) element.setAttribute(name, value);
}

export class Signals {
  activity?: Activity;
  private sample?: Sample;
  /** For each wire, how many changes are on their way along it. */
  private readonly travelling: number[];
  private readonly painted: (WireActivity | undefined)[] = [];
  private readonly waits = new Map<number, { since: number; fill: SVGElement }>();

  constructor(
    private readonly diagram: Diagram,
    private readonly drawn: Drawn,
  ) {
    this.travelling = diagram.wires.map(() => 0);
  }

  /** Returns whether a change set off along a wire. */
  update(sample: Sample, travelMs: number, transferMs: number): boolean {
    const [before, earlier] = [this.activity, this.sample];
    const same = sample.values.value === earlier?.values.value && sample.values.unknown === earlier.values.unknown;
    const activity = before && same ? before : activityOf(this.diagram, sample);
    [this.activity, this.sample] = [activity, sample];
    const slow = travelMs > 0 && sample.time >= (earlier?.time ?? Infinity);
    if (!slow) this.halt();
    if (activity !== before) this.showTransfers(activity, transferMs);
    let setOff = false;
    for (const [index, now] of activity.wires.entries()) {
      const { value, unknown } = before?.wires[index].value ?? now.value;
      const changed = value !== now.value.value || unknown !== now.value.unknown;
      if (slow && changed && this.drawn.motion.childElementCount < MOST_FRONTS) {
        this.send(index, now, travelMs);
        setOff = true;
      } else if (this.travelling[index] === 0) this.paint(index, now);
    }
    for (const [index, { on, through, waiting }] of activity.parts.entries()) {
      const element = this.drawn.parts[index];
      if (activity !== before) {
        element?.classList.toggle("on", on);
        set(element?.querySelector(".through"), "d", through);
      }
      this.showWait(index, waiting, sample.time, earlier?.time ?? sample.time);
    }
    return setOff;
  }

  /** Drops the changes that are under way. */
  halt(): void {
    select(this.drawn.motion).selectAll(".change").interrupt().remove();
    this.travelling.fill(0);
  }

  private paint(index: number, state: WireActivity): void {
    const old = this.painted[index];
    if (old === state) return;
    this.painted[index] = state;
    const element = this.drawn.wires[index];
    set(element, "data-level", state.level);
    if (old?.lit.length !== state.lit.length || state.lit.some((route, i) => route !== old.lit[i]))
      set(element.querySelector(".lit"), "d", litData(this.diagram.wires[index], state.lit));
    if (this.diagram.register && state.lit.length > 0 && element.nextSibling) element.parentNode?.append(element);
    if (old?.text === state.text) return;
    const place = this.diagram.wires[index].labels.find(({ style }) => style === "value");
    const text = element.querySelector(".value");
    if (place && text) text.textContent = fitted(state.text, place);
  }

  /** The new value spreads from the driver, and reaches all its readers together. */
  private send(index: number, state: WireActivity, travelMs: number): void {
    const { wires, parts } = this.diagram;
    const { routes, parent, rail, role } = wires[index];
    const to = routes[0]?.to;
    // A slice changes when the change in its word gets there.
    const follows =
      parent !== undefined && wires[parent].routes.some((one) => one.to?.part === to?.part && one.to?.pin === to?.pin);
    const driving = routes.filter(
      ({ from }) => !rail || (from && (this.activity?.parts[from.part].on || !parts[from.part].cell)),
    );
    const low = state.level === "0" || state.level === "z";
    this.travelling[index]++;
    const arrive = (): void => {
      const last = --this.travelling[index] === 0;
      this.paint(index, (last && this.activity?.wires[index]) || state);
    };
    this.travel(follows ? [] : driving, "change", role, { low, ms: travelMs, arrive });
  }

  /** A spark from each bus's driver to the parts that take its word in this cycle. */
  private showTransfers({ wires }: Activity, ms: number): void {
    select(this.drawn.motion).selectAll(".transfer").interrupt().remove();
    if (ms === 0) return;
    for (const [index, { rail, role }] of this.diagram.wires.entries())
      if (rail && wires[index].lit.length > 0) this.travel(wires[index].lit, "transfer", role, { ms });
  }

  private travel(
    routes: readonly Route[],
    kind: keyof typeof SPARK_RADIUS,
    role: Role,
    { low = false, ms = 0, arrive = (): void => {} },
  ): void {
    const change = select(this.drawn.motion).append("g").attr("class", `${kind} ${role}`);
    const fronts = routes.map(({ points }) => {
      const length = lengthOf(points);
      const front = change
        .append("path")
        .attr("class", low ? "front low" : "front")
        .attr("d", pathData(points));
      const spark = change
        .append("circle")
        .attr("class", low ? "spark low" : "spark")
        .attr("r", SPARK_RADIUS[kind]);
      return (share: number): void => {
        const { x, y } =
          front
            .attr("stroke-dasharray", `${length * share} ${length}`)
            .node()
            ?.getPointAtLength(length * share) ?? points[0];
        spark.attr("cx", x).attr("cy", y);
      };
    });
    const advance = (share: number): void => {
      for (const front of fronts) front(share);
    };
    advance(0);
    change
      .transition()
      .duration(ms)
      .ease(easeLinear)
      .tween("front", () => advance)
      .on("end", arrive)
      .remove();
  }

  /** A gate fills from left to right while it waits out its delay. */
  private showWait(index: number, delay: number | undefined, time: number, earlier: number): void {
    let wait = this.waits.get(index);
    if (delay === undefined || time < earlier) {
      wait?.fill.remove();
      this.waits.delete(index);
      wait = undefined;
    }
    if (delay === undefined) return;
    const part = this.diagram.parts[index];
    if (!wait) {
      wait = {
        since: time,
        fill: elementOf(node("path", { class: "delay", d: part.outline, transform: transformOf(part) })),
      };
      this.waits.set(index, wait);
      this.drawn.motion.prepend(wait.fill);
    }
    const progress = Math.min(1, Math.max(LEAST_PROGRESS, (time - wait.since) / Math.max(delay, 1)));
    wait.fill.style.clipPath = `inset(0 ${Math.round(100 * (1 - progress))}% 0 0)`;
  }
}
