// Opens the built page in the machine's Chromium, with no network.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const PAGE = new URL("../../../../target/explorer/index.html", import.meta.url).href;
const PROGRAM = fileURLToPath(new URL("../../../../target/release/sagenet", import.meta.url));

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
  await settled(page);
  return page;
}

export async function settled(page) {
  await page.waitForSelector("#working", { state: "hidden", timeout: 120_000 });
}

/** Runs the command line that the page shows. */
export async function program(page, command, ...more) {
  const flags = (await page.textContent("#shell")).split(" ").slice(2);
  return JSON.parse(
    execFileSync(PROGRAM, [command, ...flags, ...more, "--format", "json"], { stdio: "pipe" }),
  );
}

export async function shown(page, selector) {
  return Number((await page.textContent(selector)).replace(" × 10", "e").replaceAll("−", "-"));
}

export async function exported(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFile(await download.path(), "utf8");
}
