// Takes a participant and the operator through a day of the demo. With SCREENSHOTS=FOLDER, it keeps a picture of each page.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { TYPED, browser, cells, folder, read, run } from "./support.js";

/** @typedef {import("playwright-core").Page} Page */

const WIDTHS = { desktop: 1200, phone: 375 };

/** Returns the address, and a demo's sign-in links by name. @param {string[]} words */
async function serve(...words) {
  const server = spawn(process.env.FEEDERMARKET, ["serve", ...words, "--listen", "127.0.0.1:0"], {
    cwd: folder,
    stdio: ["ignore", "pipe", "ignore"],
  });
  after(() => server.kill());
  const links = {};
  for await (const line of createInterface(server.stdout)) {
    const [, name, address] = line.match(/^\s*(.*?)\s+(http:\S+)$/) ?? [];
    if (name === "listening on") return { address, links };
    links[name] = address;
  }
  throw new Error("the service did not start");
}

/** A browser of its own, in which a script's error or a breach of the policy fails the test. @param {string} address */
async function open(address) {
  const page = await browser.newPage({ timezoneId: "America/Denver" });
  const trouble = [];
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (message) => message.text().includes("status of 4") || trouble.push(message.text()));
  after(() => assert.deepEqual(trouble, []));
  await page.goto(address);
  return page;
}

/** Waits for a text, then requires that the page fits each width. @param {Page} page @param {string} name @param {string} text */
async function look(page, name, text) {
  await page.getByText(text).first().waitFor();
  await page.waitForFunction(() => !document.querySelector("figure:not([hidden]):not(:has(canvas))"));
  for (const [device, width] of Object.entries(WIDTHS)) {
    await page.setViewportSize({ width, height: 800 });
    await page.waitForFunction(() => document.documentElement.scrollWidth <= innerWidth);
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${device}.png`), fullPage: true });
  }
  assert.equal(await page.locator("img").count(), 0);
}

/** @param {Page} page @param {string} name */
const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();
/** @param {Page} page @param {string} name */
const follow = (page, name) => page.getByRole("link", { name, exact: true }).first().click();
/** @param {string} header @param {(hour: number) => string} row */
const hourly = (header, row) =>
  [header, ...Array.from({ length: 24 }, (_, hour) => `${hour}:00\t${row(hour)}`)].join("\n");

test("a participant and the operator go through a day", async () => {
  const { address, links } = await serve("demo-market", "--demo");
  const wind = await open(links["Ridge Wind"]);
  await look(wind, "front-participant", "Time left");
  assert.ok(!wind.url().includes("sign-in"));
  const date = await wind.locator(".figures a").textContent();
  await follow(wind, "Make an offer");
  await look(wind, "offer-empty", "No offer is in force");

  await press(wind, "Copy its offer");
  await wind.getByText("Copied into the form").waitFor();
  await wind.getByText("Start from a spreadsheet").click();
  await wind.getByLabel("Paste the cells").fill(hourly("time\tavailability", (hour) => (hour === 5 ? "50" : "0,5")));
  await press(wind, "Read the table");
  await wind.getByText("Read availability into the form").waitFor();
  await wind.getByLabel("Least revenue", { exact: true }).fill("1,200");
  await wind.keyboard.press("Enter");
  await wind.getByText("with a point for decimals").waitFor();
  await wind.keyboard.press("Control+A");
  await wind.keyboard.type("300\n");
  await look(wind, "offer-fault", "availability is 50");
  assert.equal(await wind.locator(":focus").getAttribute("aria-label"), "Availability at 05:00");
  assert.ok(await wind.getByText("not submitted yet").isVisible());
  await wind.keyboard.press("Control+A");
  await wind.keyboard.type("0.5\n");
  await look(wind, "offer-full", "This offer is in force");
  assert.ok(await wind.getByText("not submitted yet").isHidden());
  assert.equal(await wind.locator("figure canvas").count(), 2);
  const [download] = await Promise.all([wind.waitForEvent("download"), follow(wind, "Download the signed receipt")]);
  await download.saveAs(join(folder, "receipt.json"));
  assert.deepEqual(JSON.parse(read("receipt.json")).offer.availability, new Array(24).fill(0.5));
  const { public_key: key } = await (await fetch(`${address}/api/v1/market`)).json();
  assert.match(String(run("receipt", "receipt.json", "--key", key)), /The receipt holds/);
  await press(wind, "Leave the form's values as the standing offer");
  await wind.getByText("Left on").waitFor();
  await follow(wind, "Back to the day");

  const operator = await open(links["The operator"]);
  await look(operator, "front-operator", "Open a day");
  await follow(operator, date);
  await operator.getByText("Read the price from a file").click();
  const prices = Buffer.from(hourly("time\tprice", (hour) => `${40 + hour}`));
  await operator
    .getByLabel("Or choose a file")
    .setInputFiles({ name: "prices.csv", mimeType: "text/csv", buffer: prices });
  await operator.getByText("Read the price into the form").waitFor();
  await press(operator, "Save the terms");
  await look(operator, "day-open-operator", "Saved.");
  assert.equal(await operator.getByText("6 of 6 assets have an offer").count(), 1);
  await press(operator, "Close the gate now");
  await operator.getByText("Read meter readings from a table").click();
  await operator.getByLabel("Paste the cells").fill(hourly("time\tWind", () => "0.7"));
  await press(operator, "Read the table");
  await press(operator, "Save the readings");
  await look(operator, "day-published-operator", "revision 1");

  await look(wind, "result", "is in the published list of receipts");
  assert.equal(await wind.getByText("18.000 MWh").count(), 1);
  assert.equal(await wind.getByText("Met", { exact: true }).count(), 1);
  await wind.goto(`${address}/#/months/${date.slice(0, 7)}/invoice`);
  await look(wind, "invoice", "Meter reading, revision 1");
  const own = (await cells(wind, "main")).filter(([day]) => day === date).map((row) => row.slice(2, 4));
  assert.deepEqual(own, [
    ["Day-ahead energy", "18.000"],
    ["Imbalance", "-1.200"],
  ]);

  const flexible = await open(links["Valley Flexibility"]);
  await follow(flexible, date);
  await look(flexible, "result-flexible", "Your result: Depot");
  await follow(flexible, "Your offer");
  await look(flexible, "offer-closed", "The gate has closed");
  assert.equal(await flexible.getByLabel("Cost of wear").inputValue(), "2");

  await follow(operator, "Full report");
  await operator.locator("figure canvas").first().waitFor();
  const visitor = await open(`${address}/#/days/${date}`);
  await visitor.getByText("Prices as a table").click();
  await look(visitor, "prices", "Prices through the day");
  assert.equal((await cells(visitor, "details"))[3][2], "43.00");
});

test("a page outlasts the limit on requests, and its countdown goes on", async () => {
  const { address, links } = await serve("busy-market", "--demo");
  const page = await open(address);
  await page.clock.install();
  let refusals = 2;
  await page.route("**/offers/*", (route) => (refusals-- > 0 ? route.fulfill({ status: 429 }) : route.continue()));
  await page.goto(links["Ridge Wind"]);
  await page.getByRole("link", { name: "Make an offer" }).waitFor();
  await page.clock.fastForward("07:00:00");
  await page.getByRole("timer").getByText("Closed").waitFor();
});

test("the operator sets an empty market up, and mends a failed day", async () => {
  run("example", "base", "case");
  const { address } = await serve("empty-market", "--case", "case/case.toml");
  const page = await open(address);
  await look(page, "front-empty", "No day is open");
  await follow(page, "Sign in");
  await look(page, "sign-in", "With the token");
  await page.getByLabel("Token").fill(read("empty-market/operator.token"));
  await page.keyboard.press("Enter");
  await follow(page, "Participants");
  await look(page, "participants-empty", "There are none yet");
  await page.getByLabel("Name").fill(TYPED);
  await page.getByLabel("bus-2", { exact: true }).check();
  await press(page, "Add the participant");
  await page.getByRole("cell", { name: TYPED }).waitFor();
  await look(page, "participants", "shown only this once");
  await follow(page, "Invoice");
  await look(page, "invoice-empty", "nothing to settle");

  await follow(page, "Days");
  await page.getByLabel("Day", { exact: true }).fill("2099-06-18");
  await page.getByLabel("Gate", { exact: true }).fill("2099-06-17T11:30");
  await press(page, "Open the day");
  await look(page, "day-empty", "0 of 1 assets");
  assert.equal(await page.locator(".figures time").textContent(), "2099-06-17 11:30");
  await follow(page, "Days");
  await page.getByLabel("Day", { exact: true }).fill("2099-06-18");
  await page.getByLabel("Gate", { exact: true }).fill("2099-06-17T23:00");
  await press(page, "Open the day");
  await page.getByText("has been opened already").waitFor();

  // The example's load scale is for one day only, so any other fails until the operator gives one.
  const headers = { Authorization: `Bearer ${read("empty-market/operator.token").trim()}` };
  await fetch(`${address}/api/v1/days/2025-01-01`, {
    method: "PUT",
    headers,
    body: '{"gate": "2024-12-31T12:00Z", "price": 30}',
  });
  await page.goto(`${address}/#/days/2025-01-01`);
  await look(page, "day-failed", "give load_scale");
  await page.getByLabel("Load scale", { exact: true }).fill("0.3");
  await press(page, "Save and clear");
  await page.getByText("Full report").waitFor();
  await follow(page, "Record");
  await look(page, "record", "could not clear");
  await press(page, "Sign out");
  await page.getByRole("link", { name: "Sign in" }).waitFor();
});
