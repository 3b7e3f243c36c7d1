import type { Box, Point } from "./diagram.ts";

export function moved<T extends Point>(thing: T, by: Point): T {
  return { ...thing, x: thing.x + by.x, y: thing.y + by.y };
}

export function boundsOf(things: readonly (Point | Box)[]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const thing of things) {
    const { width, height } = "width" in thing ? thing : { width: 0, height: 0 };
    [left, right] = [Math.min(left, thing.x), Math.max(right, thing.x + width)];
    [top, bottom] = [Math.min(top, thing.y), Math.max(bottom, thing.y + height)];
  }
  if (things.length === 0) return { x: 0, y: 0, width: 0, height: 0 };
  return { x: left, y: top, width: right - left, height: bottom - top };
}

export function segmentsOf(points: readonly Point[]): [Point, Point][] {
  return points.slice(1).map((point, i) => [points[i], point]);
}

/** Of a line with right angles. */
export function lengthOf(points: readonly Point[]): number {
  return segmentsOf(points).reduce((sum, [a, b]) => sum + Math.abs(a.x - b.x) + Math.abs(a.y - b.y), 0);
}

/** Leaves out the points at which the line does not turn. */
export function corners(points: readonly Point[]): Point[] {
  const kept: Point[] = [];
  for (const point of points) {
    const [a, b] = [kept.at(-2), kept.at(-1)];
    if (a && b && ((a.x === b.x && b.x === point.x) || (a.y === b.y && b.y === point.y))) kept.pop();
    if (kept.at(-1)?.x !== point.x || kept.at(-1)?.y !== point.y) kept.push(point);
  }
  return kept;
}

export function pathData(points: readonly Point[]): string {
  return points.map(({ x, y }, i) => `${i === 0 ? "M" : "L"}${x} ${y}`).join("");
}

/** With rounded corners, which show which way a line goes where it joins another. */
export function roundedPathData(points: readonly Point[], radius: number): string {
  const towards = (from: Point, to: Point): string => {
    const step = Math.min(radius, lengthOf([from, to]) / 2);
    return `${from.x + step * Math.sign(to.x - from.x)} ${from.y + step * Math.sign(to.y - from.y)}`;
  };
  const steps = points.map((point, i) => {
    const [before, after, here] = [points[i - 1], points[i + 1], `${point.x} ${point.y}`];
    if (!before || !after) return `${before ? "L" : "M"}${here}`;
    return `L${towards(point, before)}Q${here} ${towards(point, after)}`;
  });
  return steps.join("");
}
