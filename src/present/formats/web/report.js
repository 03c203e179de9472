import { Chart } from "./charts.js";
import { periodDetails } from "./details.js";
import { embeddedJson, extent, html } from "./elements.js";
import { busLabel, FeederMap } from "./feeder_map.js";
import { drawVoltages } from "./heat_map.js";
import { treeOf } from "./layout.js";
import { pageCharts } from "./page.js";
import { Phases, SPREAD } from "./phases.js";
import { bidTraces, outputTraces, priceParts } from "./traces.js";

/** @type {MarketReport} */
const report = embeddedJson("data");
const phases = new Phases(report);
const timeCharts = [...pageCharts];

/** The page opens where the network matters most: at the bus and period furthest from the root's price. @returns {View} */
function openingView() {
  const departure = (/** @type {Bus} */ bus, /** @type {number} */ t) =>
    Math.abs((bus.loss[t] ?? 0) + (bus.congestion[t] ?? 0) + (bus.voltage[t] ?? 0));
  const departures = report.buses.map((bus) => report.periods.map((_label, t) => departure(bus, t)));
  const largest = extent(departures.flat())[1];
  const bus = departures.findIndex((row) => row.includes(largest));
  const phase = phases.phaseOf(report.buses[bus]);
  return { bus, period: departures[bus].indexOf(largest), retailer: 0, quantity: "dlmp", wholeDay: false, phase };
}

const view = openingView();
const firstDrawn = phases.drawn(view.phase);
const tree = treeOf(firstDrawn.buses);

/** @param {string} id @param {string[]} labels @param {(index: number) => void} onChange */
function chooser(id, labels, onChange) {
  const select = html("select", { id });
  labels.forEach((label) => select.append(html("option", {}, label)));
  select.addEventListener("change", () => onChange(select.selectedIndex));
  return select;
}

/** A chart over time, added to a row. @param {Element} row */
function chartIn(row) {
  const chart = new Chart(html("figure", { "data-chart": "" }));
  row.append(chart.figure);
  timeCharts.push(chart);
  return chart;
}

/** The row of charts right before a slot, or else a new one in it. @param {string} id */
function rowAt(id) {
  const slot = document.getElementById(id);
  if (slot?.previousElementSibling?.matches(".row")) return slot.previousElementSibling;
  const row = html("div", { class: "row" });
  slot?.append(row);
  return row;
}

/** @param {Chart} chart @param {string} title @param {string} yTitle @param {Trace[]} traces */
function drawOverTime(chart, title, yTitle, traces) {
  chart.draw({ title, xTitle: report.periodTitle, yTitle, labels: report.periods, traces });
}

/** Sets up the retailers' table and charts. Returns what shows one of them there. */
function retailerPanel() {
  const names = report.retailers.map((retailer) => retailer.name);
  const select = chooser("chosen-retailer", names, (retailer) => update({ retailer }));
  const story = html("p", { id: "story" });
  document.getElementById("retailer")?.append(html("label", { class: "chooser" }, "Retailer", select), story);
  const row = rowAt("retailer");
  const [bids, output] = [chartIn(row), chartIn(row)];
  // Taken before any sorting, so they are in the retailers' order.
  const lines = [...document.querySelectorAll("#retailers tbody tr")];
  lines.forEach((line, retailer) => line.addEventListener("click", () => update({ retailer })));
  return (/** @type {number} */ index) => {
    const retailer = report.retailers[index];
    select.selectedIndex = index;
    const place = retailer.meanPrice ? firstDrawn.buses[phases.busOf[retailer.bus]] : report.buses[retailer.bus];
    story.textContent = `${retailer.name}, at ${busLabel(place)}. ${retailer.story}`;
    lines.forEach((line, k) => (line.ariaCurrent = k === index ? "true" : null));
    drawOverTime(bids, `${retailer.name}: interval, bid and price`, report.priceTitle, bidTraces(report, retailer));
    drawOverTime(output, `${retailer.name}: output`, "Power (MW)", outputTraces(report, retailer));
  };
}

const feeder = document.getElementById("feeder") ?? html("div");
const pickBus = (/** @type {number} */ bus) =>
  update({ bus, phase: view.phase === SPREAD ? SPREAD : phases.phaseOf(report.buses[bus]) });
const pickDrawnBus = (/** @type {number} */ bus) => update({ bus: phases.terminalAt(bus, view.phase) });
const phaseChoices = phases.choices();
const phaseChooser = chooser("phase", phaseChoices, (index) =>
  update({ phase: phaseChoices[index], bus: phases.terminalAt(phases.busOf[view.bus], phaseChoices[index]) }),
);
const slider = html("input", { id: "period", type: "range", min: 0, max: report.periods.length - 1 });
const clock = html("output", { for: "period" });
const busChooser = chooser("chosen-bus", report.buses.map(busLabel), pickBus);
const map = new FeederMap(firstDrawn, tree, feeder.clientWidth, pickDrawnBus);
const details = html("aside", { id: "details" });
const partsChart = chartIn(rowAt("parts"));
const phasesChart = report.unbalanced ? chartIn(rowAt("parts")) : undefined;
const voltagesChart = report.confidential ? chartIn(rowAt("voltages")) : undefined;
const showRetailer = report.retailers.length > 0 ? retailerPanel() : undefined;

/** @param {DrawnFeeder} drawn */
function showFeeder(drawn) {
  map.replace(drawn);
  if (voltagesChart) drawVoltages(voltagesChart, drawn, tree.order, pickDrawnBus);
}

/** @param {Chart} chart */
function drawPhasePrices(chart) {
  /** @type {Trace[]} */
  const traces = phases.beside(view.bus).map(({ id, dlmp }) => ({
    label: id,
    values: report.periods.map((_label, t) => dlmp[t] ?? 0),
    mark: "steps",
  }));
  drawOverTime(
    chart,
    `Bus ${phases.names[phases.busOf[view.bus]]}: the price of each phase`,
    report.priceTitle,
    traces,
  );
}

/** @param {Partial<View>} change */
function update(change) {
  if (change.phase !== undefined && change.phase !== view.phase) showFeeder(phases.drawn(change.phase));
  Object.assign(view, change);
  phaseChooser.selectedIndex = phaseChoices.indexOf(view.phase);
  slider.value = String(view.period);
  clock.textContent = report.periods[view.period];
  busChooser.selectedIndex = view.bus;
  map.show({ ...view, bus: phases.busOf[view.bus] });
  details.replaceChildren(...periodDetails(report, view, pickBus));
  const bus = report.buses[view.bus];
  if ("bus" in change)
    drawOverTime(partsChart, `${busLabel(bus)}: the parts of its price`, report.priceTitle, priceParts(report, bus));
  if ("bus" in change && phasesChart) drawPhasePrices(phasesChart);
  if ("retailer" in change) showRetailer?.(view.retailer);
  for (const chart of timeCharts) chart.mark(view.period);
}

function quantityChooser() {
  /** @type {[string, View["quantity"]][]} */
  const quantities = [
    ["price", "dlmp"],
    ["voltage", "vPu"],
  ];
  if (report.buses.some((bus) => bus.loadingPercent)) quantities.push(["line loading", "loadingPercent"]);
  const labels = quantities.map(([label]) => label);
  return chooser("quantity", labels, (index) => update({ quantity: quantities[index][1] }));
}

function controls() {
  const wholeDay = html("input", { id: "whole-day", type: "checkbox" });
  wholeDay.addEventListener("change", () => update({ wholeDay: wholeDay.checked }));
  slider.addEventListener("input", () => update({ period: slider.valueAsNumber }));
  return html(
    "div",
    { class: "controls" },
    html("label", { class: "time" }, report.periodTitle, slider, clock),
    html("label", {}, "Bus", busChooser),
    report.unbalanced ? html("label", {}, "Phase", phaseChooser) : "",
    report.confidential ? html("label", {}, "Colour by", quantityChooser()) : "",
    html("label", {}, wholeDay, "Same colours all day"),
  );
}

feeder.append(map.element, details);
// The controls stay in view to the end of their parent: for the operator the page, and for the public their section.
(report.confidential ? feeder.parentElement : feeder)?.before(controls());
showFeeder(firstDrawn);
for (const chart of timeCharts) chart.onPick = (period) => update({ period });
update(view);
