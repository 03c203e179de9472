// The pages can be read and worked on a phone, on a desktop and on paper.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertShows, cells, read, run, visit, write } from "./support.js";

const PHONE = 390;
const A4_WITHIN_MARGINS = 703;
const LONG_NAME = "Windparkgenossenschaft_Oberes_Muehlental_und_Umgebung_eG";
const PAGES = ["report.html", "public/report.html", "compare.html", "power.html", "study.html"];

run("example", "mixed", "demo");
write("demo/case.toml", read("demo/case.toml").replace('"WG1"', `"${LONG_NAME}"`));
const CASE = ["demo/case.toml", "--set", "series.timezone=Europe/Berlin", "--out", "out"];
run("clear", ...CASE);
run("compare", ...CASE);
run("power", ...CASE, "--most-owners", "1", "--weight", "1");
const SWEEPS = ["load.scale*=0.8,0.9,1", "bids=lowest,highest,interval", `retailer.${LONG_NAME}.min_revenue*=1`];
run("study", ...CASE, ...SWEEPS.flatMap((sweep) => ["--sweep", sweep]));
const result = JSON.parse(read("out/result.json"));

/** @typedef {import("./support.js").Page} Page */

/** The elements that reach past the page, or past a figure that would cut them off. @param {Page} page @param {string} selector */
const cutOff = (page, selector) =>
  page.locator(selector).evaluateAll((elements) =>
    elements
      .filter((element) => {
        const frame = element.parentElement.closest("figure") ?? document.documentElement;
        const [own, outer] = [element.getBoundingClientRect(), frame.getBoundingClientRect()];
        return own.width > 0 && (own.right > outer.right + 1 || own.left < outer.left - 1);
      })
      .map((element) => element.outerHTML.slice(0, 80)),
  );

test("every page fits a phone, with time zones in its stamps", async () => {
  assert.match(result.periods[0], /\+02:00$/);
  for (const name of PAGES) {
    const fits = async (/** @type {Page} */ page) => {
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE, name);
      assert.deepEqual(await cutOff(page, "canvas, svg, .bars .number, .controls *, .zoom, .table"), [], name);
    };
    await visit(`out/${name}`, fits, PHONE);
  }
});

test("the public page opens on the price, and its tables need no scrolling sideways", () =>
  visit(
    "out/public/report.html",
    async (page) => {
      assert.match(await page.textContent("header"), /times in UTC\+02:00/);
      assert.equal(await page.locator(".figures dt").first().textContent(), "Average price");
      const loadMwh = result.buses.flatMap((bus) => bus.load_mw).reduce((sum, mw) => sum + mw);
      assertShows(await page.locator(".figures dd").first().textContent(), result.settlement.loads_pay / loadMwh);
      const chart = await page.locator("figure").first().boundingBox();
      assert.ok(chart.y < 700, "the chart of prices starts on the first screen");
      assert.doesNotMatch(await page.locator("main").innerText(), /DLMP|cone|relaxation|_mw|_pu/);
      assert.deepEqual(await cutOff(page, "table"), []);
    },
    PHONE,
  ));

test("printing from any window loses nothing", async () => {
  for (const name of PAGES) {
    const drawnWidths = new Set();
    for (const width of [PHONE, 900, 1600]) {
      const prints = async (/** @type {Page} */ page) => {
        await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
        await page.emulateMedia({ media: "print" });
        await page.setViewportSize({ width: A4_WITHIN_MARGINS, height: 1000 });
        assert.deepEqual(await cutOff(page, "canvas, svg, table, figure, .bars .number"), [], `${name} from ${width}`);
        const hidden = await page
          .locator(".table")
          .evaluateAll((frames) => frames.filter((frame) => frame.scrollHeight > frame.clientHeight + 1).length);
        assert.equal(hidden, 0);
        drawnWidths.add(String(await page.locator("canvas").evaluateAll((all) => all.map((canvas) => canvas.width))));
      };
      await visit(`out/${name}`, prints, width);
    }
    assert.equal(drawnWidths.size, 1, `${name} is drawn alike from every window`);
  }
});

test("after a real print the charts fit the window again", () =>
  visit(
    "out/report.html",
    async (page) => {
      const widths = () => page.locator("canvas").evaluateAll((all) => all.map((canvas) => canvas.width));
      const before = await widths();
      await page.pdf();
      await page.waitForFunction((width) => document.querySelector("canvas").width === width, before[0]);
      assert.deepEqual(await widths(), before);
    },
    900,
  ));

test("tables sort by number and by text, and filter", () =>
  visit("out/report.html", async (page) => {
    const names = async () => (await cells(page, "#retailers")).map((row) => row[0]);
    const byRevenue = result.retailers.toSorted((a, b) => a.revenue - b.revenue).map((retailer) => retailer.name);
    await page.click("#retailers th:has-text('Earns') button");
    assert.deepEqual(await names(), byRevenue);
    await page.click("#retailers th:has-text('Earns') button");
    assert.equal((await names())[0], byRevenue.at(-1));
    await page.click("#buses th button");
    const buses = (await cells(page, "#buses")).map((row) => row[0]);
    assert.deepEqual(buses.slice(8, 11), ["9", "10", "11"]);
    await page.fill(".filter:has(+ #retailers) input", "WIND");
    assert.deepEqual((await names()).toSorted(), ["WG2", "WG3", LONG_NAME]);
    assert.match(await page.textContent(".filter:has(+ #retailers) output"), /^3 of 8 rows/);
  }));

test("every bar has its name, its value and a length to match, even on a phone", () =>
  visit(
    "out/report.html",
    async (page) => {
      const rows = await page.locator(".bars dl > div").evaluateAll((all) =>
        all.map((row) => ({
          name: row.querySelector("dt").innerText,
          earns: row.querySelector(".number").innerText,
          length: row.querySelector("i").getBoundingClientRect().width,
        })),
      );
      assert.equal(rows.length, result.retailers.length);
      const amounts = result.retailers.map((r) => (r.admitted ? r.revenue : r.forgone_revenue));
      result.retailers.forEach((retailer, i) => {
        assert.ok(rows[i].name.startsWith(retailer.name));
        assert.ok(Math.abs(Number(rows[i].earns) - amounts[i]) < 0.01, "within the ledger's cent");
        assert.ok(Math.abs(rows[i].length / rows[0].length - amounts[i] / amounts[0]) < 0.01);
      });
    },
    PHONE,
  ));
