// Which parameters have a slider, and in which group. A typed value may lie beyond its slider.

import type { Catalogue, Field, Pair, Point } from "./engine";

export interface Group {
  title: string;
  part: Field["part"];
  isOpen: boolean;
  fields: Field[];
}

/** The choices that decide which numbers a point has. */
export interface Parts {
  /** What gives the primordial spectrum: a power law, the consistency relation, or a potential's name. */
  source: string;
  scalar: string;
}

export const POWER_LAW = "power-law";
export const CONSISTENCY = "consistency";
export const NO_SCALAR = "none";

const SHAPES: Record<string, [symbol: string, meaning: string]> = {
  alpha: ["*α*", "width of the plateau"],
  p: ["*p*", "power"],
  f: ["*f*", "scale, Planck masses"],
  mu: ["*μ*", "scale, Planck masses"],
};

const PEAKS: Record<string, [symbol: string, meaning: string, range: Pair, start: string]> = {
  A_zeta: ["*A*_{ζ}", "amplitude", [1e-5, 1], "0.004"],
  f_peak: ["*f*_{peak}", "frequency, Hz", [1e-11, 1e3], "1e-8"],
  width: ["*Δ*", "width in ln f", [0.1, 3], "0.5"],
  rise: ["*a*", "power of the rise", [1, 4], "4"],
  fall: ["*b*", "power of the fall", [1, 4], "2"],
  f_low: ["*f*_{low}", "lower end, Hz", [1e-11, 1e3], "1e-9"],
  f_high: ["*f*_{high}", "upper end, Hz", [1e-11, 1e3], "3e-8"],
};

const GROUPS: [title: string, part: Field["part"], isOpen: boolean][] = [
  ["Inflation", "Primordial", true],
  ["Reheating", "Reheating", true],
  ["A stiff era after it", "StiffEra", true],
  ["Induced waves", "Scalar", true],
  ["An era before reheating", "EarlyEra", false],
  ["The late universe", "LateUniverse", false],
];

export function partsOf(point: Point): Parts {
  return {
    source: point.get("potential") ?? (Number(point.get("cr")) > 0 ? CONSISTENCY : POWER_LAW),
    scalar: point.get("scalar") ?? NO_SCALAR,
  };
}

function ofThePotential(catalogue: Catalogue, source: string): Field[] | undefined {
  const numbers = catalogue.potentials.find(({ name }) => name === source)?.numbers;
  return numbers?.map(({ name, range, default: fallback }) => {
    const [symbol, meaning] = SHAPES[name] ?? [name, ""];
    const start = Math.sqrt(range[0] * range[1]).toPrecision(2);
    return { name, part: "Primordial", symbol, meaning, range, scale: "log", fallback, start };
  });
}

function ofThePeak(catalogue: Catalogue, scalar: string): Field[] {
  const numbers = catalogue.scalars.find(({ name }) => name === scalar)?.numbers ?? [];
  return numbers.map((name) => {
    const [symbol, meaning, range, start] = PEAKS[name] ?? [name, "", [0.1, 10], "1"];
    return { name, part: "Scalar", symbol, meaning, range, scale: "log", fallback: null, start };
  });
}

export function fieldsOf(catalogue: Catalogue, { source, scalar }: Parts): Field[] {
  const shape = ofThePotential(catalogue, source);
  const isFree = ({ name, part }: Field): boolean =>
    source === POWER_LAW || (name === "r" ? !shape : part !== "Primordial" && name !== "DN_re");
  const own = catalogue.fields
    .filter(isFree)
    .map((field) => (field.name === "r" ? { ...field, start: "0.01" } : field));
  return [...(shape ?? []), ...own, ...ofThePeak(catalogue, scalar)];
}

export function groupsOf(catalogue: Catalogue, parts: Parts): Group[] {
  const fields = fieldsOf(catalogue, parts);
  return GROUPS.map(([title, part, isOpen]) => ({
    title,
    part,
    isOpen,
    fields: fields.filter((field) => field.part === part),
  }));
}

/** Whether only one potential has this number. */
export function isOfAPotential({ name }: Field): boolean {
  return name in SHAPES;
}
