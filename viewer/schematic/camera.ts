// Pan and zoom.
import { type Selection, select, type ZoomTransform, zoom, zoomIdentity, zoomTransform } from "d3";
import type { Box } from "../../compiler/draw/diagram.ts";

const LARGEST_FIT = 2;
/** Below this, text cannot be read. */
const READABLE = 0.6;
const MARGIN = 8;

export class Camera {
  private readonly svg: Selection<SVGSVGElement, unknown, null, undefined>;
  private readonly behaviour = zoom<SVGSVGElement, unknown>().scaleExtent([0.03, 8]).clickDistance(4);
  private readonly observer: ResizeObserver;
  private size = { width: 1, height: 1 };
  /** Until the user moves the camera, the drawing keeps fitting its room. */
  private fitting = true;

  constructor(
    private readonly element: SVGSVGElement,
    stage: SVGElement,
  ) {
    this.behaviour.on("zoom", ({ transform, sourceEvent }) => {
      if (sourceEvent) this.fitting = false;
      stage.setAttribute("transform", transform.toString());
    });
    this.svg = select(element).call(this.behaviour).on("dblclick.zoom", null);
    this.observer = new ResizeObserver(() => this.fitting && this.fit());
    this.observer.observe(element);
  }

  get transform(): ZoomTransform {
    return zoomTransform(this.element);
  }

  /** With `keep`, a camera that the user has moved stays where it is. */
  frame(size: Pick<Box, "width" | "height">, keep: boolean): void {
    this.size = { width: size.width, height: size.height };
    if (this.fitting || !keep) this.fit();
  }

  fit(): void {
    const { clientWidth, clientHeight } = this.element;
    const { width, height } = this.size;
    this.fitting = true;
    if (clientWidth <= 2 * MARGIN || clientHeight <= 2 * MARGIN) return;
    const scale = Math.min(LARGEST_FIT, (clientWidth - 2 * MARGIN) / width, (clientHeight - 2 * MARGIN) / height);
    this.centre({ x: 0, y: 0, width, height }, scale);
  }

  zoomBy(factor: number): void {
    this.fitting = false;
    this.behaviour.scaleBy(this.svg, factor);
  }

  /** By pixels of the screen. */
  panBy(x: number, y: number): void {
    this.fitting = false;
    this.behaviour.translateBy(this.svg, x / this.transform.k, y / this.transform.k);
  }

  /** Moves only if some of the box is out of sight, or if the drawing is far too small to read. */
  bringIntoView(box: Box): void {
    const { clientWidth, clientHeight } = this.element;
    const { transform } = this;
    const [left, top] = transform.apply([box.x, box.y]);
    const [right, bottom] = transform.apply([box.x + box.width, box.y + box.height]);
    const visible = left >= 0 && top >= 0 && right <= clientWidth && bottom <= clientHeight;
    if (clientWidth === 0 || (visible && transform.k >= READABLE / 2)) return;
    this.fitting = false;
    this.centre(box, Math.min(Math.max(transform.k, READABLE), clientWidth / box.width, clientHeight / box.height));
  }

  destroy(): void {
    this.observer.disconnect();
  }

  private centre({ x, y, width, height }: Box, scale: number): void {
    const { clientWidth, clientHeight } = this.element;
    const middle = zoomIdentity.translate(clientWidth / 2, clientHeight / 2).scale(scale);
    this.behaviour.transform(this.svg, middle.translate(-x - width / 2, -y - height / 2));
  }
}
