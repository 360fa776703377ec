import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, open } from "./browser.js";

const browser = await launch();
after(() => browser.close());

test("a value that cannot be read is marked after a reload, and the rest is kept", async () => {
  const page = await open(browser);
  await page.click("#pin");
  await page.fill("#number-T_re", "500");
  await page.fill("#number-r", "1e-");
  await page.waitForFunction(() => location.hash.includes("r=1e-&"));
  await page.reload();
  await page.waitForSelector('#number-r[aria-invalid="true"]');
  assert.equal(await page.inputValue("#number-T_re"), "500");
  assert.equal(await page.locator("#spectrum .pinned").count(), 1);
});

test("every cut of a copied link gets a message, and a typed link needs no check", async () => {
  const page = await open(browser, "#r=0.01&cr=1&T_re=2000&kappa10=1e-5");
  assert.ok(await page.isHidden("#link-notice"));
  await page.click("#pin");
  await page.check("input.bbo");
  await page.click("#share");
  const silent = await page.evaluate(async () => {
    const [whole, lengths] = [location.hash, []];
    for (let length = 2; length <= whole.length; length += 1) {
      const changed = new Promise((resolve) => addEventListener("hashchange", resolve, { once: true }));
      location.hash = whole.slice(0, length);
      await changed;
      if (document.querySelector("#link-notice").hidden) lengths.push(whole.length - length);
    }
    return lengths;
  });
  assert.deepEqual(silent, [0]);
});

test("pins keep their colours in a link after the first is unpinned", async () => {
  const page = await open(browser);
  for (const r of ["0.02", "0.003", "0.001"]) {
    await page.click("#pin");
    await page.fill("#number-r", r);
  }
  await page.click("#pins button >> nth=0");
  await page.click("#share");
  const again = await open(browser, await page.evaluate(() => location.hash));
  const colours = await again
    .locator("#spectrum .pinned")
    .evaluateAll((all) => all.map((one) => one.classList[1]));
  assert.deepEqual(colours, ["pin-1", "pin-2"]);
});

test("Back after a preset returns to the point before it", async () => {
  const page = await open(browser);
  await page.fill("#number-T_re", "400");
  await page.fill("#number-T_re", "500");
  await page.click("text=Standard history");
  assert.equal(await page.inputValue("#number-T_re"), "1e15");
  await page.evaluate(() => history.back());
  await page.waitForFunction(() => document.querySelector("#number-T_re").value === "500");
});
