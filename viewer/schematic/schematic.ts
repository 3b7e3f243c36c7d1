// The schematic on screen. It shows the diagrams and samples that it is given, and reports what the user does.
import type { Diagram, Overlay, Part, Point, Sample, View } from "../../compiler/draw/diagram.ts";
import { boundsOf } from "../../compiler/draw/geometry.ts";
import { haloNodes, node, routesData, type SceneNode, sceneOf, textNode } from "../../compiler/draw/scene.ts";
import { nameAt } from "../../compiler/draw/site.ts";
import { overlayNodes } from "../../compiler/draw/svg.ts";
import { valueLines } from "../../compiler/draw/values.ts";
import { known, type Logic } from "../../compiler/logic.ts";
import { Camera } from "./camera.ts";
import { adoptStyles, elementOf } from "./elements.ts";
import { askForValue } from "./input-field.ts";
import { kinOf, routesOf, type Selection, selectionOf, type Target, targetAt, wiresAt } from "./selection.ts";
import { Signals } from "./signals.ts";

export interface SchematicEvents {
  /** Draw this view, and `show` it. */
  onNavigate(view: View): void;
  onSelect(selection: Selection | undefined): void;
  onInput(name: string, value: Logic): void;
}

const ARROWS: Readonly<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const PAN_STEP = 80;
const KEYS =
  "Arrow keys move between parts, N between a part's wires. Enter dives in, O opens in place, Backspace goes up.";

/** The nearest part in a direction, favouring those straight ahead. */
function neighbour(parts: readonly Part[], from: Point, direction: Point): number | undefined {
  let best: { index: number; cost: number } | undefined;
  for (const [index, part] of parts.entries()) {
    const [dx, dy] = [part.x + part.width / 2 - from.x, part.y + part.height / 2 - from.y];
    const ahead = dx * direction.x + dy * direction.y;
    const cost = ahead + 2.5 * Math.abs(dx * direction.y + dy * direction.x);
    if (part.outline !== "" && ahead > 1 && cost < (best?.cost ?? Infinity)) best = { index, cost };
  }
  return best?.index;
}

export class Schematic {
  private readonly host = document.createElement("div");
  private readonly status = document.createElement("div");
  private readonly stage = elementOf(node("g", {}));
  private readonly camera: Camera;
  private readonly targets = new WeakMap<Element, Target>();
  private diagram?: Diagram;
  private signals?: Signals;
  private overlay?: Overlay;
  private selected?: Target;
  /** The part whose wires the keyboard steps through. */
  private anchor?: number;

  constructor(
    parent: HTMLElement,
    private readonly events: SchematicEvents,
  ) {
    adoptStyles();
    const svg = elementOf(node("svg", { "aria-hidden": "true" })) as SVGSVGElement;
    svg.append(this.stage);
    Object.assign(this.host, { className: "schematic", tabIndex: 0, role: "application", ariaLabel: "Schematic" });
    this.status.role = "status";
    this.host.append(svg, this.status);
    parent.append(this.host);
    this.camera = new Camera(svg, this.stage);
    svg.addEventListener("click", (event) => this.click(event));
    svg.addEventListener("dblclick", (event) => this.enter(this.targetOf(event), event.shiftKey));
    this.host.addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.press(event)) event.preventDefault();
    });
  }

  /** Another drawing of the same place keeps the camera and the selection. */
  show(diagram: Diagram): void {
    const [old, { view, parts, wires }] = [this.diagram, diagram];
    const selection = old && this.selected && { ...this.selected, path: selectionOf(old, this.selected).path };
    const placeOf = ({ path, states, cone, focus }: View): string => [path, states, cone && focus].join();
    const samePlace = old !== undefined && placeOf(old.view) === placeOf(view) && old.title === diagram.title;
    this.signals?.halt();
    const motion = elementOf(node("g", { class: "motion" }));
    this.stage.replaceChildren(...sceneOf(diagram).map(elementOf), motion);

    const byId = new Map(
      [...this.stage.querySelectorAll("[data-part]")].map((one) => [one.getAttribute("data-part"), one]),
    );
    const drawn = {
      motion,
      wires: [...this.stage.querySelectorAll(".wire")],
      parts: parts.map(({ id }) => byId.get(id)),
    };
    const adopt = (element: Element | undefined, target: Target, tip: string): void => {
      if (!element) return;
      this.targets.set(element, target);
      element.append(elementOf(textNode("title", nameAt(view, tip) ?? tip)));
    };
    for (const [index, { id, about }] of parts.entries())
      adopt(drawn.parts[index], { kind: "part", index }, `${id.replace(/\$port$/, "")}: ${about}`);
    for (const [index, { path, routes }] of wires.entries()) {
      drawn.wires[index].prepend(elementOf(node("path", { class: "reach", d: routesData(routes) })));
      adopt(drawn.wires[index], { kind: "wire", index }, path);
    }
    [this.diagram, this.anchor] = [diagram, undefined];
    this.signals = new Signals(diagram, drawn);
    this.host.ariaLabel = `${diagram.register ? "" : "Schematic of "}${diagram.title}. ${KEYS}`;
    this.camera.frame(diagram, samePlace);
    const part = parts.findIndex(({ id }) => selection?.kind === "part" && id === selection.path);
    const kept = part >= 0 ? ({ kind: "part", index: part } as const) : selection && targetAt(diagram, selection.path);
    this.mark(samePlace ? kept : undefined);
  }

  /**
   * With `travelMs`, each change takes that long to run along its wire. Returns whether one set off.
   * With `transferMs`, a spark takes that long over each bus that is in use.
   */
  update(sample: Sample, { travelMs = 0, transferMs = 0 } = {}): boolean {
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    return this.signals?.update(sample, still ? 0 : travelMs, still ? 0 : transferMs) ?? false;
  }

  /** Adds to the drawing on show, under its wires and over everything, until the next call or the next drawing. */
  annotate(under: readonly SceneNode[], over: readonly SceneNode[]): void {
    for (const old of this.stage.querySelectorAll(".annotation")) old.remove();
    this.stage.querySelector(".marks")?.before(elementOf(node("g", { class: "annotation" }, ...under)));
    this.stage.append(elementOf(node("g", { class: "annotation" }, ...over)));
  }

  setOverlay(overlay: Overlay | undefined): void {
    this.overlay = overlay;
    this.mark(this.selected);
  }

  /** Selects a wire or part by its path and brings it into view, without calling `onSelect`. */
  reveal(path: string): Selection | undefined {
    const target = this.diagram && targetAt(this.diagram, path);
    this.mark(target);
    if (target) this.camera.bringIntoView(this.boundsOf(target));
    return this.selection;
  }

  clearSelection(): void {
    this.mark(undefined);
  }

  get selection(): Selection | undefined {
    return this.diagram && this.selected && selectionOf(this.diagram, this.selected);
  }

  /** The selection's value: a line for each field of a bundle, or for each output of a part. */
  describeValue(): string[] {
    const { diagram, selected } = this;
    const activity = this.signals?.activity;
    if (!diagram || !selected || !activity || diagram.register) return [];
    const indices = selected.kind === "wire" ? [selected.index] : this.wiresFrom(selected.index);
    return indices.flatMap((index) => {
      const { path, nets, format } = diagram.wires[index];
      const { value, level } = activity.wires[index];
      const lines = valueLines(value, nets.length, format, diagram.view.radix ?? "hex");
      if (level === "conflict") lines.push("its drivers conflict");
      return indices.length > 1 ? lines.map((line) => `${nameAt(diagram.view, path) ?? path}: ${line}`) : lines;
    });
  }

  fit(): void {
    this.camera.fit();
  }

  zoomBy(factor: number): void {
    this.camera.zoomBy(factor);
  }

  destroy(): void {
    this.signals?.halt();
    this.camera.destroy();
    this.host.remove();
  }

  /** The wires that a part drives, or those that it reads if it drives none. */
  private wiresFrom(part: number): number[] {
    const { diagram } = this;
    const all = diagram ? wiresAt(diagram, part) : [];
    const driven = all.filter((index) => diagram?.wires[index].routes.some(({ from }) => from?.part === part));
    return driven.length > 0 ? driven : all;
  }

  private boundsOf({ kind, index }: Target) {
    if (!this.diagram) return boundsOf([]);
    if (kind === "part") return boundsOf([this.diagram.parts[index]]);
    return boundsOf(routesOf(this.diagram, index).flatMap(({ points }) => points));
  }

  private mark(target: Target | undefined): void {
    const { diagram } = this;
    this.selected = target;
    if (target?.kind !== "wire") this.anchor = target?.index;
    if (!diagram) return;
    const routes = target?.kind === "wire" ? routesOf(diagram, target.index) : [];
    const parts = target?.kind === "part" ? [diagram.parts[target.index]] : [];
    const labels =
      target?.kind === "wire"
        ? kinOf(diagram, target.index).flatMap((wire) => (wire.parent === undefined ? [] : wire.labels))
        : [];
    const halos = [...overlayNodes(diagram, this.overlay), ...haloNodes("selected", routes, parts, labels)];
    this.stage.querySelector(".marks")?.replaceChildren(...halos.map(elementOf));
    if (this.overlay) this.host.dataset.overlay = this.overlay.kind;
    else delete this.host.dataset.overlay;
  }

  private choose(target: Target | undefined): void {
    this.mark(target);
    const { selection } = this;
    this.status.textContent = selection ? [selection.path, selection.about, ...this.describeValue()].join(", ") : "";
    this.events.onSelect(selection);
  }

  private targetOf({ target }: Event): Target | undefined {
    const element = target instanceof Element ? target.closest(".wire, .part") : null;
    return element ? this.targets.get(element) : undefined;
  }

  private click(event: MouseEvent): void {
    const target = this.targetOf(event);
    this.host.focus({ preventScroll: true });
    this.choose(target);
    if (target?.kind === "part") this.editInput(target.index);
  }

  /** Flips a one-bit input, and asks for a wider one's value. Returns false if the part is no input. */
  private editInput(index: number, typed?: string): boolean {
    const { diagram, events } = this;
    const { input: name, x, y, height } = diagram?.parts[index] ?? {};
    if (!diagram || name === undefined) return false;
    const [wire] = this.wiresFrom(index);
    const { nets, format } = diagram.wires[wire];
    const now = this.signals?.activity?.wires[wire];
    if (nets.length === 1 && typed === undefined) events.onInput(name, known(now?.level === "1" ? 0n : 1n));
    else {
      const [left, top] = this.camera.transform.apply([x ?? 0, (y ?? 0) + (height ?? 0)]);
      const onValue = (value: Logic): void => events.onInput(name, value);
      const request = { name, format, onValue, width: nets.length, at: { x: left, y: top + 2 } };
      askForValue(this.host, { ...request, text: typed ?? now?.text ?? "" });
    }
    return true;
  }

  private enter(target: Target | undefined, inPlace: boolean): void {
    const selection = this.diagram && target && selectionOf(this.diagram, target);
    const view = inPlace ? selection?.toggle : selection?.dive;
    if (view) this.events.onNavigate(view);
  }

  private step(target: Target | undefined): void {
    if (!target) return;
    this.choose(target);
    this.camera.bringIntoView(this.boundsOf(target));
  }

  /** Returns whether the key is one of the schematic's. */
  private press({ key, shiftKey }: KeyboardEvent): boolean {
    const { diagram, selected, anchor, events } = this;
    if (!diagram) return false;
    const [arrow, letter] = [ARROWS[key], key.toLowerCase()];
    const part = selected?.kind === "part" ? selected.index : undefined;
    if (arrow && shiftKey) this.camera.panBy(-arrow.x * PAN_STEP, -arrow.y * PAN_STEP);
    else if (arrow) {
      const { x, y, width, height } = selected
        ? this.boundsOf(selected)
        : { x: 0, y: 0, width: 0, height: diagram.height };
      const index = neighbour(
        diagram.parts,
        { x: x + width / 2, y: y + height / 2 },
        selected ? arrow : ARROWS.ArrowRight,
      );
      this.step(index === undefined ? undefined : { kind: "part", index });
    } else if (letter === "n" && anchor !== undefined) {
      const wires = wiresAt(diagram, anchor);
      const at = selected?.kind === "wire" ? wires.indexOf(selected.index) : -1;
      const index = wires.at((shiftKey ? Math.max(at, 0) - 1 : at + 1) % wires.length);
      this.step(index === undefined ? undefined : { kind: "wire", index });
    } else if (key === "Enter" && part !== undefined) {
      if (!this.editInput(part)) this.enter(selected, shiftKey);
    } else if (key === "=" && part !== undefined) return this.editInput(part, "");
    else if (letter === "o") this.enter(selected, true);
    else if (letter === "c" && this.selection?.cone) events.onNavigate(this.selection.cone);
    else if (letter === "f") this.fit();
    else if (key === "Escape" && selected) this.choose(undefined);
    else if (key === "Backspace") {
      const up = diagram.crumbs.at(diagram.view.cone ? -1 : -2);
      if (up) events.onNavigate(up.view);
    } else return false;
    return true;
  }
}
