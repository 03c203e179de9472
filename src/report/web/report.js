import { Chart, COLOUR, shortLabels } from "./charts.js";
import { embeddedJson, extent, fixed, html } from "./elements.js";
import { busLabel, FeederMap } from "./feeder_map.js";
import { drawVoltages } from "./heat_map.js";
import { treeOf } from "./layout.js";
import { pageCharts } from "./page.js";

const MOST_LIMITS_LISTED = 6;

/** @type {MarketReport} */
const report = embeddedJson("data");
const tree = treeOf(report.buses);
const times = shortLabels(report.periods);
const timeCharts = pageCharts.filter(({ spec }) => spec.xTitle === "Period").map(({ chart }) => chart);

/** @param {number[] | undefined} series */
const whole = (series) => report.periods.map((_label, t) => series?.[t] ?? 0);

/** The energy part of a bus's price is the DLMP at its root. @param {Bus} bus */
function energyPart(bus) {
  while (bus.parent >= 0) bus = report.buses[bus.parent];
  return bus.dlmp;
}

/** The page opens where the network matters most: at the bus and period furthest from the root's price. @returns {View} */
function openingView() {
  const departures = report.buses.map((bus) =>
    whole(bus.loss).map((loss, t) => Math.abs(loss + (bus.congestion[t] ?? 0) + (bus.voltage[t] ?? 0))),
  );
  const largest = extent(departures.flat())[1];
  const bus = departures.findIndex((row) => row.includes(largest));
  return { bus, period: departures[bus].indexOf(largest), quantity: "dlmp", wholeDay: false };
}

const view = openingView();

/** @param {string} id @param {string[]} labels @param {(index: number) => void} onChange */
function chooser(id, labels, onChange) {
  const select = html("select", { id });
  labels.forEach((label) => select.append(html("option", {}, label)));
  select.addEventListener("change", () => onChange(select.selectedIndex));
  return select;
}

/** A chart over time, added to a row. @param {Element | null | undefined} row */
function chartIn(row) {
  const chart = new Chart(html("figure"));
  row?.append(chart.figure);
  timeCharts.push(chart);
  return chart;
}

/** @param {string} id */
const rowBefore = (id) => document.getElementById(id)?.previousElementSibling;

/** @param {Chart} chart @param {string} title @param {string} yTitle @param {Trace[]} traces */
function drawOverTime(chart, title, yTitle, traces) {
  chart.draw({ title, xTitle: "Period", yTitle, labels: report.periods, traces });
}

/** @param {Bus} bus @returns {Trace[]} */
function priceParts(bus) {
  return [
    { label: "Energy", values: whole(energyPart(bus)), mark: "stack", colour: COLOUR.sky },
    { label: "Loss", values: whole(bus.loss), mark: "stack", colour: COLOUR.orange },
    { label: "Congestion", values: whole(bus.congestion), mark: "stack", colour: COLOUR.vermilion },
    { label: "Voltage", values: whole(bus.voltage), mark: "stack", colour: COLOUR.green },
    { label: "DLMP", values: whole(bus.dlmp), mark: "steps", colour: COLOUR.black },
  ];
}

function busDetails() {
  const [bus, t] = [report.buses[view.bus], view.period];
  const row = (/** @type {string} */ label, /** @type {string} */ value, style = "") =>
    html("tr", { class: style }, html("td", {}, label), html("td", { class: "number" }, value));
  const parts = priceParts(bus).map(({ label, values, mark }) =>
    row(label, fixed(values[t] ?? 0, 2), mark === "steps" ? "sum" : ""),
  );
  const state = bus.vPu ? [row("Voltage (pu)", fixed(bus.vPu[t], 4))] : [];
  if (bus.inflowMw && bus.parent >= 0) state.push(row("Inflow (MW)", fixed(bus.inflowMw[t] ?? 0, 4)));
  const binding = report.limits.filter((limit) => limit.period === t).map((limit) => limit.text);
  const more = binding.length - MOST_LIMITS_LISTED;
  const listed = [...binding.slice(0, MOST_LIMITS_LISTED), ...(more > 0 ? [`and ${more} more`] : [])];
  return [
    html("h3", {}, `${busLabel(bus)} at ${times[t]}`),
    html("table", {}, html("tr", {}, html("th", { colspan: 2 }, report.priceTitle)), ...parts, ...state),
    html("h3", {}, binding.length > 0 ? "Binding limits" : "No limit binds"),
    html("ul", {}, ...listed.map((text) => html("li", {}, text))),
  ];
}

function addRetailerCharts() {
  const row = html("div", { class: "row" });
  const select = chooser(
    "chosen-retailer",
    report.retailers.map((retailer) => retailer.name),
    (index) => show(index),
  );
  document.getElementById("retailer")?.append(html("label", { class: "chooser" }, "Retailer", select), row);
  const [bids, output] = [chartIn(row), chartIn(row)];
  const show = (/** @type {number} */ index) => {
    const retailer = report.retailers[index];
    select.selectedIndex = index;
    /** @type {Trace} */
    const bid = { label: "Bid", values: whole(retailer.bid), mark: "steps", colour: COLOUR.blue };
    drawOverTime(
      bids,
      `${retailer.name}${retailer.admitted ? "" : " (left out)"}: interval, bid and price`,
      report.priceTitle,
      [
        {
          label: "Interval",
          values: whole(retailer.bidMin),
          upper: whole(retailer.bidMax),
          mark: "band",
          colour: COLOUR.sky,
        },
        ...(retailer.admitted ? [bid] : []),
        { label: "DLMP", values: whole(report.buses[retailer.bus].dlmp), mark: "dashed", colour: COLOUR.black },
      ],
    );
    drawOverTime(output, `${retailer.name}: output`, "Power (MW)", [
      { label: "Sold", values: whole(retailer.outputMw), mark: "stack", colour: COLOUR.green },
      { label: "Available", values: whole(retailer.availableMw), mark: "dashed", colour: COLOUR.black },
    ]);
  };
  document
    .querySelectorAll("#retailers tbody tr")
    .forEach((line, index) => line.addEventListener("click", () => show(index)));
  show(0);
}

const slider = html("input", { id: "period", type: "range", min: 0, max: report.periods.length - 1 });
const clock = html("output", { for: "period" });
const busChooser = chooser("chosen-bus", report.buses.map(busLabel), (bus) => update({ bus }));
const map = new FeederMap(report, tree, (bus) => update({ bus }));
const details = html("aside", { id: "details" });
const partsChart = chartIn(rowBefore("parts"));

/** @param {Partial<View>} change */
function update(change) {
  Object.assign(view, change);
  slider.value = String(view.period);
  clock.textContent = report.periods[view.period];
  busChooser.selectedIndex = view.bus;
  map.show(view);
  details.replaceChildren(...busDetails());
  const bus = report.buses[view.bus];
  if ("bus" in change)
    drawOverTime(partsChart, `${busLabel(bus)}: the parts of its price`, report.priceTitle, priceParts(bus));
  for (const chart of timeCharts) chart.mark(view.period);
}

function controls() {
  const quantity = chooser("quantity", ["price", "voltage"], (index) =>
    update({ quantity: index === 0 ? "dlmp" : "vPu" }),
  );
  const wholeDay = html("input", { id: "whole-day", type: "checkbox" });
  wholeDay.addEventListener("change", () => update({ wholeDay: wholeDay.checked }));
  slider.addEventListener("input", () => update({ period: slider.valueAsNumber }));
  return html(
    "div",
    { class: "controls" },
    html("label", { class: "time" }, "Period", slider, clock),
    html("label", {}, "Bus", busChooser),
    report.confidential ? html("label", {}, "Colour by", quantity) : "",
    html("label", {}, wholeDay, "One scale all day"),
  );
}

const feeder = document.getElementById("feeder");
feeder?.append(map.element, details);
feeder?.parentElement?.before(controls());
if (report.retailers.length > 0) addRetailerCharts();
if (report.confidential) drawVoltages(chartIn(rowBefore("voltages")), report, tree.order, (bus) => update({ bus }));
for (const chart of timeCharts) chart.onPick = (period) => update({ period });
update(view);
