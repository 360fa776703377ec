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
