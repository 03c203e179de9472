import { extent, fixed, html } from "./elements.js";
import { busLabel } from "./feeder_map.js";
import { priceParts } from "./traces.js";

const MOST_LIMITS_LISTED = 6;

/** @param {string} label @param {string} value */
function detailRow(label, value, style = "") {
  return html("tr", { class: style }, html("td", {}, label), html("td", { class: "number" }, value));
}

/** @param {MarketReport} report @param {Bus} bus @param {number} t */
function busTable(report, bus, t) {
  const rows = priceParts(report, bus).map(({ label, values, mark }) =>
    detailRow(label, fixed(values[t] ?? 0, 2), mark === "steps" ? "sum" : ""),
  );
  if (bus.vPu) rows.push(detailRow("Voltage (pu)", fixed(bus.vPu[t], 4)));
  if (bus.inflowMw && bus.parent >= 0) rows.push(detailRow("Inflow (MW)", fixed(bus.inflowMw[t] ?? 0, 4)));
  if (bus.loadingPercent) rows.push(detailRow("Its line's loading (%)", fixed(bus.loadingPercent[t] ?? 0, 1)));
  return html("table", {}, html("tr", {}, html("th", { colspan: 2 }, report.priceTitle)), ...rows);
}

/** The period's dearest and cheapest bus, as buttons. @param {MarketReport} report @param {number} t @param {(bus: number) => void} onPick */
function priceExtremes(report, t, onPick) {
  const prices = report.buses.map((bus) => bus.dlmp[t] ?? 0);
  const [lowest, highest] = extent(prices);
  if (fixed(lowest, 2) === fixed(highest, 2)) return [html("p", {}, "All buses have this price.")];
  const line = (/** @type {string} */ word, /** @type {number} */ price) => {
    const bus = prices.indexOf(price);
    const button = html("button", { class: "link" }, busLabel(report.buses[bus]));
    button.addEventListener("click", () => onPick(bus));
    return html("p", { class: word.toLowerCase() }, `${word}: `, button, `, ${fixed(price, 2)}`);
  };
  return [line("Dearest", highest), line("Cheapest", lowest)];
}

/** What stands beside the map. @param {MarketReport} report @param {View} view @param {(bus: number) => void} onPick */
export function periodDetails(report, { bus, period }, onPick) {
  const when = `${report.periodTitle === "Period" ? "in period" : "at"} ${report.periods[period]}`;
  // A line's limit may bind at both its ends.
  const binding = [...new Set(report.limits.filter((limit) => limit.period === period).map((limit) => limit.text))];
  const more = binding.length - MOST_LIMITS_LISTED;
  const listed = [...binding.slice(0, MOST_LIMITS_LISTED), ...(more > 0 ? [`and ${more} more`] : [])];
  return [
    html("h3", {}, `${busLabel(report.buses[bus])} ${when}`),
    busTable(report, report.buses[bus], period),
    ...priceExtremes(report, period, onPick),
    html("h3", {}, `${binding.length > 0 ? "Limits that bind" : "No limit binds"} ${when}`),
    html("ul", {}, ...listed.map((text) => html("li", {}, text))),
  ];
}
