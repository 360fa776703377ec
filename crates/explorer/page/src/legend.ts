// The key to an exported figure.

import { svg } from "./dom";

export interface Entry {
  /** Those of its line. */
  classes: string;
  words: string[];
}

const [LEFT, SAMPLE, LINE, PIXELS_A_LETTER] = [12, 52, 17, 7.2];

function wrapped(words: string[], letters: number): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < letters)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Each list's entries stand side by side while they fit. Returns them with the height at which they end. */
export function legend(
  lists: Entry[][],
  width: number,
  top: number,
): { elements: SVGElement[]; bottom: number } {
  const elements: SVGElement[] = [];
  let y = top;
  for (const list of lists) {
    let x = width;
    for (const { classes, words } of list) {
      const lines = wrapped(words, (width - 2 * LEFT - SAMPLE) / PIXELS_A_LETTER);
      const length = SAMPLE + LEFT + PIXELS_A_LETTER * Math.max(...lines.map((line) => line.length));
      if (x + length > width) [x, y] = [LEFT, y + LINE];
      elements.push(svg("path", { class: classes, d: `M${x},${y - 4}h${SAMPLE - 8}` }));
      elements.push(
        ...lines.map((line, row) => svg("text", { class: "key", x: x + SAMPLE, y: y + row * LINE }, line)),
      );
      [x, y] = [x + length, y + (lines.length - 1) * LINE];
    }
  }
  return { elements, bottom: y + LINE / 2 };
}
