import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, open } from "./browser.js";

const browser = await launch();
after(() => browser.close());

/** The share of a line's width that lies inside the spectrum's frame. */
function shareInFrame(page, selector) {
  return page.locator(`#spectrum ${selector}`).evaluate((path) => {
    const { y, height } = document.querySelector("#spectrum .frame").getBBox();
    const points = path
      .getAttribute("d")
      .slice(1)
      .split("L")
      .map((point) => point.split(",").map(Number));
    const widths = points
      .slice(1)
      .map(([x, at], index) => (at >= y && at <= y + height ? x - points[index][0] : 0));
    return widths.reduce((sum, width) => sum + width) / (points.at(-1)[0] - points[0][0]);
  });
}

test("a faint curve is in the frame, pinned or not, and one that leaves it is said to", async () => {
  const page = await open(browser);
  await page.click("text=Standard history");
  await page.fill("#number-r", "1e-7");
  assert.ok((await shareInFrame(page, ".curve")) > 0.99);
  await page.click("#pin");
  await page.fill("#number-r", "0.03");
  assert.ok((await shareInFrame(page, ".pinned")) > 0.99);
  assert.equal(await page.textContent(".hint"), "");
  await page.fill("#number-n_t", "-1");
  assert.ok((await shareInFrame(page, ".curve")) > 0.69);
  assert.match(await page.textContent(".hint"), /below.the.frame/);
});

test("on a laptop the spectrum and the verdicts stay in view while the lowest slider moves", async () => {
  for (const viewport of [
    { width: 1366, height: 650 },
    { width: 1024, height: 680 },
  ]) {
    const page = await open(browser, "", { viewport });
    await page.click("text=The late universe");
    await page.locator("[type=range]").last().click();
    await page.mouse.wheel(0, 2000);
    await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 200)));
    for (const selector of ["#spectrum", "#bounds", "[type=range] >> nth=-1"]) {
      const { y, height } = await page.locator(selector).boundingBox();
      assert.ok(y >= 0 && y + height <= viewport.height, `${selector} from ${y} at ${viewport.width}`);
    }
  }
});

test("on a phone no cell, field or pin's label is cut off or printed over another", async () => {
  const point = "r=3.96e-5&n_t=1.01&T_re=0.175&DN_re=39.4&kappa10=1.42";
  for (const hash of [point, "r=0.03&n_t=0.4&T_re=1e9&DN_re=30&A_s=2.1234567e-9"]) {
    const pin = encodeURIComponent(`${point}&w_stiff=0.9`);
    const page = await open(browser, `#${hash}&pin=${pin}`, { viewport: { width: 360, height: 740 } });
    const cutOff = await page.evaluate(() => {
      for (const section of document.querySelectorAll("details")) section.open = true;
      const all = [...document.querySelectorAll("html, .card, td, th, [type=text], .chip, .chip > span")];
      return all
        .filter((one) => one.scrollWidth > one.clientWidth + 1)
        .map((one) => one.id || one.outerHTML.slice(0, 80));
    });
    assert.deepEqual(cutOff, []);
    const [caption, frame] = await Promise.all(
      ['text:has-text("foregrounds")', ".frame"].map((one) => page.locator(`#spectrum ${one}`).boundingBox()),
    );
    assert.ok(caption.x + caption.width <= frame.x + frame.width);
    assert.match(await page.textContent(".chip b"), hash === point ? /^w_stiff=0.9 $/ : /n_t=1.01/);
  }
});
