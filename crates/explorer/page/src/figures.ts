// The spectrum and the expansion history.

import type { Axis, Chart } from "./chart";
import type { Catalogue, Detector, Pair, Solved } from "./engine";
import { rounded, withMinus } from "./typeset";

export interface Scene {
  solved: Solved | null;
  pinned: { solved: Solved; colour: number }[];
  shown: Set<string>;
}

const power = (exponent: number): string => `10^{${withMinus(exponent)}}`;

export const describeSpectrum = ([x, y]: Pair): string =>
  `*f* = ${rounded(10 ** x)} Hz,  *h*^{2}Ω_{GW} = ${rounded(10 ** y)}`;

export const describeHistory = ([x, y]: Pair): string =>
  `*N* = ${withMinus(x.toFixed(1))},  *w* = ${withMinus(y.toFixed(3))}`;

/** The points of the sum, or of one part, that have waves. */
function curveOf(solved: Solved, values = solved.log10_omega_gw): Pair[] {
  return solved.log10_f.flatMap((x, index): Pair[] => {
    const value = values[index];
    return typeof value === "number" ? [[x, value + solved.log10_h2]] : [];
  });
}

/** The same as a line, which falls out of the frame where there are none. */
function lineOf(solved: Solved, values = solved.log10_omega_gw): Pair[] {
  const NO_WAVES = -400;
  return solved.log10_f.map((x, index) => [x, (values[index] ?? NO_WAVES) + solved.log10_h2]);
}

/** The height below which this share of a curve's span of frequencies lies. */
function levelOf(curve: Pair[], share: number): number {
  const pieces = curve.slice(1).map(([x, y], index): Pair => [x - (curve[index]?.[0] ?? x), y]);
  let left = share * pieces.reduce((span, [width]) => span + width, 0);
  const last = pieces
    .sort((low, high) => low[1] - high[1])
    .find(([width]) => {
      left -= width;
      return left <= 0;
    });
  return last?.[1] ?? 0;
}

/** The frame stands still while a slider moves, unless much of some curve would leave it. */
function spectrumAxes(curves: Pair[][]): [Axis, Axis] {
  const MOST_LEFT_OUT = 0.3;
  const low = Math.min(0, ...curves.map((curve) => levelOf(curve, MOST_LEFT_OUT)));
  const peak = Math.max(-9, ...curves.map((curve) => levelOf(curve, 0.999)));
  const end = Math.max(0, ...curves.map((curve) => curve.at(-1)?.[0] ?? 0));
  const heights: Pair = [
    Math.min(-21, 5 * Math.floor(low / 5) - 1),
    Math.max(-3, 5 * Math.ceil((peak + 3) / 5) - 3),
  ];
  return [
    { domain: [-19, Math.max(11, Math.ceil(end))], label: "frequency *f* (Hz)", tick: power },
    { domain: heights, label: "*h*^{2}Ω_{GW}", tick: power },
  ];
}

/** Each name goes under the lowest point of its curve, and further down if another is there. */
function detectorNames(chart: Chart, detectors: Detector[]): SVGElement[] {
  const PIXELS_A_LETTER = 7;
  const LINE = 13;
  const taken: { x: number; y: number; half: number }[] = [];
  return detectors.map(({ name, label, curve, years }) => {
    const lowest = curve.reduce((low, point) => (point[1] < low[1] ? point : low));
    const half = (label.length * PIXELS_A_LETTER) / 2;
    const [x, y] = [chart.x(lowest[0]), chart.y(lowest[1])];
    // Most spectra pass just under the CMB's curves, so those names go beside them.
    const place = years === null ? { x: x + half + 2, y: y - LINE - 6, half } : { x, y: y + LINE + 1, half };
    while (
      taken.some(
        (other) => Math.abs(other.x - place.x) < other.half + half && Math.abs(other.y - place.y) < LINE,
      )
    ) {
      place.y += years === null ? -LINE : LINE;
    }
    taken.push(place);
    return chart.text(label, [place.x, place.y], `name halo middle ${name}`);
  });
}

export function drawSpectrum(chart: Chart, catalogue: Catalogue, { solved, pinned, shown }: Scene): void {
  const curve = solved ? curveOf(solved) : [];
  const curves = [curve, ...pinned.map((pin) => curveOf(pin.solved))];
  const [x, y] = spectrumAxes(curves);
  const hint = curves.some((one) => levelOf(one, 0.15) < y.domain[0])
    ? "↓ a curve goes on below the frame"
    : "";
  const detectors = catalogue.detectors.filter((detector) => shown.has(detector.name));
  const line = solved ? lineOf(solved) : [];
  const end = line.at(-1);
  // There are no waves above f_max.
  const cutoff: Pair[] = end ? [end, [end[0], y.domain[0]]] : [];
  const floor: Pair = [curve[0]?.[0] ?? 0, y.domain[0]];
  const remark = solved ? (solved.saturated ? "saturated" : "") : "no spectrum";
  chart.draw(x, y, curve, () => {
    const [left, right, bottom] = [
      chart.x(x.domain[0]) + 6,
      chart.x(x.domain[1]) - 6,
      chart.y(y.domain[0]) - 7,
    ];
    return [
      chart.path([floor, ...line, ...cutoff], "area"),
      chart.path(catalogue.neff_bound, "bound"),
      ...detectors.map((detector) => chart.path(detector.curve, `detector ${detector.name}`)),
      ...pinned.map((pin) => chart.path(lineOf(pin.solved), `pinned pin-${pin.colour}`)),
      chart.path(solved?.induced ? lineOf(solved, solved.induced) : [], "induced"),
      chart.path(line, "curve"),
      chart.path(cutoff, "cutoff"),
      ...detectorNames(chart, detectors),
      chart.text(
        "*N*_{eff} limit on the integral",
        [left, chart.y(catalogue.neff_bound[0]?.[1] ?? 0) - 7],
        "tick halo",
      ),
      chart.text(`Detectors: SNR ${catalogue.detection_snr}, no foregrounds`, [left, bottom], "tick halo"),
      chart.text(remark, [right, chart.y(y.domain[1]) + 16], "remark halo end"),
      chart.text(hint, [right, bottom - 15], "hint tick halo end"),
    ];
  });
}

export function drawHistory(chart: Chart, { solved, pinned }: Scene): void {
  const history = solved?.history ?? [];
  const starts = [history, ...pinned.map((pin) => pin.solved.history)].map((rows) => rows[0]?.[0] ?? 0);
  const x: Axis = {
    domain: [Math.min(-70, 10 * Math.floor(Math.min(...starts) / 10)), 0],
    label: "e-folds *N* = ln *a*",
    tick: withMinus,
  };
  const y: Axis = {
    domain: [-0.8, 1.4],
    label: "equation of state *w*",
    tick: (w) => withMinus(w.toFixed(1)),
  };
  chart.draw(x, y, history, () => [
    ...(solved?.boundaries ?? []).flatMap(({ subscript, ln_a }, index) => [
      chart.path(
        [
          [ln_a, -0.8],
          [ln_a, 1.1],
        ],
        "bound",
      ),
      chart.text(
        `*N*_{${subscript}}`,
        [chart.x(ln_a), chart.y(index % 2 === 0 ? 1.16 : 1.29)],
        "tick middle",
      ),
    ]),
    ...pinned.map((pin) => chart.path(pin.solved.history, `pinned pin-${pin.colour}`)),
    chart.path(history, "curve"),
  ]);
}
