import { byId, notify } from "./dom";
import { Engine } from "./engine";
import { Explorer } from "./explorer";

try {
  new Explorer(await Engine.load(byId("solver").textContent ?? ""));
} catch (error) {
  notify("link-notice", `The solver did not start. This page needs WebAssembly. (${error})`);
}
