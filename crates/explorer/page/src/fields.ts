// Which numbers have a slider, and how far each slides. A typed number may lie further out.

import type { Catalogue, Pair, Point } from "./engine";

export interface Field {
  name: string;
  symbol: string;
  meaning: string;
  range: Pair;
  /** With `logOrZero`, the slider's left end is exactly 0. */
  scale: "linear" | "log" | "logOrZero";
  fallback: number | null;
}

export interface Group {
  title: string;
  isOpen: boolean;
  fields: Field[];
}

export const POWER_LAW = "power-law";
export const CONSISTENCY = "consistency";

const FIELDS = {
  r: { symbol: "*r*", meaning: "tensor-to-scalar ratio", range: [1e-25, 1], scale: "log" },
  n_t: { symbol: "*n*_{t}", meaning: "tensor tilt", range: [-1, 4], scale: "linear" },
  n_t_run: { symbol: "*α*_{t}", meaning: "running of the tilt", range: [-0.05, 0.05], scale: "linear" },
  T_re: { symbol: "*T*_{re}", meaning: "temperature, GeV", range: [1e-3, 1e16], scale: "log" },
  DN_re: { symbol: "Δ*N*_{re}", meaning: "length, e-folds", range: [0, 40], scale: "linear" },
  w_re: { symbol: "*w*_{re}", meaning: "equation of state", range: [-0.2, 1], scale: "linear" },
  kappa10: {
    symbol: "*κ*_{10}",
    meaning: "stiff / photons, 10 MeV",
    range: [1e-27, 1e3],
    scale: "logOrZero",
  },
  w_stiff: { symbol: "*w*_{stiff}", meaning: "equation of state", range: [0.34, 1], scale: "linear" },
  w_early: { symbol: "*w*_{early}", meaning: "equation of state", range: [-0.2, 1], scale: "linear" },
  DN_early: { symbol: "Δ*N*_{early}", meaning: "length, e-folds", range: [0, 30], scale: "linear" },
  DN_eff: { symbol: "Δ*N*_{eff}", meaning: "other radiation", range: [-1, 3], scale: "linear" },
  H0: { symbol: "*H*_{0}", meaning: "km/s/Mpc", range: [50, 90], scale: "linear" },
  Omega_bh2: { symbol: "Ω_{b}*h*^{2}", meaning: "baryons", range: [0.015, 0.034], scale: "linear" },
  Omega_ch2: { symbol: "Ω_{c}*h*^{2}", meaning: "cold dark matter", range: [0.05, 0.25], scale: "linear" },
  A_s: { symbol: "*A*_{s}", meaning: "scalar amplitude", range: [1e-9, 4e-9], scale: "log" },
} satisfies Record<string, Omit<Field, "name" | "fallback">>;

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
  const fields = (...names: (keyof typeof FIELDS)[]): Field[] =>
    names.map((name) => ({ name, fallback: catalogue.defaults[name] ?? null, ...FIELDS[name] }));
  const shape = catalogue.potentials
    .find((potential) => potential.name === source)
    ?.numbers.map((number): Field => {
      const [symbol, meaning] = SHAPES[number.name] ?? [number.name, ""];
      return {
        name: number.name,
        symbol,
        meaning,
        range: number.range ?? [1, 8],
        scale: "log",
        fallback: number.default,
      };
    });
  const isFree = source === POWER_LAW;
  return [
    {
      title: "Inflation",
      isOpen: true,
      fields: shape ?? (isFree ? fields("r", "n_t", "n_t_run") : fields("r")),
    },
    {
      title: "Reheating",
      isOpen: true,
      fields: isFree ? fields("T_re", "DN_re", "w_re") : fields("T_re", "w_re"),
    },
    { title: "A stiff era after it", isOpen: true, fields: fields("kappa10", "w_stiff") },
    { title: "An era before reheating", isOpen: false, fields: fields("w_early", "DN_early") },
    {
      title: "The late universe",
      isOpen: false,
      fields: fields("DN_eff", "H0", "Omega_bh2", "Omega_ch2", "A_s"),
    },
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
