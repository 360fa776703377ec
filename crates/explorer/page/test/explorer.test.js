import assert from "node:assert/strict";
import { after, test } from "node:test";
import { exported, launch, open, program, settled, shown } from "./browser.js";

const browser = await launch();
after(() => browser.close());

function assertRounded(found, expected) {
  assert.ok(Math.abs(found - expected) <= 6e-3 * expected, `${found} against ${expected}`);
}

async function assertMatchesTheProgram(page) {
  await settled(page);
  const [solved, snr] = [await program(page, "solve"), await program(page, "snr")];
  assertRounded(await shown(page, "#value-delta_neff_gw"), solved.delta_neff_gw);
  for (const kind of ["snr", "snr_with_foregrounds", "snr_marginalised"]) {
    for (const [name, expected] of Object.entries(snr[kind])) {
      if (expected > 0.01) assertRounded(await shown(page, `#${kind}-${name}`), expected);
    }
  }
  // The ends are left out, as rounding may move them outside the spectrum.
  const lines = (await exported(page, "#csv"))
    .trim()
    .split("\n")
    .filter((line) => /^[-\d].*\d$/.test(line))
    .slice(1, -1);
  const rows = lines.map((line) => line.split(",").map(Number));
  const exact = await program(page, "solve", "--frequencies", rows.map((row) => 10 ** row[0]).join(","));
  const tolerance = solved.neutrino_damping ? 1e-3 : 1e-4;
  assert.ok(rows.length > 100);
  for (const [index, [x, y]] of rows.entries()) {
    assert.ok(Math.abs(y - exact.log10_omega_gw[index]) < tolerance, `${y} at ${x}`);
  }
  return solved;
}

test("a slider that the keyboard moves gives the program's numbers", async () => {
  const page = await open(browser);
  const before = await page.getAttribute("#spectrum .curve", "d");
  await page.press("#slider-T_re", "PageDown");
  assert.notEqual(await page.getAttribute("#spectrum .curve", "d"), before);
  assert.ok((await assertMatchesTheProgram(page)).params.T_re < 100);
});

test("the tilt and the length of reheating that the consistency relation sets are shown", async () => {
  const page = await open(browser, "#r=0.08&cr=1&T_re=1e7");
  assert.equal(await shown(page, "#value-n_t"), -0.01);
  // With matter, aH falls by half an e-fold in each e-fold.
  const { log10_f_max, log10_f_re } = await program(page, "solve");
  assertRounded(await shown(page, "#value-dn_re"), 2 * Math.LN10 * (log10_f_max - log10_f_re));
});

test("every preset, every potential and the damping give the program's numbers", async () => {
  const page = await open(browser);
  for (const preset of await page.locator("#presets button").all()) {
    await preset.click();
    await assertMatchesTheProgram(page);
  }
  await page.click("text=Starobinsky with kination");
  await page.fill("#number-T_re", "1e11");
  for (const name of ["e-model", "t-model", "monomial", "natural", "hilltop"]) {
    await page.selectOption("#source", name);
    const { derived } = await assertMatchesTheProgram(page);
    assert.equal(await page.textContent("#value-n_s"), derived.n_s.toFixed(4));
    assertRounded(await shown(page, "#value-r"), derived.r);
  }
  const damped = await open(
    browser,
    "#r=0.01&n_t=0.2&DN_early=3&w_early=0&neutrino_damping=true&saturation=ignore",
  );
  assert.ok((await assertMatchesTheProgram(damped)).neutrino_damping);
});

test("while induced waves are worked out, the page says so and its sliders still move", async () => {
  const page = await open(browser, "#r=0.01");
  await page.selectOption("#scalar", "lognormal");
  assert.ok((await page.isVisible("#working")) && (await page.isDisabled("#csv")));
  await page.fill("#number-f_peak", "1e-7");
  await page.fill("#number-A_zeta", "0.009");
  const { derived, params } = await assertMatchesTheProgram(page);
  assert.ok(derived.f_pbh > 1 && params.r === 0.01);
  assert.match(await page.textContent("#bounds"), /excludedBlack holes/);
  assert.match(
    await page.textContent("#python"),
    /scalar="lognormal", shape={"A_zeta": 9e-3, "f_peak": 1e-7/,
  );

  await page.click("#pin");
  await page.fill("#number-T_re", "1");
  await settled(page);
  assert.match(await page.textContent("#status"), /no answer.*Raise T_re/);
  await page.selectOption("#scalar", "none");
  await page.click("#share");
  const again = await open(browser, new URL(page.url()).hash);
  assert.equal(await again.innerHTML("#spectrum"), await page.innerHTML("#spectrum"));
});

test("a link brings back the point, the pins and the detectors", async () => {
  const page = await open(browser);
  await page.click("#pin");
  await page.check("input.bbo");
  await page.fill("#number-kappa10", "3e-5");
  await page.waitForURL(/kappa10=3e-5/);
  const again = await open(browser, new URL(page.url()).hash);
  assert.equal(await again.locator("#spectrum .pinned").count(), 1);
  assert.equal(await again.inputValue("#number-kappa10"), "3e-5");
  assert.equal(await again.innerHTML("#spectrum"), await page.innerHTML("#spectrum"));
});

test("a damaged link gets a message, in which its text stays text", async () => {
  const markup = "<img>";
  for (const hash of [
    `#r=${markup}`,
    `#r=0.1&${markup}=1`,
    `#r=0.1&detectors=${markup}`,
    `#r=0.1&pin=r%3D${markup}`,
  ]) {
    const page = await open(browser, hash);
    assert.match(await page.textContent("#link-notice"), /damaged.*<img>/);
    assert.equal(await page.locator("img").count(), 0);
    await page.close();
  }
});

test("a point without a spectrum says why, and leaves no old number standing", async () => {
  const page = await open(browser);
  for (const [name, text, reason] of [
    ["kappa10", "100", /rejected/],
    ["kappa10", "1,5", /"1,5"/],
  ]) {
    await page.fill(`#number-${name}`, text);
    assert.match(await page.textContent("#status"), reason);
    assert.equal(await page.textContent("#snr-lisa"), "–");
    assert.ok(await page.isDisabled("#csv"));
  }
  assert.match(await (await open(browser, "#r=1e-9&cr=1&T_re=1e16")).textContent("#status"), /invalid/);
  assert.match(
    await (await open(browser, "#r=1e-10&n_t=2&T_re=1&DN_re=30")).textContent("#status"),
    /Saturated/,
  );
});

test("the pointer and the arrow keys read values", async () => {
  const page = await open(browser);
  await page.hover("#spectrum");
  assert.match(await page.textContent("#spectrum-readout"), /f = .* Hz/);
  await page.press("#history", "End");
  assert.match(await page.textContent("#history-readout"), /N = 0.0.*w = −0.6/);
});

test("the figure is exported on white with its own styles, and a phone needs no sideways scrolling", async () => {
  const page = await open(browser, "", { colorScheme: "dark", viewport: { width: 360, height: 740 } });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  const stroke = await page.evaluate(
    (text) =>
      new DOMParser().parseFromString(text, "image/svg+xml").querySelector(".curve").getAttribute("stroke"),
    await exported(page, "#svg"),
  );
  assert.equal(stroke, "rgb(23, 69, 158)");
});

test("beside induced waves the vacuum's curve keeps both its ends", async () => {
  const peak = "scalar=lognormal&A_zeta=0.004&f_peak=1e-7&width=0.5";
  const page = await open(browser, `#r=0.01&cr=1&T_re=1e6&kappa10=1e-6&${peak}`);
  const rows = (await exported(page, "#csv")).split("\n").filter((line) => /^-?\d/.test(line));
  const { log10_omega_gw } = await program(page, "solve");
  for (const end of [0, -2])
    assert.ok(Math.abs(rows.at(end).split(",")[1] - log10_omega_gw.at(end)) < 1e-4, rows.at(end));
});
