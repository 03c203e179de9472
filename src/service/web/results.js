// What a published day shows: its prices to anyone, and to a participant its own result.
import { COLOUR } from "../../present/formats/web/charts.js";
import { fixed, html } from "../../present/formats/web/elements.js";
import { apiAddress, ask, askIfAny, path } from "./api.js";
import {
  KIND_NAMES,
  actions,
  dayChart,
  field,
  figures,
  hint,
  link,
  money,
  notice,
  perMwh,
  periodLabels,
  section,
  table,
} from "./parts.js";

/** @param {Site} site @param {Day} day */
export async function pricesSection(site, day) {
  /** @type {{buses: {id: string, name: string, dlmp: number[]}[]}} */
  const { buses } = await ask("GET", path`/days/${day.date}/prices`);
  const labels = periodLabels(day.periods);
  const wholesale = day.price ?? [];
  const across = (/** @type {(a: number, b: number) => number} */ pick) =>
    labels.map((_label, t) => buses.map((bus) => bus.dlmp[t]).reduce((a, b) => pick(a, b)));
  const [lowest, highest] = [across(Math.min), across(Math.max)];
  const choice = html(
    "select",
    {},
    ...buses.map(({ id, name }) => html("option", {}, name && name !== id ? `${id} (${name})` : id)),
  );
  // On three phases, an asset may name a whole bus, whose terminals are listed as 675.1 and so on.
  const own = site.caller.assets[0]?.bus;
  const ownRow = buses.findIndex(({ id }) => id === own);
  const ownPhase = buses.findIndex(({ id }) => id.startsWith(`${own}.`));
  choice.selectedIndex = ownRow >= 0 ? ownRow : Math.max(0, ownPhase);
  const [chart, numbers] = [dayChart(), html("div")];
  const draw = () => {
    const { id, dlmp } = buses[choice.selectedIndex];
    chart.draw("Prices through the day", perMwh(site), labels, [
      { label: "All buses", values: lowest, upper: highest, mark: "band", colour: COLOUR.sky },
      { label: `Bus ${id}`, values: dlmp, mark: "steps", colour: COLOUR.blue },
      { label: "Wholesale", values: wholesale, mark: "dashed", colour: COLOUR.black },
    ]);
    const rows = labels.map((label, t) => [
      label,
      ...[dlmp, wholesale, lowest, highest].map((series) => fixed(series[t], 2)),
    ]);
    numbers.replaceChildren(table(["Time", `Bus ${id}`, "Wholesale", "Lowest bus", "Highest bus"], rows, [1, 2, 3, 4]));
  };
  choice.addEventListener("change", draw);
  draw();
  return section(
    "Prices",
    actions(field("Bus", choice), link("Public report, with a map", apiAddress(path`/days/${day.date}/public-report`))),
    chart.figure,
    html("details", {}, html("summary", {}, "Prices as a table"), numbers),
  );
}

/** @param {Site} site @param {AssetStatement} own @param {number} energyMwh */
function resultFigures(site, own, energyMwh) {
  /** @type {[string, Child, Child?][]} */
  const items = [
    [
      own.amount < 0 ? "You pay" : "You receive",
      money(site, Math.abs(own.amount)),
      own.uplift ? `Of which uplift: ${money(site, Math.abs(own.uplift))}` : "",
    ],
    [energyMwh < 0 ? "Net energy taken" : "Net energy supplied", `${fixed(Math.abs(energyMwh), 3)} MWh`],
  ];
  if (own.required_revenue === undefined) return figures(items);
  // Both are rounded to cents, so a condition that is met exactly may show as a cent short.
  const isMet = Math.round(100 * (own.required_revenue - own.amount)) <= 1;
  items.push([
    "Your condition needs",
    money(site, own.required_revenue),
    !own.admitted ? "Left out" : isMet ? "Met" : "Not met",
  ]);
  return figures(items);
}

/** @param {Site} site @param {Day} day @param {AssetStatement} own */
async function assetResult(site, day, own) {
  const labels = periodLabels(day.periods);
  const hours = site.market.step_minutes / 60;
  const energyMwh = (own.direction === "takes" ? -hours : hours) * own.p_mw.reduce((sum, value) => sum + value, 0);
  /** @type {Trace[]} */
  const power = [{ label: "Scheduled", values: own.p_mw, mark: "stack", colour: COLOUR.blue }];
  if (own.available_mw)
    power.push({ label: "Available", values: own.available_mw, mark: "dashed", colour: COLOUR.grey });
  if (own.metered_mw) power.push({ label: "Metered", values: own.metered_mw, mark: "steps", colour: COLOUR.vermilion });
  /** @type {Trace[]} */
  const prices = [{ label: `Price at bus ${own.bus}`, values: own.dlmp, mark: "steps", colour: COLOUR.blue }];
  if (own.bid) prices.push({ label: "Your bid, as set", values: own.bid, mark: "dashed", colour: COLOUR.orange });
  const offerRoute = path`/days/${day.date}/offers/${own.name}`;
  const receipt = own.receipt_sha256 ? await askIfAny(offerRoute) : null;
  const listed = day.receipts?.includes(receipt?.sha256) ? "is" : "is not";
  const rows = labels.map((label, t) => [label, fixed(own.p_mw[t], 4), fixed(own.dlmp[t], 2)]);
  return section(
    `Your result: ${own.name}`,
    hint(
      `${KIND_NAMES[own.kind]} at bus ${own.bus}. `,
      ...(receipt ? [link("Your offer", `#${offerRoute}`), ` ${listed} in the published list of receipts.`] : []),
    ),
    own.explanation ? notice("", (own.admitted === false ? "Left out. " : "") + own.explanation) : "",
    resultFigures(site, own, energyMwh),
    html(
      "div",
      { class: "row" },
      dayChart().draw(own.direction === "takes" ? "Power taken" : "Power supplied", "MW", labels, power),
      dayChart().draw("Price", perMwh(site), labels, prices),
    ),
    html("details", {}, html("summary", {}, "Schedule as a table"), table(["Time", "MW", perMwh(site)], rows, [1, 2])),
  );
}

/** @param {Site} site @param {Day} day */
export async function ownResults(site, day) {
  /** @type {{assets: AssetStatement[]}} */
  const { assets } = await ask("GET", path`/days/${day.date}/statement`);
  if (assets.length === 0) return [notice("", "You held no asset at this day's gate.")];
  return Promise.all(assets.map((own) => assetResult(site, day, own)));
}
