import { fixed, html } from "../../present/formats/web/elements.js";
import { apiAddress, ask, path } from "./api.js";
import { actions, button, figures, heading, hint, link, money, notice, statusArea, table } from "./parts.js";

/** @type {Record<string, string>} */
const LINE_NAMES = {
  energy: "Day-ahead energy",
  uplift: "Uplift",
  imbalance: "Imbalance",
  network_tariff: "Network tariff",
};

/** @param {string} month @param {number} count */
function monthAfter(month, count) {
  const date = new Date(`${month}-01T00:00Z`);
  date.setUTCMonth(date.getUTCMonth() + count);
  return date.toISOString().slice(0, 7);
}

/** The operator names the participant. @param {Site} site @param {string} month @param {string} [name] @returns {Promise<Child[]>} */
export async function invoicePage(site, month, name) {
  const routeOf = (/** @type {string} */ other) =>
    (name ? path`/participants/${name}` : "") + path`/months/${other}/invoice`;
  /** @type {Invoice} */
  const invoice = await ask("GET", routeOf(month));
  const rows = invoice.lines.map((line) => [
    html("time", {}, line.date),
    line.asset,
    LINE_NAMES[line.kind],
    fixed(line.energy_mwh, 3),
    fixed(line.amount, 2),
    line.note,
  ]);
  const lines = table(["Day", "Asset", "Kind", "MWh", "Amount", "Basis"], rows, [3, 4]);
  for (const cell of lines.querySelectorAll("td:last-child")) cell.className = "wordy";
  const [before, after] = [monthAfter(month, -1), monthAfter(month, 1)];
  return [
    heading(`Invoice for ${month}`, `${invoice.participant} · ${site.market.name}`),
    actions(
      link(`← ${before}`, `#${routeOf(before)}`),
      link(`${after} →`, `#${routeOf(after)}`),
      link("Download as CSV", apiAddress(`${routeOf(month)}.csv`)),
      button("Print", statusArea(), () => print()),
    ),
    figures([
      [`${invoice.participant} ${invoice.total < 0 ? "pays" : "receives"}`, money(site, Math.abs(invoice.total))],
    ]),
    invoice.unpublished_days.length > 0
      ? notice("", `Not published yet, so not included: ${invoice.unpublished_days.join(", ")}.`)
      : "",
    ...(rows.length > 0
      ? [
          hint(
            "Energy that is supplied and amounts that are received are positive. A new meter reading changes its day's lines.",
          ),
          lines,
        ]
      : [html("p", {}, "There is nothing to settle in this month.")]),
  ];
}
