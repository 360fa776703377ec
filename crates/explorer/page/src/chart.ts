// A chart in SVG, with a cursor that follows the pointer or the arrow keys.

import { type ScaleLinear, scaleLinear } from "d3-scale";
import { line } from "d3-shape";
import { svg, update } from "./dom";
import type { Pair } from "./engine";
import { typeset, typesetSvg } from "./typeset";

export interface Axis {
  domain: Pair;
  label: string;
  tick(value: number): string;
}

type Scale = ScaleLinear<number, number>;

const MARGIN = { left: 62, right: 16, top: 10, bottom: 46 };
const PIXELS_A_TICK = { x: 80, y: 44 };

export class Chart {
  x: Scale = scaleLinear();
  y: Scale = scaleLinear();
  private size: Pair = [0, 0];
  private layout = "";
  private readonly content = svg("g");
  private points: Pair[] = [];
  private cursor: number | null = null;
  private readonly marker = svg("circle", { class: "cursor", r: 4.5, visibility: "hidden" });

  constructor(
    readonly root: SVGSVGElement,
    private readonly readout: HTMLElement,
    private readonly describe: (point: Pair) => string,
    redraw: () => void,
  ) {
    new ResizeObserver(() => {
      this.size = [root.clientWidth, root.clientHeight];
      redraw();
    }).observe(root);
    root.tabIndex = 0;
    root.addEventListener("pointermove", (event) =>
      this.moveTo(this.x.invert(event.clientX - root.getBoundingClientRect().left)),
    );
    root.addEventListener("pointerleave", () => this.mark(null));
    root.addEventListener("blur", () => this.mark(null));
    root.addEventListener("keydown", (event) => this.step(event));
  }

  /** Draws what `content` makes with the scales of these axes. The cursor reads `points`. */
  draw(x: Axis, y: Axis, points: Pair[], content: () => SVGElement[]): void {
    if (this.size[0] === 0) return;
    const layout = [this.size, x.domain, y.domain].join();
    if (layout !== this.layout) this.drawAxes(x, y);
    this.layout = layout;
    update(this.content, content());
    this.points = points;
    this.mark(null);
  }

  private drawAxes(x: Axis, y: Axis): void {
    const [width, height] = this.size;
    this.x.domain(x.domain).range([MARGIN.left, width - MARGIN.right]);
    this.y.domain(y.domain).range([height - MARGIN.bottom, MARGIN.top]);
    const frame = {
      x: MARGIN.left,
      y: MARGIN.top,
      width: width - MARGIN.left - MARGIN.right,
      height: height - MARGIN.top - MARGIN.bottom,
    };
    const clip = `${this.root.id}-clip`;
    this.content.setAttribute("clip-path", `url(#${clip})`);
    this.root.replaceChildren(
      svg("clipPath", { id: clip }, svg("rect", frame)),
      ...this.x
        .ticks(frame.width / PIXELS_A_TICK.x)
        .flatMap((value) => [
          svg("path", { class: "grid", d: `M${this.x(value)},${frame.y}v${frame.height}` }),
          this.text(x.tick(value), [this.x(value), height - MARGIN.bottom + 19], "tick middle"),
        ]),
      ...this.y
        .ticks(frame.height / PIXELS_A_TICK.y)
        .flatMap((value) => [
          svg("path", { class: "grid", d: `M${frame.x},${this.y(value)}h${frame.width}` }),
          this.text(y.tick(value), [frame.x - 6, this.y(value) + 4], "tick end"),
        ]),
      this.text(x.label, [frame.x + frame.width / 2, height - 7], "middle"),
      svg(
        "g",
        { transform: `translate(13,${frame.y + frame.height / 2}) rotate(-90)` },
        this.text(y.label, [0, 0], "middle"),
      ),
      this.content,
      svg("rect", { class: "frame", ...frame }),
      this.marker,
    );
  }

  path(points: Pair[], classes: string): SVGElement {
    const through = line(
      (point) => this.x(point[0]),
      (point) => this.y(point[1]),
    ).digits(1);
    return svg("path", { class: classes, d: through(points) ?? "" });
  }

  /** A label at a place in pixels. */
  text(label: string, [x, y]: Pair, classes: string): SVGElement {
    return svg("text", { x, y, class: classes }, ...typesetSvg(label));
  }

  /** The cursor goes to a solved point, so what it reads is never interpolated. */
  private moveTo(x: number): void {
    const distances = this.points.map((point) => Math.abs(point[0] - x));
    this.mark(distances.indexOf(Math.min(...distances)));
  }

  private step(event: KeyboardEvent): void {
    const steps: Record<string, number> = {
      ArrowLeft: -1,
      ArrowRight: 1,
      PageDown: -20,
      PageUp: 20,
      Home: -Infinity,
      End: Infinity,
    };
    const step = steps[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const last = this.points.length - 1;
    this.mark(Math.max(0, Math.min(last, (this.cursor ?? Math.floor(last / 2)) + step)));
  }

  private mark(index: number | null): void {
    const point = index === null ? undefined : this.points[index];
    this.cursor = index;
    this.marker.setAttribute("visibility", point ? "visible" : "hidden");
    this.readout.replaceChildren(...(point ? typeset(this.describe(point)) : []));
    if (!point) return;
    this.marker.setAttribute("cx", String(this.x(point[0])));
    this.marker.setAttribute("cy", String(this.y(point[1])));
  }
}
