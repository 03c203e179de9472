// The pages say only what is true, and answer a reader's questions.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertShows, cells, read, run, visit } from "./support.js";
import { writeValley } from "./valley.js";

writeValley();
const DAY = ["valley.toml", "--date", "2025-06-18"];
run("clear", ...DAY, "--out", "day");
const result = JSON.parse(read("day/result.json"));

/** @param {import("./support.js").Page} page */
const words = (page) => page.locator("main").innerText();
/** @param {number[]} values */
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

test("a retailer that is left out is told the real rule", () =>
  visit("day/report.html", async (page) => {
    const [sun, mill] = [result.retailers[1], result.buses[2]];
    const everything = 6 * 4 * mean(sun.available_mw.map((mw, t) => mw * mill.dlmp[t]));
    assert.ok(everything > 500, "selling everything would have met the condition");
    const [, earns] =
      /Sun was left out: out of the money.*covers its lowest bid would earn ([\d.]+) EUR.*ask 500.00/.exec(
        await words(page),
      );
    assertShows(earns, sun.forgone_revenue);
  }));

test("it says for whom a bid was lifted, when a limit binds, and which bus is dearest", () =>
  visit("day/report.html", async (page) => {
    const text = await words(page);
    assert.match(text, /To meet the condition of Wind, the bid of Wind was lifted from 00:00 to 06:00\./);
    const [lift] = await cells(page, "#lifts");
    assert.deepEqual(lift.slice(0, 4), ["Wind", "Wind", "from 00:00 to 06:00", "25.00"]);
    assertShows(lift[4], result.retailers[0].bid[0]);
    assert.match(text, /The apparent power limit of line farm-ridge \(2 MVA\) binds from 00:00 to 06:00\./);
    const [, dearest, cheapest] = /dearest is bus mill, at ([\d.]+) .* cheapest is bus ridge, at ([\d.]+)\./.exec(text);
    assertShows(dearest, mean(result.buses[2].dlmp));
    assertShows(cheapest, mean(result.buses[4].dlmp));
    await page.click("#details .dearest button");
    assert.equal(await page.locator("#details h3").first().textContent(), "Bus mill at 00:00");
  }));

test("each line's loading is in a table and on the map", () =>
  visit("day/report.html", async (page) => {
    const rows = await cells(page, "#lines");
    assert.deepEqual([rows[0][0], rows[0][4]], ["farm-ridge", "100.0%"]);
    assertShows(
      rows.find(([name]) => name === "town-farm")[4].replace("%", ""),
      Math.max(...result.lines[2].loading_percent),
    );
    assert.deepEqual([rows[3][0], rows[3][4]], ["town-mill", ""]);
    await page.selectOption("#quantity", "line loading");
    const strokes = await page.locator(".lines path").evaluateAll((paths) => paths.map((path) => path.style.stroke));
    assert.equal(strokes[2], "");
    assert.equal(strokes[4], "rgb(253, 231, 37)");
  }));

test("the chosen retailer is marked in its table, even a sorted one, and on the map", () =>
  visit("day/report.html", async (page) => {
    await page.click("#retailers th button");
    await page.click("#retailers tbody tr:first-child");
    assert.equal(await page.textContent("#retailers [aria-current] td"), "Sun");
    assert.equal(await page.textContent(".map .marked"), "Sun");
    const mark = await page.locator(".map path.retailer").boundingBox();
    const mill = await page.locator(".dots circle").nth(2).boundingBox();
    assert.ok(Math.abs(mark.x + mark.width / 2 - (mill.x + mill.width / 2)) < 1);
    assert.ok(Math.abs(mark.y + mark.height / 2 - (mill.y + mill.height / 2)) < 1);
  }));

test("a run with fixed bids or overrides says so, and shows the public no offer", async () => {
  run("clear", ...DAY, "--bids", "highest", "--set", "retailer.Sun.bid_min=44.5", "--out", "what-if");
  await visit("day/report.html", async (page) => assert.equal(await page.locator(".notice").count(), 0));
  await visit("what-if/report.html", async (page) =>
    assert.match(await page.textContent(".notice"), /--bids highest.*--set retailer.Sun.bid_min=44.5/),
  );
  await visit("what-if/public/report.html", async (page) =>
    assert.match(await page.textContent(".notice"), /--bids highest.*overrides 1 setting/),
  );
  assert.doesNotMatch(read("what-if/public/report.html"), /retailer\.Sun/);
});

test("uplift is on both copies, and only the operator's names who gets it", async () => {
  run("clear", ...DAY, "--set", "retailer.Sun.admission=always", "--set", "market.uplift_max=inf", "--out", "uplift");
  const { uplift } = JSON.parse(read("uplift/result.json")).settlement;
  assert.ok(uplift > 0);
  for (const copy of ["report.html", "public/report.html"]) {
    await visit(`uplift/${copy}`, async (page) => {
      assertShows(Object.fromEntries(await cells(page, "#settlement"))["Uplift to retailers, on top"], uplift);
      assert.equal(/Uplift of .*Sun \d/.test(await words(page)), copy === "report.html");
    });
  }
});

test("the power page says who was tried, and claims no gain of zero where none was sought", async () => {
  const figures = async (/** @type {import("./support.js").Page} */ page) =>
    (await page.locator(".figures").innerText()).replaceAll("\n", " ");
  run("power", ...DAY, "--most-owners", "0", "--out", "none");
  await visit("none/power.html", async (page) =>
    assert.match(await figures(page), /Owners tried 0 of 2 .*Largest gain found not sought/),
  );
  run("power", ...DAY, "--owner", "Wind", "--out", "one");
  await visit("one/power.html", async (page) => {
    assert.match(await figures(page), /Owners tried 1 of 2/);
    assert.match(await words(page), /Gains were sought only for Wind\./);
  });
});

test("a study reports a limit that binds only in a late scenario", async () => {
  const ratings = "network.line.farm-ridge.s_max_mva=9,8,7,6,5,4,3.9,3.8,3.7,3.6,2";
  run("study", "valley.toml", "--sweep", ratings, "--out", "late");
  await visit("late/study.html", async (page) => {
    assert.match(await words(page), /Network limits bind in scenario 11\./);
    assert.match(await words(page), /draw only the first 9 of the 11 scenarios/);
    const [easing] = await cells(page, "#easings");
    assert.deepEqual(easing.slice(0, 3), ["11", "The apparent power limit of line farm-ridge", "0.2 MVA"]);
    assert.equal((await cells(page, "#retailer-totals")).length, 22);
  });
});

test("a study draws one wholesale price only if its scenarios share it", async () => {
  const wholesaleLines = async (/** @type {string} */ sweep, /** @type {string} */ out) => {
    run("study", "valley.toml", "--sweep", sweep, "--out", out);
    let lines = [];
    await visit(`${out}/study.html`, async (page) => {
      lines = JSON.parse(await page.textContent("#charts")).flatMap((chart) =>
        chart.traces.filter((trace) => /wholesale/.test(chart.title + trace.label)).map((trace) => trace.values[0]),
      );
    });
    return lines;
  };
  assert.deepEqual(await wholesaleLines("load.scale=1,0.9", "shared"), [73.75]);
  assert.deepEqual(await wholesaleLines("substation.price*=1,2", "apart"), [73.75, 147.5]);
});
