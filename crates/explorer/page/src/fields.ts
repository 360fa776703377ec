// Which parameters have a slider, and in which group. A typed value may lie beyond its slider.

import type { Catalogue, Field, Point } from "./engine";

export interface Group {
  title: string;
  isOpen: boolean;
  fields: Field[];
}

export const POWER_LAW = "power-law";
export const CONSISTENCY = "consistency";

const SWITCHES = ["saturation", "neutrino_damping"];

const SHAPES: Record<string, [symbol: string, meaning: string]> = {
  alpha: ["*α*", "width of the plateau"],
  p: ["*p*", "power"],
  f: ["*f*", "scale, Planck masses"],
  mu: ["*μ*", "scale, Planck masses"],
};

/** What gives the primordial spectrum: a power law, the consistency relation, or a potential's name. */
export function sourceOf(point: Point): string {
  return point.get("potential") ?? (Number(point.get("cr")) > 0 ? CONSISTENCY : POWER_LAW);
}

export function groupsOf(catalogue: Catalogue, source: string): Group[] {
  const isFree = (field: Field): boolean =>
    source === POWER_LAW || field.name === "r" || (field.part !== "Primordial" && field.name !== "DN_re");
  const fields = (part: Field["part"]): Field[] =>
    catalogue.fields.filter((field) => field.part === part && isFree(field));
  const shape = catalogue.potentials
    .find((potential) => potential.name === source)
    ?.numbers.map((number): Field => {
      const [symbol, meaning] = SHAPES[number.name] ?? [number.name, ""];
      return {
        name: number.name,
        part: "Primordial",
        symbol,
        meaning,
        range: number.range,
        scale: "log",
        fallback: number.default,
      };
    });
  return [
    { title: "Inflation", isOpen: true, fields: shape ?? fields("Primordial") },
    { title: "Reheating", isOpen: true, fields: fields("Reheating") },
    { title: "A stiff era after it", isOpen: true, fields: fields("StiffEra") },
    { title: "An era before reheating", isOpen: false, fields: fields("EarlyEra") },
    { title: "The late universe", isOpen: false, fields: fields("LateUniverse") },
  ];
}

export function fieldsOf(catalogue: Catalogue, source: string): Field[] {
  return groupsOf(catalogue, source).flatMap((group) => group.fields);
}

/** The first value of a number that has no default. */
function startOf({ name, fallback, range }: Field): string | null {
  if (fallback !== null) return null;
  return name === "r" ? "0.01" : Math.sqrt(range[0] * range[1]).toPrecision(2);
}

/** The user's values of the numbers that another choice has taken off the page. */
export class Memory {
  private readonly values = new Map<string, string>();

  /** The same history with another source of the primordial spectrum. */
  switched(catalogue: Catalogue, point: Point, source: string): Point {
    // One potential's p is not another's.
    const key = (of: string, { name }: Field): string => (name in SHAPES ? `${of} ${name}` : name);
    for (const field of fieldsOf(catalogue, sourceOf(point))) {
      const value = point.get(field.name);
      if (value === null) this.values.delete(key(sourceOf(point), field));
      else this.values.set(key(sourceOf(point), field), value);
    }
    const changed = new URLSearchParams([...point].filter(([name]) => SWITCHES.includes(name)));
    if (source === CONSISTENCY) changed.set("cr", "1");
    else if (source !== POWER_LAW) changed.set("potential", source);
    for (const field of fieldsOf(catalogue, source)) {
      const value = this.values.get(key(source, field)) ?? startOf(field);
      if (value !== null) changed.set(field.name, value);
    }
    return changed;
  }

  forget(): void {
    this.values.clear();
  }
}
