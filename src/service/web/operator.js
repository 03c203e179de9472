// The operator's pages and forms that are not about one day.
import { html } from "../../present/formats/web/elements.js";
import { ask, askIfAny, path } from "./api.js";
import {
  DAY_MS,
  KIND_NAMES,
  actions,
  button,
  facts,
  field,
  form,
  heading,
  hint,
  link,
  marketInstant,
  notice,
  section,
  statusArea,
  table,
  timeText,
} from "./parts.js";

/** @param {Site} site */
export function openDaySection(site) {
  const today = site.market.now.slice(0, 10);
  const daysAhead = (/** @type {number} */ count) =>
    new Date(Date.parse(today) + count * DAY_MS).toISOString().slice(0, 10);
  const date = html("input", { type: "date", required: "", value: daysAhead(2) });
  // A gate in the past would close the day for good before anyone could make an offer.
  const gate = html("input", {
    type: "datetime-local",
    required: "",
    min: site.market.now.slice(0, 16),
    value: `${daysAhead(1)}T12:00`,
  });
  const open = async () => {
    // The same request would put that day's gate back, which cannot be undone.
    if (await askIfAny(path`/days/${date.value}`))
      throw new Error(`${date.value} has been opened already. To put its gate back, go to its page.`);
    await ask("PUT", path`/days/${date.value}`, { gate: marketInstant(site, gate.value) });
    location.hash = path`/days/${date.value}`;
  };
  const fields = html("div", { class: "fields" }, field("Day", date), field("Gate", gate, site.market.timezone));
  return section("Open a day", form([fields], "Open the day", statusArea(), open));
}

/** @param {Site} site */
export function scheduleSection(site) {
  const { schedule } = site.market;
  const time = html("input", { type: "time", required: "", value: schedule?.gate_time ?? "12:00" });
  const before = html("input", { type: "number", required: "", min: 1, value: schedule?.days_before ?? 1 });
  const status = statusArea();
  const save = () =>
    ask("PUT", "/schedule", { gate_time: time.value, days_before: Number(before.value) }).then(site.redraw);
  const end = button("End the schedule", status, () => ask("DELETE", "/schedule").then(site.redraw));
  const fields = html(
    "div",
    { class: "fields" },
    field("Time of the gate", time, site.market.timezone),
    field("Days before", before),
  );
  return section(
    "Schedule",
    hint(schedule ? "Every day opens by itself." : "There is none, so each day is opened by hand."),
    form([fields], "Open every day", status, save, schedule ? end : ""),
  );
}

/** @param {{name: string, token: string}} issued */
function tokenView({ name, token }) {
  const address = `${location.origin}${location.pathname}#/sign-in/${token}`;
  return [
    notice("good", `Pass these to ${name} in private. They are shown only this once.`),
    facts([
      ["Token", html("code", { id: "token" }, token)],
      ["Link", html("code", {}, address)],
    ]),
  ];
}

/** The assets that `holder` may have: its own, and those that nobody holds. @param {Asset[]} assets @param {string} [holder] */
function assetChoice(assets, holder) {
  const box = (/** @type {Asset} */ asset) =>
    html("input", { type: "checkbox", value: asset.name, ...(asset.participant ? { checked: "" } : {}) });
  const rows = assets
    .filter((asset) => !asset.participant || asset.participant === holder)
    .map((asset) => [html("label", {}, box(asset), ` ${asset.name}`), KIND_NAMES[asset.kind], asset.bus]);
  const node = table(["Asset", "Kind", "Bus"], rows);
  return {
    node,
    chosen: () => [...node.querySelectorAll("input")].filter((input) => input.checked).map((input) => input.value),
  };
}

/** @param {Site} site @returns {Promise<Child[]>} */
export async function participantsPage(site) {
  const [list, editor] = [html("div"), html("div")];
  const status = html("div", { role: "status", tabindex: -1 });
  const showToken = (/** @type {{name: string, token: string}} */ issued) => {
    status.replaceChildren(...tokenView(issued));
    status.focus();
  };
  const replaceToken = async (/** @type {string} */ name) => {
    if (confirm(`End the token and the sign-ins of ${name}?`))
      showToken(await ask("POST", path`/participants/${name}/token`));
  };
  /** @param {Asset[]} assets @param {string} name */
  const edit = (assets, name) => {
    const choice = assetChoice(assets, name);
    const save = () => ask("PUT", path`/participants/${name}`, { assets: choice.chosen() }).then(show);
    editor.replaceChildren(
      section(
        `Assets of ${name}`,
        hint("Taking an asset away withdraws its offers for the open days."),
        form([choice.node], "Save the assets", statusArea(), save, button("Cancel", status, show)),
      ),
    );
    choice.node.focus();
  };
  const show = async () => {
    /** @type {[{participants: Participant[]}, {assets: Asset[]}]} */
    const [{ participants }, { assets }] = await Promise.all([ask("GET", "/participants"), ask("GET", "/assets")]);
    const month = site.market.now.slice(0, 7);
    const rows = participants.map(({ name, assets: held }) => [
      name,
      held.join(", "),
      html(
        "div",
        { class: "actions tight" },
        link("Invoice", path`#/participants/${name}/months/${month}/invoice`),
        button("Assets", status, () => edit(assets, name)),
        button("New token", status, () => replaceToken(name)),
      ),
    ]);
    list.replaceChildren(
      rows.length > 0 ? table(["Name", "Assets", "Manage"], rows) : html("p", {}, "There are none yet."),
    );
    const [name, choice] = [html("input", { required: "" }), assetChoice(assets)];
    const add = async () => {
      showToken(await ask("POST", "/participants", { name: name.value.trim(), assets: choice.chosen() }));
      await show();
    };
    editor.replaceChildren(
      section(
        "Add a participant",
        form([actions(field("Name", name)), choice.node], "Add the participant", statusArea(), add),
      ),
    );
  };
  await show();
  return [
    heading("Participants", "Each holds assets, and has one token for its programs and its sign-ins."),
    status,
    list,
    editor,
  ];
}

/** @param {Site} _site @param {string} [before] @returns {Promise<Child[]>} */
export async function recordPage(_site, before = "") {
  /** @type {{events: RecordedEvent[]}} */
  const { events } = await ask("GET", path`/record?before=${before}`);
  const longestDetail = 48;
  const detail = (/** @type {string} */ text) =>
    text.length <= longestDetail
      ? text
      : html("details", {}, html("summary", {}, `${text.slice(0, longestDetail / 2)}…`), text);
  const rows = events.map((event) => [
    timeText(event.time, true),
    event.who,
    event.action,
    html("time", {}, event.day),
    event.subject,
    detail(event.detail),
  ]);
  const node = table(["Time", "Who", "Did", "Day", "Subject", "Detail"], rows);
  node.classList.add("record");
  const oldest = events.at(-1)?.id ?? 0;
  return [
    heading("Record", "Every change, latest first. Of an offer it keeps only the hash."),
    node,
    oldest > 1 ? link("Earlier changes", `#/record/${oldest}`) : "",
  ];
}
