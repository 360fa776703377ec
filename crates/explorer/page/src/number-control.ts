// One number: its field, its slider, and any message on what was typed.

import { type ScaleContinuousNumeric, scaleLinear, scaleLog } from "d3-scale";
import { html } from "./dom";
import type { Field, Point, Reading } from "./engine";
import { typeset } from "./typeset";

const STEPS = 600;
const LEAST_LETTERS = 7;

function scaleOf({ scale, range }: Field): ScaleContinuousNumeric<number, number> {
  return (scale === "linear" ? scaleLinear() : scaleLog()).domain(range).range([0, STEPS]).clamp(true);
}

function written(value: number): string {
  if (value === 1 / 3) return "1/3";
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

export class NumberControl {
  readonly element: HTMLElement;
  private readonly number: HTMLInputElement;
  private readonly slider: HTMLInputElement;
  private readonly fault: HTMLElement;
  private wasSlid = false;

  constructor(
    private readonly field: Field,
    private readonly point: Point,
    edited: () => void,
  ) {
    const { name, meaning, symbol, fallback } = field;
    const [id, fault] = [`number-${name}`, `fault-${name}`];
    this.number = html("input", {
      id,
      type: "text",
      autocomplete: "off",
      spellcheck: "false",
      "aria-describedby": fault,
    });
    this.slider = html("input", {
      id: `slider-${name}`,
      type: "range",
      max: STEPS,
      "aria-label": `${name}, ${meaning}`,
    });
    this.fault = html("small", { id: fault, class: "fault" });
    this.number.value = point.get(name) ?? written(fallback ?? Number.NaN);
    const report = (wasSlid: boolean): void => {
      if (wasSlid) this.number.value = written(valueAt(field, this.slider.valueAsNumber));
      this.wasSlid = wasSlid;
      point.set(name, this.number.value.trim());
      edited();
    };
    this.number.addEventListener("input", () => report(false));
    this.slider.addEventListener("input", () => report(true));
    const label = html(
      "label",
      { for: id },
      html("span", { class: "symbol" }, ...typeset(symbol)),
      " ",
      html("small", {}, meaning),
    );
    this.element = html("div", { class: "control" }, label, this.number, this.slider, this.fault);
  }

  /** Follows what the solver has made of the point. */
  reflect({ values, reason, field }: Reading): void {
    const { name, fallback } = this.field;
    const value = this.point.has(name) ? values[name] : (fallback ?? undefined);
    const fault = field === name ? (reason ?? "") : value === undefined ? `${name} must be a number` : "";
    if (value !== undefined && !this.wasSlid) this.slider.value = String(scaleOf(this.field)(value) || 0);
    if (this.slider.ariaValueText === this.number.value && this.fault.textContent === fault) return;
    this.slider.ariaValueText = this.number.value;
    this.number.size = Math.max(LEAST_LETTERS, this.number.value.length);
    this.number.ariaInvalid = String(fault !== "");
    this.fault.textContent = fault;
  }
}
