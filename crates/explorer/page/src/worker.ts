// The solver on a thread of its own. Its first message is the module, and each later one a point.

import { Engine } from "./engine";

let engine: Promise<Engine> | undefined;

addEventListener("message", async ({ data }: MessageEvent<string>) => {
  if (!engine) {
    engine = Engine.load(data);
    return;
  }
  try {
    postMessage((await engine).solve(new URLSearchParams(data)));
  } catch (error) {
    reportError(error);
  }
});
