// Which parameters have a slider, and in which group. A typed value may lie beyond its slider.

import type { Catalogue, Field, Point } from "./engine";

export interface Group {
  title: string;
  isOpen: boolean;
  fields: Field[];
}

export const POWER_LAW = "power-law";
export const CONSISTENCY = "consistency";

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

/** The same history with another source of the primordial spectrum. */
export function withSource(catalogue: Catalogue, point: Point, source: string): Point {
  const fields = groupsOf(catalogue, source).flatMap((group) => group.fields);
  const kept = [
    "saturation",
    "neutrino_damping",
    ...fields.map((field) => field.name).filter((name) => !(name in SHAPES)),
  ];
  const changed = new URLSearchParams([...point].filter(([name]) => kept.includes(name)));
  if (source === CONSISTENCY) changed.set("cr", "1");
  else if (source !== POWER_LAW) changed.set("potential", source);
  for (const { name, fallback, range } of fields) {
    if (fallback === null && !changed.has(name))
      changed.set(name, name === "r" ? "0.01" : Math.sqrt(range[0] * range[1]).toPrecision(2));
  }
  return changed;
}
