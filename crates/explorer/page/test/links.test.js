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
