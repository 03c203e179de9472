import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const TYPED = "</script><img src=x onerror=console.error(1)>";
export const folder = mkdtempSync(join(tmpdir(), "feedermarket-"));
/** @param {string[]} words */
export const run = (...words) => execFileSync(process.env.FEEDERMARKET, words, { cwd: folder, stdio: "pipe" });
/** @param {string} name */
export const read = (name) => readFileSync(join(folder, name), "utf8");
/** @param {string} name @param {string} text */
export const write = (name, text) => writeFileSync(join(folder, name), text);

export const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** @typedef {import("playwright-core").Page} Page */

/**
 * Hands a page to `use`, then requires that it logged no error and asked for nothing but itself.
 * @param {string} name @param {(page: Page) => Promise<void>} use
 */
export async function visit(name, use, width = 1200) {
  const page = await browser.newPage({ viewport: { width, height: 900 }, offline: true });
  const [address, trouble] = [pathToFileURL(join(folder, name)).href, []];
  page.on("console", (message) => trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("request", (request) => request.url() === address || trouble.push(request.url()));
  await page.goto(address);
  assert.deepEqual(trouble, []);
  await use(page);
  assert.equal(await page.locator("img").count(), 0);
  assert.equal(await page.locator("figure canvas").count(), await page.locator("figure[data-chart]").count());
  assert.deepEqual(trouble, []);
  await page.close();
}

/** The text of the rows that can be seen. @param {Page} page @param {string} selector */
export const cells = (page, selector) =>
  page
    .locator(`${selector} tr:has(td):visible`)
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

/** To the last digit that is shown. @param {string} text @param {number} value */
export function assertShows(text, value) {
  const halfDigit = 0.5 * 10 ** -(text.split(".")[1]?.length ?? 0);
  assert.ok(Math.abs(Number(text.replaceAll(",", "")) - value) <= 1.02 * halfDigit, `${text} is not ${value}`);
}
