import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, open } from "./browser.js";

const browser = await launch();
after(() => browser.close());

test("a fraction and the page's own minus sign are numbers", async () => {
  const page = await open(browser, "#r=0.01");
  await page.fill("#number-w_re", "1/3");
  await page.fill("#number-n_t", "−0.5");
  assert.match(await page.textContent("#shell"), /--n-t -0.5 .*--w-re 0.3333333333333333/);
  assert.equal(await page.inputValue("#slider-n_t"), "60");
});

test("each value that cannot be read is marked, with its message beside it", async () => {
  const page = await open(browser);
  await page.fill("#number-r", "1e-");
  await page.fill("#number-kappa10", "");
  assert.match(await page.textContent("#fault-r"), /"1e-"/);
  assert.equal(await page.locator('[aria-invalid="true"]').count(), 2);
  const [field, message] = [
    await page.locator("#number-r").boundingBox(),
    await page.locator("#fault-r").boundingBox(),
  ];
  assert.ok(Math.abs(message.y - field.y) < 70);
  await page.fill("#number-kappa10", "0");
  await page.fill("#number-r", "-1");
  assert.match(await page.textContent("#fault-r"), /above 0/);
  assert.equal(await page.locator('[aria-invalid="true"]').count(), 1);
});
