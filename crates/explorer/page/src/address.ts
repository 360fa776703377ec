// The state as the part of the address after #: the point, then each pinned point and the detectors that are drawn.

import type { Engine, Point, Solved } from "./engine";
import { fieldsOf, partsOf } from "./fields";
import { withCheck, withoutCheck } from "./link-check";
import { START } from "./presets";
import { isSlow } from "./slow-solver";

export const MOST_PINS = 4;
const USUAL_DETECTORS = "litebird,ska,lisa,decigo,et,aplus";
const LONGEST_MESSAGE = 300;

export interface Pin {
  point: Point;
  /** A slow one that came from a link has none at first. */
  solved: Solved | null;
  colour: number;
}

export interface State {
  point: Point;
  pinned: Pin[];
  shown: Set<string>;
}

export function addressOf({ point, pinned, shown }: State): string {
  const all = new URLSearchParams(point);
  // A pin's place in the list is its colour, so a colour that is free leaves a gap.
  for (let colour = 0; pinned.some((pin) => pin.colour >= colour); colour += 1) {
    all.append("pin", pinned.find((pin) => pin.colour === colour)?.point.toString() ?? "");
  }
  const detectors = [...shown].join(",");
  if (detectors !== USUAL_DETECTORS) all.set("detectors", detectors);
  return `#${withCheck(all)}`;
}

function parse(engine: Engine, address: string): State {
  const point = withoutCheck(address);
  const pins = point.getAll("pin").map((text) => new URLSearchParams(text));
  const shown = new Set((point.get("detectors") ?? USUAL_DETECTORS).split(",").filter(Boolean));
  point.delete("pin");
  point.delete("detectors");

  // A bad value is kept if it has a field, in which it is marked and can be mended.
  const { reason, field } = engine.check(point);
  const fields = fieldsOf(engine.catalogue, partsOf(point));
  if (reason && !fields.some(({ name }) => name === field)) throw new Error(reason);
  const unknown = [...shown].find(
    (name) => !engine.catalogue.detectors.some((detector) => detector.name === name),
  );
  if (unknown) throw new Error(`there is no detector "${unknown}"`);
  if (pins.length > MOST_PINS) throw new Error(`it pins more than ${MOST_PINS} curves`);
  const pinned = pins.flatMap((pin, colour): Pin[] => {
    if (pin.size === 0) return [];
    if (isSlow(pin) && !engine.check(pin).reason) return [{ point: pin, solved: null, colour }];
    const solved = engine.solve(pin);
    if (solved.status !== "ok") throw new Error(`in a pinned curve, ${solved.reason}`);
    return [{ point: pin, solved, colour }];
  });
  return { point, pinned, shown };
}

/** Nothing is used of a link that is damaged beyond one field. */
export function stateOf(engine: Engine, hash: string): { state: State; problem: string } {
  try {
    const state = parse(engine, hash.slice(1) || START);
    const fault = engine.check(state.point).reason?.slice(0, LONGEST_MESSAGE);
    return {
      state,
      problem: fault ? `This link has a damaged value, which is marked in its field: ${fault}` : "",
    };
  } catch (error) {
    const reason = (error instanceof Error ? error.message : String(error)).slice(0, LONGEST_MESSAGE);
    return {
      state: parse(engine, START),
      problem: `This link is damaged, so the first example is shown in its place: ${reason}`,
    };
  }
}
