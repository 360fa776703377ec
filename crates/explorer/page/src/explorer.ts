// Holds the state, and keeps the page and the address in step with it.

import { addressOf, MOST_PINS, type Pin, type State, stateOf } from "./address";
import { Chart } from "./chart";
import { type Controls, controls, type Listener } from "./controls";
import { copyOnClick } from "./copy";
import { byId, html, notify } from "./dom";
import type { Answer, Engine, Point, Solved } from "./engine";
import { saveCsv, saveSvg } from "./export";
import type { Parts } from "./fields";
import { describeHistory, describeSpectrum, drawHistory, drawSpectrum } from "./figures";
import { Memory } from "./memory";
import { showPins } from "./pins";
import { PRESETS } from "./presets";
import { setUpTable, showResults } from "./results";
import { isSlow, SlowSolver } from "./slow-solver";

/** Browsers limit how often the address may change. */
const ADDRESS_DELAY_MS = 350;

export class Explorer implements Listener {
  private state: State = { point: new URLSearchParams(), pinned: [], shown: new Set() };
  private solved: Solved | null = null;
  private hasCommands = false;
  private controls: Controls | null = null;
  private readonly slowSolver: SlowSolver;
  /** Whether the slow solver has a point of the sliders, and whether what is shown waits for it. */
  private isAsking = false;
  private isWaiting = false;
  private readonly memory = new Memory();
  private addressTimer = 0;
  private addressWrittenAt = -Infinity;
  private readonly spectrum = new Chart(byId("spectrum"), byId("spectrum-readout"), describeSpectrum, () =>
    this.draw(),
  );
  private readonly history = new Chart(byId("history"), byId("history-readout"), describeHistory, () =>
    this.draw(),
  );

  constructor(private readonly engine: Engine) {
    this.slowSolver = new SlowSolver(engine);
    for (const [name, address] of PRESETS) {
      const button = html("button", { type: "button", "data-address": address }, name);
      button.addEventListener("click", () => this.openPreset(address));
      byId("presets").append(button);
    }
    byId("controls").addEventListener("submit", (event) => event.preventDefault());
    byId("pin").addEventListener("click", () => this.pin());
    byId("pins").addEventListener("click", (event) => this.unpin(event));
    byId("csv").addEventListener("click", () => this.solved && saveCsv(this.solved));
    byId("svg").addEventListener(
      "click",
      () => this.solved && saveSvg(this.spectrum.root, engine.catalogue, this.state, this.solved),
    );
    copyOnClick("share", () => this.link(), "Copy the address bar");
    for (const id of ["shell", "python"])
      copyOnClick(`copy-${id}`, () => byId(id).textContent ?? "", "Select it to copy");
    window.addEventListener("hashchange", () => this.openAddress());
    this.openAddress();
  }

  edited(): void {
    this.solve();
    notify("link-notice", "");
    clearTimeout(this.addressTimer);
    const wait = this.addressWrittenAt + ADDRESS_DELAY_MS - performance.now();
    if (wait > 0) this.addressTimer = window.setTimeout(() => this.writeAddress(), wait);
    else this.writeAddress();
  }

  switched(change: Partial<Parts>): void {
    this.replaced(this.memory.switched(this.engine.catalogue, this.state.point, change));
  }

  private replaced(point: Point): void {
    this.state.point = point;
    this.showControls();
    this.edited();
  }

  /** The browser's Back button then returns to the point before. */
  private openPreset(address: string): void {
    if (address !== this.state.point.toString()) {
      this.writeAddress();
      window.history.pushState(null, "", addressOf({ ...this.state, point: new URLSearchParams(address) }));
    }
    this.memory.forget();
    this.replaced(new URLSearchParams(address));
  }

  private openAddress(): void {
    const { state, problem } = stateOf(this.engine, location.hash);
    clearTimeout(this.addressTimer);
    this.state = state;
    this.memory.forget();
    notify("link-notice", problem);
    setUpTable(this.engine.catalogue, state.shown, () => this.edited());
    this.showControls();
    this.solve();
    for (const pin of state.pinned) this.solvePin(pin);
  }

  private writeAddress(): void {
    this.addressWrittenAt = performance.now();
    window.history.replaceState(null, "", addressOf(this.state));
  }

  private link(): string {
    this.writeAddress();
    return location.href;
  }

  private solve(): void {
    const reading = this.engine.check(this.state.point);
    this.controls?.reflect(reading);
    this.isWaiting = isSlow(this.state.point) && !reading.reason;
    if (!this.isWaiting) {
      this.show(this.engine.solve(this.state.point));
      return;
    }
    this.showState();
    if (!this.isAsking) this.solveSlowly();
  }

  /** Asks for one point at a time, and then for wherever the sliders have got to. */
  private async solveSlowly(): Promise<void> {
    this.isAsking = true;
    while (this.isWaiting) {
      const asked = this.state.point.toString();
      const answer = await this.slowSolver.solve(this.state.point);
      if (!this.isWaiting) break;
      this.isWaiting = asked !== this.state.point.toString();
      this.show(answer);
    }
    this.isAsking = false;
  }

  private async solvePin(pin: Pin): Promise<void> {
    if (pin.solved) return;
    const answer = await this.slowSolver.solve(pin.point);
    if (!this.state.pinned.includes(pin)) return;
    if (answer.status === "ok") pin.solved = answer;
    else {
      this.state.pinned = this.state.pinned.filter((other) => other !== pin);
      notify("link-notice", `A pinned curve of this link has no spectrum, and is left out: ${answer.reason}`);
    }
    this.showState();
  }

  private show(answer: Answer): void {
    this.solved = answer.status === "ok" ? answer : null;
    this.hasCommands = answer.shell !== undefined;
    showResults(this.engine.catalogue, answer);
    this.showState();
  }

  /** While the page waits, what it shows is of an earlier point. So that is faded, and cannot be kept. */
  private showState(): void {
    const isWorking = this.isWaiting || this.state.pinned.some((pin) => !pin.solved);
    byId("results").ariaBusy = String(this.isWaiting);
    for (const id of ["copy-shell", "copy-python"])
      byId<HTMLButtonElement>(id).disabled = !this.hasCommands || this.isWaiting;
    showPins(this.state.pinned, this.state.point);
    byId("working").hidden = !isWorking;
    for (const id of ["csv", "svg"]) byId<HTMLButtonElement>(id).disabled = !this.solved || isWorking;
    byId<HTMLButtonElement>("pin").disabled =
      !this.solved || isWorking || this.state.pinned.length === MOST_PINS;
    for (const button of byId("presets").querySelectorAll("button")) {
      button.setAttribute("aria-pressed", String(button.dataset.address === this.state.point.toString()));
    }
    this.draw();
  }

  private draw(): void {
    const pinned = this.state.pinned.flatMap(({ solved, colour }) => (solved ? [{ solved, colour }] : []));
    const scene = { pinned, shown: this.state.shown, solved: this.solved };
    drawSpectrum(this.spectrum, this.engine.catalogue, scene);
    drawHistory(this.history, scene);
  }

  private showControls(): void {
    const focused = document.activeElement?.id;
    this.controls = controls(this.engine.catalogue, this.state.point, this);
    byId("controls").replaceChildren(...this.controls.elements);
    if (focused) document.getElementById(focused)?.focus();
  }

  private pin(): void {
    if (!this.solved) return;
    let colour = 0;
    while (this.state.pinned.some((pin) => pin.colour === colour)) colour += 1;
    this.state.pinned.push({ point: new URLSearchParams(this.state.point), solved: this.solved, colour });
    this.edited();
  }

  private unpin({ target }: Event): void {
    const button = target instanceof Element ? target.closest("button") : null;
    if (!button) return;
    this.state.pinned = this.state.pinned.filter((pin) => pin.colour !== Number(button.value));
    this.edited();
    byId("pin").focus();
  }
}
