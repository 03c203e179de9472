// The pieces that the pages are made of.
import { Chart } from "../../present/formats/web/charts.js";
import { fixed, html } from "../../present/formats/web/elements.js";

const SECOND_MS = 1000;
const MINUTE_S = 60;
const HOUR_S = 3600;
export const DAY_MS = 24 * HOUR_S * SECOND_MS;

/** @type {Record<AssetKind, string>} */
export const KIND_NAMES = { retailer: "Retailer", storage: "Store", flexible_load: "Flexible load", load: "Load" };

/** @param {string} text @param {string} href */
export const link = (text, href) => html("a", { href }, text);
/** @param {Child[]} children */
export const hint = (...children) => html("p", { class: "hint" }, ...children);
/** @param {Child[]} children */
export const actions = (...children) => html("div", { class: "actions" }, ...children);
/** @param {string} title @param {Child[]} children */
export const section = (title, ...children) => html("section", {}, html("h2", {}, title), ...children);
/** @param {string} title @param {Child[]} subtitle */
export const heading = (title, ...subtitle) => html("header", {}, html("h1", {}, title), hint(...subtitle));
/** @param {"" | "good" | "bad"} tone @param {Child[]} lines */
export const notice = (tone, ...lines) =>
  html("div", { class: `notice ${tone}` }, ...lines.map((line) => html("p", {}, line)));
/** A place for the outcome of an action, which a screen reader announces. */
export const statusArea = () => html("div", { role: "status" });

/** As the server wrote it, on the market's clock. @param {string} stamp */
export const timeText = (stamp, seconds = false) =>
  html("time", { datetime: stamp }, stamp.slice(0, seconds ? 19 : 16).replace("T", " "));

/** The hour that autumn repeats is told apart by its offset. @param {string[]} periods */
export function periodLabels(periods) {
  const times = periods.map((period) => period.slice(11, 16));
  return times.map((time, t) => (times.indexOf(time) === times.lastIndexOf(time) ? time : periods[t].slice(11)));
}

/** @param {Site} site @param {number} amount */
export const money = (site, amount) => `${fixed(amount, 2)} ${site.market.currency}`.trim();
/** @param {Site} site */
export const perMwh = (site) => (site.market.currency ? `${site.market.currency}/MWh` : "per MWh");

/** @param {[string, Child, Child?][]} items a label, a value and a note */
export function figures(items) {
  const figure = (/** @type {typeof items[0]} */ [label, value, note = ""]) =>
    html("div", {}, html("dt", {}, label), html("dd", {}, value), html("dd", { class: "hint" }, note));
  return html("dl", { class: "figures" }, ...items.map(figure));
}

/** @param {[string, Child][]} items */
export const facts = (items) =>
  html("dl", { class: "facts" }, ...items.flatMap(([label, value]) => [html("dt", {}, label), html("dd", {}, value)]));

/** @param {string[]} header @param {Child[][]} rows @param {number[]} numeric the columns that hold numbers */
export function table(header, rows, numeric = []) {
  /** @param {"th" | "td"} tag @param {Child[]} cells */
  const row = (tag, cells) =>
    html("tr", {}, ...cells.map((cell, k) => html(tag, { class: numeric.includes(k) ? "number" : "" }, cell)));
  const body = html("tbody", {}, ...rows.map((cells) => row("td", cells)));
  return html("div", { class: "table", tabindex: 0 }, html("table", {}, html("thead", {}, row("th", header)), body));
}

let fieldCount = 0;

/** @param {string} label @param {HTMLElement} control @param {string} note */
export function field(label, control, note = "", wide = false) {
  control.id = `field-${++fieldCount}`;
  const parts = [html("label", { for: control.id }, label), control, html("span", { class: "hint" }, note)];
  return html("div", { class: wide ? "field wide" : "field" }, ...parts);
}

/** @param {HTMLElement} status @param {unknown} error */
export function showError(status, error) {
  const message = error instanceof Error ? error.message : String(error);
  status.replaceChildren(notice("bad", message));
}

/**
 * Runs `act` once at a time, and shows what it throws.
 * @param {HTMLElement} control @param {HTMLElement} status @param {() => unknown} act
 */
async function runOnce(control, status, act) {
  if (control.ariaBusy === "true") return;
  control.ariaBusy = "true";
  status.replaceChildren();
  try {
    await act();
  } catch (error) {
    showError(status, error);
  }
  control.ariaBusy = "false";
}

/** @param {string} label @param {HTMLElement} status @param {() => unknown} act */
export function button(label, status, act) {
  const node = html("button", { type: "button" }, label);
  node.addEventListener("click", () => runOnce(node, status, act));
  return node;
}

/**
 * A form that Enter submits. `others` stand beside its button.
 * @param {Child[]} fields @param {string} label @param {HTMLElement} status @param {() => unknown} act @param {Child[]} others
 */
export function form(fields, label, status, act, ...others) {
  const submit = html("button", { class: "primary" }, label);
  const node = html("form", {}, ...fields, actions(submit, ...others), status);
  node.addEventListener("submit", (event) => {
    event.preventDefault();
    runOnce(submit, status, act);
  });
  return node;
}

/** A chart that can be given its values before it is on the page. */
export function dayChart() {
  const figure = html("figure");
  const chart = new Chart(figure);
  /** @type {ChartSpec | undefined} */
  let waiting;
  const drawIfShown = () => {
    if (!waiting || figure.clientWidth === 0) return;
    chart.draw(waiting);
    waiting = undefined;
  };
  new ResizeObserver(() => requestAnimationFrame(drawIfShown)).observe(figure);
  /** @param {string} title @param {string} yTitle @param {string[]} labels @param {Trace[]} traces */
  const draw = (title, yTitle, labels, traces) => {
    waiting = { title, xTitle: "Time", yTitle, labels, traces };
    requestAnimationFrame(drawIfShown);
    return figure;
  };
  return { figure, draw };
}

/** Counts down by the server's clock, for as long as it is on the page. @param {Site} site @param {string} gate */
export function timeLeft(site, gate) {
  const node = html("span", { role: "timer" });
  // On a slow link the page may wait for more replies before it is shown.
  let wasShown = false;
  const tick = () => {
    if (wasShown && !node.isConnected) return;
    wasShown = node.isConnected;
    const left = Math.floor((Date.parse(gate) - Date.now() - site.skewMs) / SECOND_MS);
    const [hours, minutes] = [Math.floor(left / HOUR_S), Math.floor((left % HOUR_S) / MINUTE_S)];
    const rest = hours > 0 ? `${hours} h ${minutes} min` : `${minutes} min ${left % MINUTE_S} s`;
    const days = Math.floor((left * SECOND_MS) / DAY_MS);
    node.textContent = left < 0 ? "Closed" : days > 1 ? `${days} days` : rest;
    setTimeout(tick, SECOND_MS);
  };
  tick();
  return node;
}

/** The instant at which the market's clock shows `local`, a datetime-local value. @param {Site} site @param {string} local */
export function marketInstant(site, local) {
  const zone = new Intl.DateTimeFormat("en-US", { timeZone: site.market.timezone, timeZoneName: "longOffset" });
  const offsetAt = (/** @type {string} */ stamp) => zone.format(new Date(stamp)).split("GMT")[1] || "Z";
  // The first guess may fall on the other side of a change of the clocks.
  return local + offsetAt(local + offsetAt(`${local}Z`));
}

/** @param {string} text @param {string} name @param {unknown} value */
export function downloadLink(text, name, value) {
  const file = new Blob([JSON.stringify(value, null, 1)], { type: "application/json" });
  return html("a", { href: URL.createObjectURL(file), download: name }, text);
}
