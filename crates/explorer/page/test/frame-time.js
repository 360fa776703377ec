// The time from a slider's input to the end of that frame's painting: `cargo xtask bench --explorer`.
import { launch, open } from "./browser.js";

async function milliseconds(slider) {
  const times = [];
  const start = slider.valueAsNumber;
  for (let step = 0; step < 200; step += 1) {
    await new Promise(requestAnimationFrame);
    const started = performance.now();
    slider.value = start + (step % 20);
    slider.dispatchEvent(new Event("input"));
    // A message that is sent during a frame arrives after its layout and painting.
    await new Promise((resolve) => {
      const channel = new MessageChannel();
      channel.port1.onmessage = resolve;
      channel.port2.postMessage(null);
    });
    times.push(performance.now() - started);
  }
  return times.sort((left, right) => left - right);
}

const browser = await launch();
for (const [hash, name] of [
  ["#r=0.01&cr=1&T_re=2000&kappa10=0.01", "T_re"],
  ["#potential=t-model&T_re=1e9&w_re=1", "alpha"],
  ["#r=0.01&cr=1&T_re=2000&kappa10=0.01&neutrino_damping=true", "T_re"],
]) {
  const page = await open(browser, hash);
  const times = await page.locator(`#slider-${name}`).evaluate(milliseconds);
  console.log(`${hash}: median ${times[100].toFixed(1)} ms, 95% under ${times[190].toFixed(1)} ms`);
  await page.close();
}
await browser.close();
