// Buttons that copy.

import { byId } from "./dom";

const CONFIRMATION_MS = 2000;

/** `advice` is shown if the browser keeps its clipboard from the page. */
export function copyOnClick(id: string, text: () => string, advice: string): void {
  const button = byId(id);
  const label = button.textContent ?? "";
  button.addEventListener("click", async () => {
    const copied = text();
    try {
      await navigator.clipboard.writeText(copied);
      button.textContent = "Copied";
    } catch {
      button.textContent = advice;
    }
    setTimeout(() => button.replaceChildren(label), CONFIRMATION_MS);
  });
}
