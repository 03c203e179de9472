// The front page, and the page of one day.
import { html } from "../../present/formats/web/elements.js";
import { ask, askIfAny, path } from "./api.js";
import { openDaySection, scheduleSection } from "./operator.js";
import { operatorSections } from "./operator_day.js";
import { KIND_NAMES, figures, heading, hint, link, notice, section, table, timeLeft, timeText } from "./parts.js";
import { ownResults, pricesSection } from "./results.js";

const LOOK_AGAIN_MS = { open: 3000, closed: 1000 };
const STATE_NAMES = { open: "Open", closed: "Closed", published: "Published", failed: "Failed" };

/** @param {Site} site @param {ListedDay} day */
async function ownOffers(site, day) {
  if (site.caller.assets.length === 0) return html("p", {}, "You hold no asset. The operator can give you one.");
  const row = async (/** @type {Asset} */ asset) => {
    const route = path`/days/${day.date}/offers/${asset.name}`;
    /** @type {Receipt | null} */
    const receipt = await askIfAny(route);
    const state = !receipt
      ? "None"
      : receipt.day === "standing"
        ? "Standing offer"
        : html("span", {}, "Received ", timeText(receipt.received));
    const verb = day.state !== "open" ? "See" : receipt ? "Change" : "Make an offer";
    return [asset.name, KIND_NAMES[asset.kind], state, link(verb, `#${route}`)];
  };
  return table(["Asset", "Kind", "Offer", "Action"], await Promise.all(site.caller.assets.map(row)));
}

/** @param {Site} site @param {string} [before] @returns {Promise<Child[]>} */
export async function frontPage(site, before = "") {
  /** @type {{days: ListedDay[], more: boolean}} */
  const { days, more } = await ask("GET", path`/days?before=${before}`);
  const { market, caller } = site;
  const dayLink = (/** @type {ListedDay} */ day) => link(day.date, `#/days/${day.date}`);
  const [next] = days.filter(({ state }) => state === "open").sort((a, b) => Date.parse(a.gate) - Date.parse(b.gate));
  const rows = days.map((day) => [dayLink(day), STATE_NAMES[day.state], timeText(day.gate)]);
  return [
    heading(market.name, `Day-ahead market · times in ${market.timezone}`),
    next
      ? figures([
          ["Next day to close", dayLink(next)],
          ["Gate", timeText(next.gate)],
          ["Time left", timeLeft(site, next.gate)],
        ])
      : "",
    next || before ? "" : notice("", "No day is open for offers."),
    next && caller.role === "participant" ? section(`Your offers for ${next.date}`, await ownOffers(site, next)) : "",
    section(
      "Days",
      rows.length > 0 ? table(["Day", "State", "Gate"], rows) : html("p", {}, "There are none yet."),
      more ? link("Earlier days", `#/before/${days.at(-1)?.date}`) : "",
    ),
    ...(caller.role === "operator" ? [openDaySection(site), scheduleSection(site)] : []),
    section(
      "For programs",
      html("p", {}, link("The API, in OpenAPI", "api/v1/openapi.json")),
      hint("Receipts are signed with the key ", html("code", {}, market.public_key)),
    ),
  ];
}

/** Draws the page again when the day moves on, for as long as `marker` is on it. @param {Site} site @param {Day} day @param {Node} marker */
function follow(site, day, marker) {
  if (day.state !== "open" && day.state !== "closed") return;
  setTimeout(async () => {
    /** @type {Day} */
    const latest = marker.isConnected ? await ask("GET", path`/days/${day.date}`).catch(() => day) : day;
    if (!marker.isConnected) return;
    const isSame = latest.state === day.state && latest.waiting_for === day.waiting_for && latest.gate === day.gate;
    if (isSame) return follow(site, day, marker);
    await site.redraw();
  }, LOOK_AGAIN_MS[day.state]);
}

/** @param {Site} site @param {string} date @returns {Promise<Child[]>} */
export async function dayPage(site, date) {
  /** @type {Day} */
  const day = await ask("GET", path`/days/${date}`);
  const note = { price: "Waiting for the wholesale price", clearing: "Being cleared", "": "" }[day.waiting_for ?? ""];
  /** @type {[string, Child, Child?][]} */
  const items = [
    ["State", html("span", { id: "state" }, STATE_NAMES[day.state]), note],
    ["Gate", timeText(day.gate)],
  ];
  if (day.state === "open") items.push(["Time left", timeLeft(site, day.gate)]);
  /** @type {Child[]} */
  const parts = [heading(date, `${day.periods.length} periods · times in ${site.market.timezone}`), figures(items)];
  if (day.reason) parts.push(notice("bad", `This day failed: ${day.reason}`));
  const [role, isPublished] = [site.caller.role, day.state === "published"];
  if (role === "operator") parts.push(...(await operatorSections(site, day)));
  if (role === "participant")
    parts.push(...(isPublished ? await ownResults(site, day) : [section("Your offers", await ownOffers(site, day))]));
  if (role === "visitor" && !isPublished) parts.push(html("p", {}, "Prices appear here once the day is published."));
  if (isPublished) parts.push(await pricesSection(site, day));
  follow(site, day, /** @type {Node} */ (parts[0]));
  return parts;
}
