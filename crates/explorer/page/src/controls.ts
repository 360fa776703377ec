// The sliders, number fields and switches.

import { type ScaleContinuousNumeric, scaleLinear, scaleLog } from "d3-scale";
import { html } from "./dom";
import type { Catalogue, Field, Point } from "./engine";
import { CONSISTENCY, groupsOf, POWER_LAW, sourceOf, withSource } from "./fields";
import { typeset } from "./typeset";

const STEPS = 600;

export interface Listener {
  /** A value of the point was changed in place. */
  edited(): void;
  replaced(point: Point): void;
}

function scaleOf({ scale, range }: Field): ScaleContinuousNumeric<number, number> {
  return (scale === "linear" ? scaleLinear() : scaleLog()).domain(range).range([0, STEPS]).clamp(true);
}

function written(value: number): string {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e5)
    ? value.toExponential().replace("e+", "e")
    : String(value);
}

function valueAt(field: Field, step: number): number {
  if (field.scale === "logOrZero" && step === 0) return 0;
  const value = scaleOf(field).invert(step);
  if (field.scale !== "linear") return Number(value.toPrecision(3));
  return Number(value.toFixed(Math.ceil(-Math.log10((field.range[1] - field.range[0]) / STEPS))));
}

function control(field: Field, point: Point, listener: Listener): HTMLElement {
  const id = `number-${field.name}`;
  const number = html("input", { id, type: "text", autocomplete: "off", spellcheck: "false" });
  const slider = html("input", {
    id: `slider-${field.name}`,
    type: "range",
    max: STEPS,
    "aria-label": `${field.name}, ${field.meaning}`,
  });
  const follow = (): void => {
    slider.value = String(scaleOf(field)(Number(number.value) || 0));
    slider.setAttribute("aria-valuetext", number.value);
  };
  const report = (): void => {
    point.set(field.name, number.value.trim());
    listener.edited();
  };
  number.value = point.get(field.name) ?? written(field.fallback ?? Number.NaN);
  follow();
  number.addEventListener("input", () => {
    follow();
    report();
  });
  slider.addEventListener("input", () => {
    number.value = written(valueAt(field, slider.valueAsNumber));
    slider.setAttribute("aria-valuetext", number.value);
    report();
  });
  const label = html(
    "label",
    { for: id },
    html("span", { class: "symbol" }, ...typeset(field.symbol)),
    " ",
    html("small", {}, field.meaning),
  );
  return html("div", { class: "control" }, label, number, slider);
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

export function controls(catalogue: Catalogue, point: Point, listener: Listener): HTMLElement[] {
  const sources: [string, string][] = [
    [POWER_LAW, "Free power law"],
    [CONSISTENCY, "Consistency relation"],
    ...catalogue.potentials.map(({ name }): [string, string] => [name, `Potential: ${name}`]),
  ];
  const source = choice("source", "Primordial spectrum", sources, sourceOf(point), (value) =>
    listener.replaced(withSource(catalogue, point, value)),
  );
  const groups = groupsOf(catalogue, sourceOf(point)).filter((group) => group.fields.length > 0);
  return [
    source,
    ...groups.map(({ title, isOpen, fields }) =>
      section(
        title,
        isOpen || fields.some((field) => point.has(field.name)),
        fields.map((field) => control(field, point, listener)),
      ),
    ),
    section(
      "Conventions",
      point.has("saturation") || point.has("neutrino_damping"),
      switches(point, listener),
    ),
  ];
}
