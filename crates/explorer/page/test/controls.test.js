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

test("both ends of every potential's sliders are allowed values", async () => {
  const page = await open(browser, "#r=0.01&T_re=1e9");
  for (const name of ["e-model", "t-model", "monomial", "natural", "hilltop"]) {
    await page.selectOption("#source", name);
    for (const slider of await page.locator("details >> nth=0").locator("[type=range]").all()) {
      for (const key of ["Home", "End"]) {
        await slider.press(key);
        assert.equal(await page.locator('[aria-invalid="true"]').count(), 0, `${name}, ${key}`);
      }
    }
  }
});

test("my values come back with their primordial spectrum, and stay with it", async () => {
  const page = await open(browser, "#r=2e-5&n_t=0.3&DN_re=7&T_re=1e9");
  const before = await page.textContent("#shell");
  await page.selectOption("#source", "t-model");
  await page.fill("#number-alpha", "3");
  await page.selectOption("#source", "e-model");
  assert.equal(await page.inputValue("#number-alpha"), "1");
  await page.selectOption("#source", "consistency");
  await page.selectOption("#source", "t-model");
  assert.equal(await page.inputValue("#number-alpha"), "3");
  await page.selectOption("#source", "power-law");
  assert.equal(await page.textContent("#shell"), before);
});

test("the keyboard reaches the buttons that copy the command and the Python", async () => {
  const page = await open(browser, "", { permissions: ["clipboard-read", "clipboard-write"] });
  await page.focus("#snr input >> nth=-1");
  for (const id of ["shell", "python"]) {
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await page.waitForSelector(`#copy-${id} >> text=Copied`);
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), await page.textContent(`#${id}`));
  }
});
