// The buttons of the pinned curves.

import type { Pin } from "./address";
import { byId, type Child, html, update } from "./dom";
import type { Point } from "./engine";

/** What differs from the point on the sliders comes first, in bold. */
function labelOf(pin: Point, point: Point): Child[] {
  const words = (differs: boolean): string =>
    [...pin]
      .filter(([name, value]) => (point.get(name) !== value) === differs)
      .map(([name, value]) => `${name}=${value} `)
      .join("");
  return [html("b", {}, words(true)), words(false)];
}

export function showPins(pinned: Pin[], point: Point): void {
  const buttons = pinned.map(({ point: pin, colour }) =>
    html(
      "button",
      {
        type: "button",
        class: `chip pin-${colour}`,
        value: colour,
        "aria-label": `Unpin ${pin.toString().replaceAll("&", " ")}`,
      },
      html("span", {}, ...labelOf(pin, point)),
      "×",
    ),
  );
  update(byId("pins"), buttons);
}
