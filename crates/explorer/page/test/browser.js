// Opens the built page in the machine's Chromium or Firefox, with no network.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium, firefox } from "playwright-core";

export const PAGE = new URL("../../../../target/explorer/index.html", import.meta.url).href;
const PROGRAM = fileURLToPath(new URL("../../../../target/release/sagenet", import.meta.url));

const IN_FIREFOX = process.env.TEST_BROWSER === "firefox";

function pathOf(variable, names) {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    names.map((name) => join(folder, name)),
  );
  const path = process.env[variable] ?? onPath.find((path) => existsSync(path));
  if (!path) throw new Error(`install ${names[0]}, or set ${variable} to its path`);
  return path;
}

export function launch() {
  if (!IN_FIREFOX)
    return chromium.launch({
      executablePath: pathOf("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]),
    });
  // This channel drives a stock Firefox. From 1.65 on, Playwright sends it a command that Firefox 153 lacks.
  return firefox.launch({
    channel: "moz-firefox",
    executablePath: pathOf("FIREFOX", ["firefox-esr", "firefox"]),
  });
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

/** A stock Firefox reports no downloads, so there we read the file that the page offers. */
async function offered(page, button) {
  await page.evaluate(() => {
    const addressOf = URL.createObjectURL;
    URL.createObjectURL = (file) => {
      window.offered = file;
      return addressOf(file);
    };
  });
  await page.click(button);
  return page.evaluate(() => window.offered.text());
}

export async function exported(page, button) {
  if (IN_FIREFOX) return offered(page, button);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFile(await download.path(), "utf8");
}
