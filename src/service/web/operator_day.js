// The operator's part of a day's page.
import { fixed, html } from "../../present/formats/web/elements.js";
import { apiAddress, ask, path } from "./api.js";
import {
  actions,
  button,
  dayChart,
  field,
  form,
  hint,
  link,
  marketInstant,
  notice,
  perMwh,
  periodLabels,
  section,
  statusArea,
  table,
  timeText,
} from "./parts.js";
import { SeriesForm, byPeriod, tableUpload } from "./series_form.js";

/** @type {FieldSpec[]} */
const MENDING_FIELDS = [
  { key: "uplift_max", label: "Most uplift", hint: "For one retailer, on this day only" },
  { key: "lost_load_price", label: "Price of lost load", hint: "For each MWh cut, on this day only" },
];

/** @param {Day} day @param {SeriesForm} fields */
function priceUpload(day, fields) {
  const [node, column] = [html("input"), html("input")];
  return tableUpload(
    "Read the price from a file",
    "The exchange's own export, or a table with the columns time and price. It may cover more days.",
    async (file) => {
      const query = new URLSearchParams({ node: node.value, column: column.value });
      /** @type {UploadedTable} */
      const read = await ask("POST", `${path`/days/${day.date}/price-table`}?${query}`, file);
      fields.fill(read.values);
      return [read, "Read the price into the form. Check it, then save it."];
    },
    field("Zone or node", node, "If the file has several"),
    field("Column", column, "If it is not named price"),
  );
}

/** @param {Site} site @param {Day} day */
function termsSection(site, day) {
  const labels = periodLabels(day.periods);
  const fields = new SeriesForm(
    [
      { key: "price", label: "Wholesale price", hint: perMwh(site), series: true },
      { key: "load_scale", label: "Load scale", hint: "Times each load without an offer", series: true },
      ...(day.state === "failed" ? MENDING_FIELDS : []),
    ],
    labels,
  );
  const chart = dayChart();
  fields.onChange = () => {
    const { price } = fields.read().values;
    chart.draw("Wholesale price", perMwh(site), labels, [
      { label: "Price", values: byPeriod(price, labels.length), mark: "steps" },
    ]);
    chart.figure.hidden = price === undefined;
  };
  fields.fill(day.terms ?? {});
  const status = statusArea();
  const save = () =>
    fields.submit(async (terms) => {
      fields.fill((await ask("PUT", path`/days/${day.date}`, terms)).terms, true);
      if (day.state !== "open") return site.redraw();
      status.append(notice("good", "Saved."));
    });
  return section(
    "Terms",
    hint(
      day.state === "open"
        ? "Participants see the price only once the day is published."
        : "Once there is a price, the day is cleared and published for good.",
    ),
    priceUpload(day, fields),
    form([fields.node, chart.figure], day.state === "open" ? "Save the terms" : "Save and clear", status, save),
  );
}

/** @param {Site} site @param {Day} day */
function gateSection(site, day) {
  const gate = html("input", { type: "datetime-local", required: "", value: day.gate.slice(0, 16) });
  const status = statusArea();
  const move = () => ask("PUT", path`/days/${day.date}`, { gate: marketInstant(site, gate.value) }).then(site.redraw);
  const close = button("Close the gate now", status, () =>
    ask("POST", path`/days/${day.date}/close`).then(site.redraw),
  );
  const fields = html("div", { class: "fields" }, field("Later gate", gate, site.market.timezone));
  return section(
    "Gate",
    hint(`A gate can be put back, but never brought forward${site.market.demo ? ", except in this demo" : ""}.`),
    form([fields], "Put the gate back", status, move, site.market.demo ? close : ""),
  );
}

/** @param {Site} site @param {Day} day */
function metersSection(site, day) {
  const preview = html("div");
  const status = statusArea();
  const upload = tableUpload(
    "Read meter readings from a table",
    "A column time, and one for each asset, headed by its name, in MW. Give what a retailer or a store supplied, and what a load took.",
    async (file) => {
      preview.replaceChildren();
      /** @type {UploadedTable} */
      const read = await ask("POST", path`/days/${day.date}/meter-table`, file);
      const mwh = (/** @type {number[]} */ values) =>
        (values.reduce((sum, mw) => sum + mw, 0) * site.market.step_minutes) / 60;
      const rows = Object.entries(read.values).map(([name, values]) => [name, fixed(mwh(values), 3)]);
      const save = () => ask("PUT", path`/days/${day.date}/meters`, read.values).then(site.redraw);
      preview.append(form([table(["Asset", "MWh in the day"], rows, [1])], "Save the readings", status, save));
      return [read, "Check the totals below, then save them."];
    },
  );
  return section(
    "Meter readings",
    hint("Without a reading the schedule stands. A correction is kept as a new revision."),
    upload,
    preview,
  );
}

/** @param {Day} day */
async function submissionsSection(day) {
  /** @type {{assets: Submission[]}} */
  const { assets } = await ask("GET", path`/days/${day.date}/submissions`);
  if (assets.length === 0)
    return section("Offers", html("p", {}, "No participant holds an asset. ", link("Add one", "#/participants"), "."));
  const isPublished = day.state === "published";
  const meter = (/** @type {Submission} */ asset) =>
    asset.meter_revision ? `revision ${asset.meter_revision}` : "none";
  const rows = assets.map((asset) => [
    asset.name,
    asset.participant,
    asset.offer,
    isPublished ? meter(asset) : asset.received ? timeText(asset.received) : "",
  ]);
  const count = assets.filter(({ offer }) => offer !== "none").length;
  return section(
    "Offers",
    html("p", {}, `${count} of ${assets.length} assets have an offer.`),
    table(["Asset", "Participant", "Offer", isPublished ? "Meter" : "Received"], rows),
  );
}

/** @param {Site} site @param {Day} day @returns {Promise<Child[]>} */
export async function operatorSections(site, day) {
  const submissions = await submissionsSection(day);
  if (day.state === "open") return [submissions, termsSection(site, day), gateSection(site, day)];
  if (day.state !== "published")
    return day.waiting_for === "clearing" ? [submissions] : [termsSection(site, day), submissions];
  const files = actions(
    link("Full report", apiAddress(path`/days/${day.date}/report`)),
    link("Archive (.zip)", apiAddress(path`/days/${day.date}/archive`)),
  );
  return [files, submissions, metersSection(site, day)];
}
