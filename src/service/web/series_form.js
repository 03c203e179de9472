import { html } from "../../present/formats/web/elements.js";
import { BAD_VALUE, Refusal } from "./api.js";
import { actions, button, field, hint, notice, statusArea } from "./parts.js";

// No commas: "1,200" is one thing here and another there, so it is refused and not guessed.
const PLAIN_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Fields for numbers and series. A series has one for the whole day, and one for each period that overrides it. */
export class SeriesForm {
  /** @param {FieldSpec[]} specs @param {string[]} labels of the periods */
  constructor(specs, labels) {
    const input = (attributes = {}) => html("input", { autocomplete: "off", spellcheck: "false", ...attributes });
    this.inputs = specs.map((spec) => ({
      spec,
      whole: input({ name: spec.key }),
      cells: spec.series ? labels.map((label) => input({ "aria-label": `${spec.label} at ${label}` })) : [],
    }));
    const series = this.inputs.filter(({ spec }) => spec.series);
    const header = html("tr", {}, html("th", {}, "Time"), ...series.map(({ spec }) => html("th", {}, spec.label)));
    const row = (/** @type {string} */ label, /** @type {number} */ t) =>
      html("tr", {}, html("th", { scope: "row" }, label), ...series.map(({ cells }) => html("td", {}, cells[t])));
    this.periods = html(
      "details",
      {},
      html("summary", {}, "Values for each period"),
      hint("An empty cell takes the value above."),
      html(
        "div",
        { class: "table periods" },
        html("table", {}, html("thead", {}, header), html("tbody", {}, ...labels.map(row))),
      ),
    );
    const fields = this.inputs.map(({ spec, whole }) => field(spec.label, whole, spec.hint));
    this.node = html("div", {}, html("div", { class: "fields" }, ...fields), this.periods);
    this.onChange = () => {};
    this.node.addEventListener("input", () => this.changed());
  }

  changed() {
    for (const { whole, cells } of this.inputs) {
      whole.placeholder = cells.some((cell) => cell.value) ? "by period, below" : "";
      for (const cell of cells) cell.placeholder = whole.value;
    }
    this.onChange();
  }

  /** Keys that `values` lacks stay as they are, unless `clearOthers`. @param {Values} values */
  fill(values, clearOthers = false) {
    for (const { spec, whole, cells } of this.inputs) {
      const value = values[spec.key];
      if (value === undefined && !clearOthers) continue;
      whole.value = typeof value === "number" ? String(value) : "";
      cells.forEach((cell, t) => (cell.value = Array.isArray(value) ? String(value[t] ?? "") : ""));
    }
    this.changed();
  }

  /** A key that is empty throughout is left out, and so is one with a fault. */
  read() {
    /** @type {Values} */
    const values = {};
    /** @type {Fault[]} */
    const faults = [];
    for (const {
      spec: { key },
      whole,
      cells,
    } of this.inputs) {
      const before = faults.length;
      const number = (/** @type {HTMLInputElement} */ input, /** @type {number | null} */ period) => {
        const text = input.value.trim();
        const message = text
          ? "Give a number, with a point for decimals and no commas"
          : "Give a number here, or one for the whole day";
        if (!PLAIN_NUMBER.test(text) || !Number.isFinite(Number(text))) faults.push({ key, period, message });
        return Number(text);
      };
      const usual = whole.value.trim() ? number(whole, null) : undefined;
      const varies = cells.some((cell) => cell.value.trim());
      const value = varies
        ? cells.map((cell, t) => (cell.value.trim() || usual === undefined ? number(cell, t) : usual))
        : usual;
      if (value !== undefined && faults.length === before) values[key] = value;
    }
    return { values, faults };
  }

  /** Puts each fault at its field, and goes to the first. Returns those that have no field. @param {Fault[]} faults */
  mark(faults) {
    for (const old of this.node.querySelectorAll(".fault")) old.remove();
    for (const input of this.node.querySelectorAll("input")) input.ariaInvalid = null;
    const homeless = [];
    for (const [k, fault] of faults.entries()) {
      const inputs = this.inputs.find(({ spec }) => spec.key === fault.key);
      const input = fault.period === null ? inputs?.whole : (inputs?.cells[fault.period] ?? inputs?.whole);
      if (!input) {
        homeless.push(fault.message);
        continue;
      }
      input.ariaInvalid = "true";
      input.setAttribute("aria-errormessage", `fault-${k}`);
      input.after(html("div", { class: "fault", id: `fault-${k}` }, fault.message));
      this.periods.open ||= this.periods.contains(input);
    }
    /** @type {HTMLElement | null} */ (this.node.querySelector("[aria-invalid]"))?.focus();
    return homeless;
  }

  /** Hands the values to `send`, and marks what it or the form finds wrong. @param {(values: Values) => Promise<unknown>} send */
  async submit(send) {
    const { values, faults } = this.read();
    this.mark([]);
    try {
      if (faults.length > 0) throw new Refusal(BAD_VALUE, "", faults);
      await send(values);
    } catch (error) {
      if (!(error instanceof Refusal) || error.faults.length === 0) throw error;
      throw new Error(["Nothing was changed. Correct the marked fields.", ...this.mark(error.faults)].join("\n"), {
        cause: error,
      });
    }
  }
}

/**
 * Takes a table that is pasted or uploaded. `use` reads it, and returns a sentence on what to do next.
 * @param {string} title @param {string} help @param {(file: Blob) => Promise<[UploadedTable, string]>} use @param {Child[]} options
 */
export function tableUpload(title, help, use, ...options) {
  const status = statusArea();
  const pasted = html("textarea", { rows: 4, spellcheck: "false" });
  const picker = html("input", { type: "file" });
  // Whichever was given last is the one that is meant.
  pasted.addEventListener("input", () => (picker.value = ""));
  const read = button("Read the table", status, async () => {
    const file = picker.files?.[0] ?? new Blob([pasted.value]);
    if (file.size === 0) throw new Error("Paste a table, or choose a file.");
    const [{ warnings }, next] = await use(file);
    status.append(notice("good", next), ...(warnings.length > 0 ? [notice("", ...warnings)] : []));
  });
  picker.addEventListener("change", () => picker.value && read.click());
  const fields = [field("Paste the cells", pasted, "", true), field("Or choose a file", picker, "", true), ...options];
  return html(
    "details",
    {},
    html("summary", {}, title),
    hint(help),
    html("div", { class: "fields" }, ...fields),
    actions(read),
    status,
  );
}

/** @param {Series | undefined} series @param {number} count @returns {(number | null)[]} */
export const byPeriod = (series, count) => (Array.isArray(series) ? series : new Array(count).fill(series ?? null));
