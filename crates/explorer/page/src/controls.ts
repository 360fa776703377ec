// The panel of sliders and switches.

import { html } from "./dom";
import type { Catalogue, Field, Point, Reading } from "./engine";
import { CONSISTENCY, groupsOf, NO_SCALAR, type Parts, POWER_LAW, partsOf } from "./fields";
import { NumberControl } from "./number-control";

export interface Controls {
  elements: HTMLElement[];
  reflect(reading: Reading): void;
}

export interface Listener {
  /** A value of the point was changed in place. */
  edited(): void;
  switched(change: Partial<Parts>): void;
}

/** Each value, with its words. */
type Options = Record<string, string>;

/** The first of a switch's options is its default. */
interface Switch {
  id: string;
  name: string;
  label: string;
  options: Options;
}

const REHEATING: Switch = {
  id: "reheating",
  name: "reheating",
  label: "It ends",
  options: { sudden: "at once, as in the paper", gradual: "gradually, as the inflaton decays" },
};

const CONVENTIONS: Switch[] = [
  {
    id: "damping",
    name: "neutrino_damping",
    label: "Neutrino damping",
    options: { false: "off, as in the paper", true: "on" },
  },
  {
    id: "saturation",
    name: "saturation",
    label: "Where the primordial power reaches 1",
    options: { cut: "cut the spectrum", reject: "reject the point", ignore: "ignore it" },
  },
];

export const SWITCHES = [REHEATING, ...CONVENTIONS].map(({ name }) => name);

const SCALARS: Options = { lognormal: "Log-normal", broken: "Broken power law", box: "Box" };

function choice(
  id: string,
  label: string,
  options: Options,
  value: string,
  choose: (value: string) => void,
): HTMLElement {
  const select = html(
    "select",
    { id },
    ...Object.entries(options).map(([value, text]) => html("option", { value }, text)),
  );
  select.value = value;
  select.addEventListener("change", () => choose(select.value));
  return html("div", { class: "choice" }, html("label", { for: id }, label), select);
}

function switchOf({ id, name, label, options }: Switch, point: Point, listener: Listener): HTMLElement {
  const [usual = ""] = Object.keys(options);
  return choice(id, label, options, point.get(name)?.toLowerCase() ?? usual, (value) => {
    if (value === usual) point.delete(name);
    else point.set(name, value);
    listener.edited();
  });
}

function sourceChoice({ potentials }: Catalogue, { source }: Parts, listener: Listener): HTMLElement {
  const options = {
    [POWER_LAW]: "Free power law",
    [CONSISTENCY]: "Consistency relation",
    ...Object.fromEntries(potentials.map(({ name }) => [name, `Potential: ${name}`])),
  };
  return choice("source", "Primordial spectrum", options, source, (source) => listener.switched({ source }));
}

function scalarChoice({ scalars }: Catalogue, { scalar }: Parts, listener: Listener): HTMLElement {
  const options = {
    [NO_SCALAR]: "None",
    ...Object.fromEntries(scalars.map(({ name }) => [name, SCALARS[name] ?? name])),
  };
  return choice("scalar", "Peak in the curvature power", options, scalar, (scalar) =>
    listener.switched({ scalar }),
  );
}

function section(title: string, isOpen: boolean, content: HTMLElement[]): HTMLElement[] {
  if (content.length === 0) return [];
  return [html("details", isOpen ? { open: "" } : {}, html("summary", {}, title), ...content)];
}

export function controls(catalogue: Catalogue, point: Point, listener: Listener): Controls {
  const [parts, numbers] = [partsOf(point), [] as NumberControl[]];
  const control = (field: Field): HTMLElement => {
    const number = new NumberControl(field, point, () => listener.edited());
    numbers.push(number);
    return number.element;
  };
  const choices: Partial<Record<Field["part"], HTMLElement[]>> = {
    Reheating: [switchOf(REHEATING, point, listener)],
    Scalar: [scalarChoice(catalogue, parts, listener)],
  };
  const isGiven = ({ name }: Field | Switch): boolean => point.has(name);
  const elements = [
    sourceChoice(catalogue, parts, listener),
    ...groupsOf(catalogue, parts).flatMap(({ title, part, isOpen, fields }) =>
      section(title, isOpen || fields.some(isGiven), [...(choices[part] ?? []), ...fields.map(control)]),
    ),
    ...section(
      "Conventions",
      CONVENTIONS.some(isGiven),
      CONVENTIONS.map((one) => switchOf(one, point, listener)),
    ),
  ];
  const reflect = (reading: Reading): void => {
    for (const number of numbers) number.reflect(reading);
  };
  return { elements, reflect };
}
