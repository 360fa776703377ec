// The sliders, number fields and switches.

import { html } from "./dom";
import type { Catalogue, Field, Point, Reading } from "./engine";
import { CONSISTENCY, groupsOf, POWER_LAW, sourceOf } from "./fields";
import { NumberControl } from "./number-control";

export interface Controls {
  elements: HTMLElement[];
  reflect(reading: Reading): void;
}

export interface Listener {
  /** A value of the point was changed in place. */
  edited(): void;
  switched(source: string): void;
}

function choice(
  id: string,
  label: string,
  options: [string, string][],
  value: string,
  choose: (value: string) => void,
): HTMLElement {
  const select = html("select", { id }, ...options.map(([value, text]) => html("option", { value }, text)));
  select.value = value;
  select.addEventListener("change", () => choose(select.value));
  return html("div", { class: "choice" }, html("label", { for: id }, label), select);
}

function switches(point: Point, listener: Listener): HTMLElement[] {
  const setter =
    (name: string, usual: string) =>
    (value: string): void => {
      if (value === usual) point.delete(name);
      else point.set(name, value);
      listener.edited();
    };
  const rules: [string, string][] = [
    ["cut", "cut the spectrum"],
    ["reject", "reject the point"],
    ["ignore", "ignore it"],
  ];
  const damping: [string, string][] = [
    ["false", "off, as in the paper"],
    ["true", "on"],
  ];
  return [
    choice(
      "damping",
      "Neutrino damping",
      damping,
      point.get("neutrino_damping") ?? "false",
      setter("neutrino_damping", "false"),
    ),
    choice(
      "saturation",
      "Where the primordial power reaches 1",
      rules,
      point.get("saturation") ?? "cut",
      setter("saturation", "cut"),
    ),
  ];
}

function section(title: string, isOpen: boolean, content: HTMLElement[]): HTMLElement {
  return html("details", isOpen ? { open: "" } : {}, html("summary", {}, title), ...content);
}

export function controls(catalogue: Catalogue, point: Point, listener: Listener): Controls {
  const sources: [string, string][] = [
    [POWER_LAW, "Free power law"],
    [CONSISTENCY, "Consistency relation"],
    ...catalogue.potentials.map(({ name }): [string, string] => [name, `Potential: ${name}`]),
  ];
  const source = choice("source", "Primordial spectrum", sources, sourceOf(point), (value) =>
    listener.switched(value),
  );
  const groups = groupsOf(catalogue, sourceOf(point)).filter((group) => group.fields.length > 0);
  const numbers: NumberControl[] = [];
  const control = (field: Field): HTMLElement => {
    const number = new NumberControl(field, point, () => listener.edited());
    numbers.push(number);
    return number.element;
  };
  const elements = [
    source,
    ...groups.map(({ title, isOpen, fields }) =>
      section(title, isOpen || fields.some((field) => point.has(field.name)), fields.map(control)),
    ),
    section(
      "Conventions",
      point.has("saturation") || point.has("neutrino_damping"),
      switches(point, listener),
    ),
  ];
  const reflect = (reading: Reading): void => {
    for (const number of numbers) number.reflect(reading);
  };
  return { elements, reflect };
}
