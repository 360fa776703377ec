// Induced waves need weights for each history, and those take seconds. So they are solved off the page's own thread.

import type { Answer, Engine, Point } from "./engine";

/** The bundle of worker.ts, which build.js puts here. */
declare const WORKER_SOURCE: string;

export function isSlow(point: Point): boolean {
  return point.has("scalar");
}

export class SlowSolver {
  private worker: Worker | null = null;
  /** Answers come in the order of the questions. */
  private readonly waiting: ((answer: Answer) => void)[] = [];

  constructor(private readonly engine: Engine) {}

  solve(point: Point): Promise<Answer> {
    this.worker ??= this.started();
    this.worker.postMessage(point.toString());
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  private started(): Worker {
    const worker = new Worker(URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" })));
    worker.postMessage(this.engine.base64);
    worker.addEventListener("message", ({ data }: MessageEvent<Answer>) => this.waiting.shift()?.(data));
    // As when memory runs out. The next point starts a new worker.
    worker.addEventListener("error", ({ message }) => {
      worker.terminate();
      this.worker = null;
      const reason = `its thread stopped (${message}). Move a slider to try again`;
      for (const resolve of this.waiting.splice(0)) resolve({ status: "failed", reason });
    });
    return worker;
  }
}
