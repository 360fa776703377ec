// Symbols and numbers. In our labels, *x* is italic, _{x} is a subscript and ^{x} a superscript.

import { type Child, html, svg } from "./dom";

const MARKS = /(\*[^*]+\*|[_^]\{[^}]*\})/;

export function typeset(label: string): Child[] {
  return label.split(MARKS).map((part) => {
    if (part.startsWith("*")) return html("i", {}, part.slice(1, -1));
    if (part.startsWith("_{")) return html("sub", {}, part.slice(2, -1));
    return part.startsWith("^{") ? html("sup", {}, part.slice(2, -1)) : part;
  });
}

/** SVG's baseline-shift is not in every browser, so each part moves from the one before. Many programs drop a plain
 * space at the end of a part. */
export function typesetSvg(label: string): Child[] {
  const PIXELS: Record<string, number> = { "_{": 3, "^{": -5 };
  let level = 0;
  return label
    .replaceAll(" ", "\u00a0")
    .split(MARKS)
    .filter(Boolean)
    .map((part) => {
      const shift = PIXELS[part.slice(0, 2)] ?? 0;
      const dy = shift - level;
      level = shift;
      if (shift !== 0) return svg("tspan", { dy, "font-size": "78%" }, part.slice(2, -1));
      return part.startsWith("*")
        ? svg("tspan", { dy, "font-style": "italic" }, part.slice(1, -1))
        : svg("tspan", { dy }, part);
    });
}

export function withMinus(text: string | number): string {
  return String(text).replace("-", "−");
}

/** Three figures, with a power of ten if the number is far from 1. */
export function rounded(value: number): string {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size >= 100 && size < 1e5) return withMinus(value.toFixed(0));
  if (size >= 0.01 && size < 100) return withMinus(value.toPrecision(3));
  const [mantissa = "", exponent] = value.toExponential(2).split("e");
  return `${withMinus(mantissa)} × 10^{${withMinus(Number(exponent))}}`;
}
