// Saving the spectrum as a table or a figure.

import type { State } from "./address";
import { html, svg } from "./dom";
import type { Catalogue, Point, Solved } from "./engine";
import { type Entry, legend } from "./legend";

const STYLES = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linejoin",
  "font-family",
  "font-size",
  "text-anchor",
  "paint-order",
];

function save(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function notesOn({ shell, log10_h2, log10_f_max, saturated, induced, warning }: Solved): string[] {
  const end = `log10_f = ${log10_f_max.toFixed(4)}`;
  const notes = [
    shell,
    "log10_f is log10 of the frequency today, in Hz.",
    `log10_omega_gw is log10 of Omega_GW, which has no unit. It is not h^2 Omega_GW: for that, add log10 h^2 = ${log10_h2.toFixed(6)}.`,
    saturated
      ? `Saturated: the primordial power reaches 1 at ${end}, and the vacuum's spectrum is cut there. The physics beyond is unknown.`
      : `The vacuum's spectrum ends with inflation, at ${end}.`,
    induced && "It is the sum of the vacuum's waves and the induced ones. An empty cell means no waves.",
    warning,
  ];
  return notes.filter((note) => typeof note === "string");
}

export function saveCsv(solved: Solved): void {
  const rows = solved.log10_f.map((at, index) => `${at},${solved.log10_omega_gw[index] ?? ""}`);
  const lines = [...notesOn(solved).map((note) => `# ${note}`), "log10_f,log10_omega_gw", ...rows];
  save("spectrum.csv", "text/csv", `${lines.join("\n")}\n`);
}

function entriesOf(catalogue: Catalogue, { point, pinned, shown }: State, solved: Solved): Entry[][] {
  const words = (point: Point): string[] => [...point].map(([name, value]) => `${name}=${value}`);
  const detectors = catalogue.detectors.filter(({ name }) => shown.has(name));
  return [
    [{ classes: "curve", words: words(point) }],
    solved.induced ? [{ classes: "induced", words: ["its induced waves"] }] : [],
    ...pinned.map((pin) => [{ classes: `pinned pin-${pin.colour}`, words: words(pin.point) }]),
    detectors.map(({ name, label }) => ({ classes: `detector ${name}`, words: [label] })),
  ];
}

/** The figure on white, whatever the page's colours are, with a legend and with its styles written into it. */
export function saveSvg(chart: SVGSVGElement, catalogue: Catalogue, state: State, solved: Solved): void {
  const copy = chart.cloneNode(true) as SVGSVGElement;
  const { width, height } = chart.getBoundingClientRect();
  const { elements, bottom } = legend(entriesOf(catalogue, state, solved), width, height + 4);
  const size = { width: Math.round(width), height: Math.ceil(bottom) };
  copy.append(svg("g", { class: "legend" }, ...elements));
  copy.classList.add("on-paper");
  document.body.append(copy);
  copy.querySelector(".cursor")?.remove();
  for (const element of copy.querySelectorAll("path, text, rect")) {
    const style = getComputedStyle(element);
    for (const name of STYLES) element.setAttribute(name, style.getPropertyValue(name));
  }
  copy.remove();
  const background = svg("rect", { ...size, fill: "white" });
  const figure = svg(
    "svg",
    { ...size, viewBox: `0 0 ${size.width} ${size.height}` },
    svg("title", {}, solved.shell),
    background,
    ...copy.children,
  );
  save("spectrum.svg", "image/svg+xml", new XMLSerializer().serializeToString(figure));
}
