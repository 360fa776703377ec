// Saving the spectrum as a table or a figure.

import { html, svg } from "./dom";
import type { Solved } from "./engine";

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

export function saveCsv({ shell, log10_f, log10_omega_gw }: Solved): void {
  const rows = log10_f.map((at, index) => `${at},${log10_omega_gw[index] ?? ""}\n`);
  save("spectrum.csv", "text/csv", `# ${shell}\nlog10_f,log10_omega_gw\n${rows.join("")}`);
}

/** The figure on white, whatever the page's colours are, with its styles written into it. */
export function saveSvg(chart: SVGSVGElement, { shell }: Solved): void {
  const copy = chart.cloneNode(true) as SVGSVGElement;
  const size = { width: chart.clientWidth, height: chart.clientHeight };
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
    svg("title", {}, shell),
    background,
    ...copy.children,
  );
  save("spectrum.svg", "image/svg+xml", new XMLSerializer().serializeToString(figure));
}
