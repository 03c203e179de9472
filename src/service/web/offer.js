// The page on which a participant makes one asset's offer for one day.
import { COLOUR } from "../../present/formats/web/charts.js";
import { html } from "../../present/formats/web/elements.js";
import { ask, askIfAny, path } from "./api.js";
import {
  KIND_NAMES,
  actions,
  button,
  dayChart,
  downloadLink,
  facts,
  field,
  figures,
  form,
  heading,
  hint,
  link,
  notice,
  perMwh,
  periodLabels,
  section,
  statusArea,
  timeLeft,
  timeText,
} from "./parts.js";
import { SeriesForm, byPeriod, tableUpload } from "./series_form.js";

const POWER_KEYS = ["use_mw", "charge_mw", "discharge_mw", "max_mw", "min_mw", "p_mw"];

/** @param {Site} site @param {AssetKind} kind @returns {FieldSpec[]} */
function offerFields(site, kind) {
  const price = perMwh(site);
  /** @type {(key: string, label: string, hint: string) => FieldSpec} */
  const single = (key, label, hint) => ({ key, label, hint });
  /** @type {typeof single} */
  const series = (key, label, hint) => ({ key, label, hint, series: true });
  return {
    retailer: [
      series("availability", "Availability", "A share of capacity, from 0 to 1"),
      series("bid_min", "Lowest bid", price),
      series("bid_max", "Highest bid", `${price}; empty for the lowest`),
      single("min_revenue", "Least revenue", "For the day; below it you are left out"),
      series("min_unit_revenue", "Least revenue per MWh", `${price}, on top of that`),
    ],
    storage: [
      single("initial_mwh", "Energy at the start", "MWh; empty for half full"),
      single("final_mwh", "Least at the end", "MWh; empty for as at the start"),
      single("cycle_cost", "Cost of wear", `${price} discharged`),
      series("min_mwh", "Reserve", "MWh, at each period's end"),
      series("use_mw", "Own use", "MW, drawn as heat or driving"),
      series("charge_mw", "Most charging", "MW; empty for the rating"),
      series("discharge_mw", "Most discharging", "MW; empty for the rating"),
    ],
    flexible_load: [
      series("max_mw", "Most power", "MW; empty for the rating"),
      series("min_mw", "Least power", "MW"),
      series("bid", "Bid", `${price}; what a MWh is worth to you`),
      single("energy_mwh", "Energy in the day", "MWh; if given, exactly this much"),
    ],
    load: [series("p_mw", "Demand", "MW"), series("q_mvar", "Reactive demand", "Mvar")],
  }[kind];
}

/** @param {Site} site @param {Asset} asset @param {FieldSpec[]} specs @param {string[]} labels */
function offerCharts(site, asset, specs, labels) {
  const [power, price] = [dayChart(), dayChart()];
  const draw = (/** @type {Values} */ offer) => {
    const values = (/** @type {string} */ key) => byPeriod(offer[key], labels.length);
    /** @type {Trace[]} */
    const powers = specs
      .filter(({ key }) => POWER_KEYS.includes(key) && key in offer)
      .map(({ key, label }) => ({ label, values: values(key), mark: "steps" }));
    if ("availability" in offer) {
      const capacity = asset.ratings?.capacity_mw ?? 0;
      powers.push({
        label: "Available",
        values: values("availability").map((share) => (share ?? 0) * capacity),
        mark: "stack",
      });
    }
    /** @type {Trace[]} */
    const prices = "bid" in offer ? [{ label: "Bid", values: values("bid"), mark: "steps" }] : [];
    if ("bid_min" in offer) {
      const upper = values("bid_max" in offer ? "bid_max" : "bid_min");
      prices.push({ label: "Bids", values: values("bid_min"), upper, mark: "band", colour: COLOUR.orange });
    }
    power.draw("Power offered", "MW", labels, powers).hidden = powers.length === 0;
    price.draw("Price offered", perMwh(site), labels, prices).hidden = prices.length === 0;
  };
  return { node: html("div", { class: "row" }, power.figure, price.figure), draw };
}

/** @param {Receipt | null} receipt @param {Asset} asset */
function receiptView(receipt, asset) {
  if (!receipt)
    return [
      notice(
        "",
        `No offer is in force, so ${asset.kind === "load" ? "the load keeps the network's value" : "this asset takes no part"}.`,
      ),
    ];
  return [
    notice(
      "good",
      receipt.day === "standing" ? "Your standing offer is in force for this day." : "This offer is in force.",
    ),
    facts([
      ["Receipt", html("code", {}, receipt.id)],
      ["Received", timeText(receipt.received, true)],
      ["Hash", html("code", {}, receipt.sha256)],
    ]),
    downloadLink("Download the signed receipt", `receipt-${receipt.id}.json`, receipt),
  ];
}

/** A list from a day of another length is cut to this one by the clock. @param {Values} offer @param {Day} day @param {string[]} from */
function fitted(offer, day, from) {
  const times = from.map((period) => period.slice(11, 16));
  const fit = (/** @type {number[]} */ list) => {
    const step = (24 * 60) / list.length;
    const byClock = (/** @type {string} */ time) => (Number(time.slice(0, 2)) * 60 + Number(time.slice(3))) / step;
    const place = (/** @type {string} */ time) => (from.length > 0 ? times.indexOf(time) : byClock(time));
    return day.periods.map((period) => list[place(period.slice(11, 16))]);
  };
  return Object.fromEntries(
    Object.entries(offer).map(([key, value]) => [key, Array.isArray(value) ? fit(value) : value]),
  );
}

/** @param {Day} day @param {Asset} asset @param {SeriesForm} fields */
async function earlierOffers(day, asset, fields) {
  /** @type {ListedDay[]} */
  const others = (await ask("GET", "/days")).days.filter((/** @type {ListedDay} */ other) => other.date !== day.date);
  if (others.length === 0) return "";
  const choice = html("select", {}, ...others.map(({ date }) => html("option", {}, date)));
  choice.value = (others.find(({ date }) => date < day.date) ?? others[0]).date;
  const status = statusArea();
  const copy = button("Copy its offer", status, async () => {
    /** @type {Receipt} */
    const receipt = await ask("GET", path`/days/${choice.value}/offers/${asset.name}`);
    const from = receipt.day === "standing" ? [] : (await ask("GET", path`/days/${choice.value}`)).periods;
    fields.fill(fitted(receipt.offer, day, from), true);
    status.append(notice("good", "Copied into the form."));
  });
  return html("div", {}, actions(field("Start from another day", choice), copy), status);
}

/** @param {Asset} asset @param {SeriesForm} fields @param {() => Promise<void>} showReceipt */
async function standingOffer(asset, fields, showReceipt) {
  const route = path`/standing-offers/${asset.name}`;
  const [state, status] = [html("p"), statusArea()];
  const show = async () => {
    /** @type {Receipt | null} */
    const receipt = await askIfAny(route);
    end.hidden = !receipt;
    if (!receipt) return state.replaceChildren("You have none.");
    state.replaceChildren(
      "Left on ",
      timeText(receipt.received),
      ". ",
      downloadLink("Download its receipt", `receipt-${receipt.id}.json`, receipt),
    );
  };
  const then = async (/** @type {Promise<unknown>} */ change) => {
    await change;
    await Promise.all([show(), showReceipt()]);
  };
  const leave = button("Leave the form's values as the standing offer", status, () =>
    fields.submit((offer) => then(ask("PUT", route, offer))),
  );
  const end = button("End the standing offer", status, () => then(ask("DELETE", route)));
  await show();
  return section(
    "Standing offer",
    hint("It counts on every day for which you make no offer and no withdrawal."),
    state,
    actions(leave, end),
    status,
  );
}

/** @param {Site} site @param {string} date @param {string} name @returns {Promise<Child[]>} */
export async function offerPage(site, date, name) {
  const route = path`/days/${date}/offers/${name}`;
  /** @type {[Day, Receipt | null]} */
  const [day, first] = await Promise.all([ask("GET", path`/days/${date}`), askIfAny(route)]);
  const asset = site.caller.assets.find((own) => own.name === name);
  if (!asset) throw new Error(`${name} is not one of your assets.`);
  const [specs, labels] = [offerFields(site, asset.kind), periodLabels(day.periods)];
  const fields = new SeriesForm(specs, labels);
  const charts = offerCharts(site, asset, specs, labels);
  fields.onChange = () => charts.draw(fields.read().values);
  fields.fill(first?.day === "standing" ? fitted(first.offer, day, []) : (first?.offer ?? {}));

  const rating = Object.entries(asset.ratings ?? {}).map(
    ([key, value]) => ` · ${value} ${key.endsWith("mwh") ? "MWh" : "MW"}`,
  );
  const top = heading(
    `${name}: offer for ${date}`,
    `${KIND_NAMES[asset.kind]} at bus ${asset.bus}${rating.join("")} · `,
    link("Back to the day", path`#/days/${date}`),
  );
  const inForce = html("div", { id: "receipt", tabindex: -1 }, ...receiptView(first, asset));
  if (day.state !== "open") {
    for (const input of fields.node.querySelectorAll("input")) input.readOnly = true;
    return [
      top,
      notice("", "The gate has closed, so this cannot change."),
      inForce,
      ...(first ? [fields.node, charts.node] : []),
    ];
  }

  const status = statusArea();
  const showReceipt = async () => {
    const receipt = await askIfAny(route);
    inForce.replaceChildren(...receiptView(receipt, asset));
    withdraw.hidden = !receipt;
    inForce.focus();
  };
  const withdraw = button("Withdraw", status, () => ask("DELETE", route).then(showReceipt));
  withdraw.hidden = !first;
  const columns = specs.filter((spec) => spec.series).map(({ key }) => key);
  const upload = tableUpload(
    "Start from a spreadsheet",
    `CSV or .xlsx, with a row for each period. Head the columns time, and any of ${columns.join(", ")}.`,
    async (file) => {
      /** @type {UploadedTable} */
      const read = await ask("POST", `${route}/table`, file);
      fields.fill(read.values);
      return [read, `Read ${Object.keys(read.values).join(", ")} into the form.`];
    },
  );
  // The receipt below is for what was sent, which may no longer be what the form shows.
  const unsent = notice("", "These values are not submitted yet. Check them, then submit them.");
  unsent.hidden = true;
  fields.onChange = () => {
    charts.draw(fields.read().values);
    unsent.hidden = false;
  };
  const submit = () =>
    fields.submit(async (offer) => {
      await ask("PUT", route, offer);
      unsent.hidden = JSON.stringify(offer) === JSON.stringify(fields.read().values);
      await showReceipt();
    });
  return [
    top,
    figures([
      ["Gate", timeText(day.gate), site.market.timezone],
      ["Time left", timeLeft(site, day.gate), "Until then nobody else can read your offer"],
    ]),
    section(
      "Your offer",
      await earlierOffers(day, asset, fields),
      upload,
      form([fields.node, charts.node, unsent], "Submit the offer", status, submit, withdraw),
    ),
    section("Receipt", inForce),
    await standingOffer(asset, fields, showReceipt),
  ];
}
