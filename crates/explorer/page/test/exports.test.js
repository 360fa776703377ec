import assert from "node:assert/strict";
import { after, test } from "node:test";
import { exported, launch, open } from "./browser.js";

const browser = await launch();
after(() => browser.close());

/** What a reader of the file finds, without the page's styles. */
function contentsOf(text) {
  const figure = new DOMParser().parseFromString(text, "image/svg+xml");
  const all = (selector) => [...figure.querySelectorAll(selector)];
  const style = (path) => `${path.getAttribute("stroke-width")} ${path.getAttribute("stroke-dasharray")}`;
  return {
    lines: all("[clip-path] :is(.curve, .pinned, .detector)").map(style),
    samples: all(".legend path").map(style),
    keys: all(".legend text")
      .map((text) => text.textContent)
      .join(" "),
    parts: all("tspan").map((part) => part.textContent),
    room: figure.documentElement.getAttribute("height") - all(".legend text").at(-1).getAttribute("y"),
  };
}

test("an exported figure has a legend, lines that differ without colour, and spaces that no program drops", async () => {
  const page = await open(browser);
  for (const box of await page.locator("#snr input").all()) await box.check();
  for (const kappa10 of ["1e-3", "1e-4", "1e-5", "1e-6"]) {
    await page.click("#pin");
    await page.fill("#number-kappa10", kappa10);
  }
  const { lines, samples, keys, parts, room } = await page.evaluate(contentsOf, await exported(page, "#svg"));
  assert.equal(new Set(lines).size, 1 + 4 + 11);
  assert.deepEqual(samples.sort(), lines.sort());
  for (const kappa10 of ["0.01", "1e-3", "1e-6"])
    assert.ok(keys.includes(`r=0.01 cr=1 T_re=2000 kappa10=${kappa10}`), keys);
  assert.ok(parts.includes("frequency\u00a0") && parts.every((part) => !/^ | $/.test(part)) && room > 0);
});

test("an exported table says its units, that it is Omega, and where it is cut", async () => {
  const page = await open(browser, "#r=1e-10&n_t=2&T_re=1&DN_re=30");
  const lines = (await exported(page, "#csv")).trim().split("\n");
  const notes = lines.filter((line) => line.startsWith("#")).join("\n");
  assert.match(notes, /in Hz/);
  assert.match(notes, /not h\^2 Omega_GW.* -0\.343697/);
  const cut = Number(notes.match(/Saturated.* log10_f = (\S+),/)[1]);
  assert.ok(Math.abs(Number(lines.at(-1).split(",")[0]) - cut) < 1e-4);
});
