// Opens the built page in the machine's Chromium, with no network.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

export const PAGE = new URL("../../../../target/explorer/index.html", import.meta.url).href;

export function launch() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    names.map((name) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!executablePath) throw new Error("install Chromium, or set CHROMIUM to its path");
  return chromium.launch({ executablePath });
}

export async function open(browser, hash = "", options = {}) {
  const page = await browser.newPage({ offline: true, viewport: { width: 1440, height: 1000 }, ...options });
  await page.goto(PAGE + hash);
  await page.waitForSelector("#spectrum .frame");
  return page;
}
