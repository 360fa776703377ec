// The solver, and the types of what crates/explorer/src answers.

export type Pair = [number, number];

/** A point: the names and values of its address. */
export type Point = URLSearchParams;

export interface Detector {
  name: string;
  label: string;
  years: number | null;
  curve: Pair[];
}

export interface Field {
  name: string;
  part: "Primordial" | "Scalar" | "Reheating" | "StiffEra" | "EarlyEra" | "LateUniverse";
  symbol: string;
  meaning: string;
  range: Pair;
  /** With `logOrZero`, the slider's left end is exactly 0. */
  scale: "linear" | "log" | "logOrZero";
  fallback: number | null;
  /** Without a fallback, the value that it has when it first appears. */
  start?: string;
}

export interface ShapeNumber {
  name: string;
  default: number | null;
  range: Pair;
}

export type SnrKind = "snr" | "snr_with_foregrounds" | "snr_marginalised";

export interface Catalogue {
  detectors: Detector[];
  detection_snr: number;
  conventions: Record<SnrKind, string>;
  subtraction: string;
  neff_bound: Pair[];
  fields: Field[];
  potentials: { name: string; numbers: ShapeNumber[] }[];
  scalars: { name: string; numbers: string[] }[];
}

export interface Solved {
  status: "ok";
  log10_f: number[];
  /** The sum, and its induced part. `null` is no waves. */
  log10_omega_gw: (number | null)[];
  induced: (number | null)[] | null;
  warning: string | null;
  log10_h2: number;
  delta_neff_gw: number;
  log10_f_max: number;
  log10_f_re: number;
  saturated: boolean;
  r: number;
  n_t: number;
  dn_re: number;
  n_s: number | null;
  n_star: number | null;
  history: Pair[];
  boundaries: { subscript: string; name: string; ln_a: number }[];
  snr: Record<SnrKind, number>[];
  bounds: { name: string; allowed: boolean | null; detail: string }[];
  shell: string;
  python: string;
}

/** `error` is input that cannot be read. The others are well-formed points without a spectrum. */
export interface Unsolved {
  status: "error" | "rejected" | "invalid" | "out_of_range" | "failed";
  reason: string;
  shell?: string;
  python?: string;
}

export type Answer = Solved | Unsolved;

/** What can be said of a point without solving it. */
export interface Reading {
  /** Those that are numbers. */
  values: Record<string, number>;
  /** Why it cannot be read, and the name whose value is at fault. */
  reason: string | null;
  field: string | null;
}

interface Exports {
  memory: WebAssembly.Memory;
  buffer(length: number): number;
  solve(): number;
  check(): number;
  describe(): number;
}

/** diffsol brings a random generator that imports JavaScript's. We never use it, so a call is a fault. */
function unusedImports(module: WebAssembly.Module): WebAssembly.Imports {
  const imports: WebAssembly.Imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    const fail = (): never => {
      throw new Error(`the solver called ${name}`);
    };
    imports[from] = { ...imports[from], [name]: fail };
  }
  return imports;
}

export class Engine {
  readonly catalogue: Catalogue;

  private constructor(
    private readonly module: Exports,
    /** What it was loaded from. */
    readonly base64: string,
  ) {
    this.catalogue = this.read(module.describe());
  }

  /** From the module, gzipped and in base 64. */
  static async load(base64: string): Promise<Engine> {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const unpacked = new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
    const module = await WebAssembly.compile(await unpacked.arrayBuffer());
    const instance = await WebAssembly.instantiate(module, unusedImports(module));
    return new Engine(instance.exports as unknown as Exports, base64);
  }

  solve(point: Point): Answer {
    this.write(point);
    return this.read(this.module.solve());
  }

  check(point: Point): Reading {
    this.write(point);
    return this.read(this.module.check());
  }

  private write(point: Point): void {
    const request = new TextEncoder().encode(JSON.stringify([...point]));
    this.buffer(request.length).set(request);
  }

  private buffer(length: number): Uint8Array {
    // The call may grow the memory, which replaces its buffer.
    const start = this.module.buffer(length);
    return new Uint8Array(this.module.memory.buffer, start, length);
  }

  private read<T>(length: number): T {
    return JSON.parse(new TextDecoder().decode(this.buffer(length)));
  }
}
