import assert from "node:assert/strict";
import { mkdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertShows, cells, folder, read, run, TYPED, visit, write } from "./support.js";

run("example", "demo");
write("demo/case.toml", read("demo/case.toml").replace('"WG1"', `"${TYPED}"`).replace("33 buses", TYPED));
run("clear", "demo/case.toml", "--set", "retailer.VG2.min_revenue=5000", "--out", "out");
const result = JSON.parse(read("out/result.json"));

async function assertBusShown(page, cleared, k, t) {
  await page.selectOption("#chosen-bus", { index: k });
  await page.fill("#period", String(t));
  const [shown, bus] = [Object.fromEntries(await cells(page, "#details")), cleared.buses[k]];
  for (const part of ["Energy", "Loss", "Congestion", "Voltage"])
    assertShows(shown[part], bus[`dlmp_${part.toLowerCase()}`][t]);
  assertShows(shown.Price, bus.dlmp[t]);
  if (shown["Voltage (pu)"]) assertShows(shown["Voltage (pu)"], bus.v_pu[t]);
}

test("the report shows the numbers of result.json, and typed names as text", () =>
  visit("out/report.html", async (page) => {
    assert.ok((await page.textContent("h1")).startsWith(TYPED));
    assertShows(await page.locator(".figures dd").first().textContent(), result.objective.total);
    assert.match(await page.textContent("main"), /VG2.*out of the money/);
    const retailers = await cells(page, "#retailers");
    assert.equal(retailers.length, 8);
    result.retailers.forEach((retailer, i) => {
      assert.equal(retailers[i][0], retailer.name);
      ["energy_mwh", "available_mwh", "revenue", "required_revenue"].forEach((key, k) =>
        assertShows(retailers[i][3 + k], retailer[key]),
      );
    });
    const settlement = Object.fromEntries(await cells(page, "#settlement"));
    assertShows(settlement["Loads pay"], result.settlement.loads_pay);
    assertShows(settlement["Retailers receive"], result.settlement.retailers_receive);
    await assertBusShown(page, result, 17, 19);
    await assertBusShown(page, result, 32, 12);
    assertShows(
      Object.fromEntries(await cells(page, "#details"))["Inflow (MW)"],
      result.lines.find((line) => line.to === "33").p_mw[12],
    );

    await page.selectOption("#chosen-retailer", "VG1");
    const legend = await page.locator("#retailer figure").last().locator(".u-value").allTextContents();
    assertShows(legend[1], result.retailers[3].p_mw[12]);
  }));

test("the slider, the colouring and a click change the picture", () =>
  visit("out/report.html", async (page) => {
    const picture = async () => (await page.locator(".map svg").screenshot()).toString("base64");
    await page.fill("#period", "3");
    const night = await picture();
    await page.fill("#period", "12");
    const noon = await picture();
    await page.selectOption("#quantity", "voltage");
    assert.equal(new Set([night, noon, await picture()]).size, 3);
    await page.locator(".dots circle").nth(24).click({ force: true });
    assert.equal(await page.locator("#details h3").first().textContent(), "Bus 25 at 12:00");
  }));

test("the public copy has the prices and no offer", () =>
  visit("out/public/report.html", async (page) => {
    await assertBusShown(page, result, 17, 19);
    const data = JSON.parse(await page.textContent("#data"));
    assert.deepEqual(data.retailers, []);
    assert.deepEqual(Object.keys(data.buses[5]), ["id", "name", "parent", "dlmp", "loss", "congestion", "voltage"]);
    assert.doesNotMatch(read("out/public/report.html"), /VG2|5,?000\.00/);
  }));

test("compare and power have pages", async () => {
  run("compare", "demo/case.toml", "--out", "out");
  run("power", "demo/case.toml", "--owner", "VG1", "--weight", "1", "--out", "out");
  await visit("out/compare.html", async (page) => {
    const rows = await cells(page, "#totals");
    JSON.parse(read("out/compare.json")).patterns.forEach((pattern, k) => assertShows(rows[k][1], pattern.total));
  });
  await visit("out/power.html", async (page) => {
    const rows = await cells(page, "#owners");
    JSON.parse(read("out/power.json")).owners.forEach((owner, k) => assertShows(rows[k][5], owner.profit));
  });
});

test("1,200 buses over 96 periods stay under 10 MB", async () => {
  mkdirSync(join(folder, "large"));
  const ids = Array.from({ length: 1199 }, (_, k) => k + 1);
  const day = (value) => `[${Array.from({ length: 96 }, (_, t) => value(Math.sin(t / 15)))}]`;
  write("large/buses.csv", `bus,kv,substation,p_mw\n0,20,yes,0\n${ids.map((k) => `${k},20,no,0.004\n`).join("")}`);
  write("large/lines.csv", `from,to,r_ohm,x_ohm\n${ids.map((k) => `${Math.floor(0.6 * k)},${k},0.4,0.3\n`).join("")}`);
  write(
    "large.toml",
    `format = 1\nnetwork.file = "large"\nseries.step_minutes = 15\nsubstation.price = ${day((x) => 100 + 50 * x)}\nload.scale = ${day((x) => 1 + 0.3 * x)}\n`,
  );
  run("clear", "large.toml", "--out", "large-out");
  assert.ok(statSync(join(folder, "large-out/report.html")).size < 10e6);
  await visit("large-out/report.html", async (page) => {
    assert.equal(await page.locator(".dots circle").count(), 1200);
    await assertBusShown(page, JSON.parse(read("large-out/result.json")), 1100, 70);
  });
});

test("an unbalanced feeder's report shows one phase, or the spread between them", () => {
  run("example", "unbalanced", "valley");
  run("clear", "valley/case.toml", "--set", "network.taps=fixed", "--set", "network.v_max_pu=1.08", "--out", "phases");
  const cleared = JSON.parse(read("phases/result.json"));
  const terminal = cleared.buses.findIndex(({ id }) => id === "school.3");
  return visit("phases/report.html", async (page) => {
    await assertBusShown(page, cleared, terminal, 12);
    await page.getByText("Price (USD/MWh), phase 3").first().waitFor();
    await page.getByText("Bus school: the price of each phase").first().waitFor();
    await page.getByLabel("Phase").first().selectOption("spread");
    await page.getByText("Price (USD/MWh), spread between phases").first().waitFor();
  });
});
