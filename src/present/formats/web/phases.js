// An unbalanced feeder's report lists terminals. The map and the voltages are drawn by bus, for one choice of phase.
import { extent } from "./elements.js";

export const SPREAD = "spread";

/** "675" and "2" for "675.2". A pair of phases goes by its first. @param {Bus} terminal */
function busAndPhase(terminal) {
  const [bus, phase] = terminal.id.split(".");
  return { bus, phase };
}

/** The terminals of a report, by bus. On a balanced feeder each bus is its own one terminal. */
export class Phases {
  /** @param {MarketReport} report */
  constructor(report) {
    this.report = report;
    /** @type {Map<string, number>} */
    const numbers = new Map();
    /** @type {number[][]} by bus */
    this.terminals = [];
    /** by terminal */
    this.busOf = report.buses.map((terminal, k) => {
      const name = report.unbalanced ? busAndPhase(terminal).bus : terminal.id;
      const bus = numbers.get(name) ?? numbers.size;
      numbers.set(name, bus);
      (this.terminals[bus] ??= []).push(k);
      return bus;
    });
    this.names = [...numbers.keys()];
  }

  /** The phases that the feeder has, and then the spread between them. */
  choices() {
    return [...new Set(this.report.buses.map((terminal) => this.phaseOf(terminal)))].sort().concat(SPREAD);
  }

  /** @param {Bus} terminal */
  phaseOf(terminal) {
    return this.report.unbalanced ? busAndPhase(terminal).phase : "";
  }

  /** A bus's terminal of that phase, or else its first. @param {number} bus @param {string} phase */
  terminalAt(bus, phase) {
    return this.terminals[bus].find((k) => this.phaseOf(this.report.buses[k]) === phase) ?? this.terminals[bus][0];
  }

  /** All the terminals at a terminal's bus. @param {number} terminal */
  beside(terminal) {
    return this.terminals[this.busOf[terminal]].map((k) => this.report.buses[k]);
  }

  /**
   * One series of some terminals. It is absent if none of them has it.
   * @param {Bus[]} terminals
   * @param {"dlmp" | "vPu" | "inflowMw" | "loadingPercent"} quantity
   * @param {(values: number[]) => number} combine
   */
  combined(terminals, quantity, combine) {
    const lists = terminals.flatMap((terminal) => (terminal[quantity] ? [terminal[quantity]] : []));
    if (lists.length === 0) return undefined;
    return this.report.periods.map((_label, t) => combine(lists.map((values) => values[t] ?? 0)));
  }

  /** @param {number} bus @param {string} phase @returns {DrawnBus} */
  drawnBus(bus, phase) {
    const all = this.terminals[bus].map((k) => this.report.buses[k]);
    const shown = phase === SPREAD ? all : all.filter((terminal) => this.phaseOf(terminal) === phase);
    const highest = (/** @type {number[]} */ values) => extent(values)[1];
    const level = phase === SPREAD ? (/** @type {number[]} */ values) => highest(values) - extent(values)[0] : highest;
    const compared = phase === SPREAD && shown.length < 2 ? [] : shown;
    return {
      id: this.names[bus],
      name: "",
      parent: this.busOf[all[0].parent] ?? -1,
      position: all[0].position,
      dlmp: this.combined(compared, "dlmp", level),
      vPu: this.combined(compared, "vPu", level),
      inflowMw: this.combined(shown, "inflowMw", (values) => values.reduce((sum, value) => sum + value)),
      loadingPercent: this.combined(shown, "loadingPercent", highest),
    };
  }

  /** What the map draws. A bus without the phase has no values. @param {string} phase @returns {DrawnFeeder} */
  drawn(phase) {
    const { report } = this;
    if (!report.unbalanced) return { ...report, qualifier: "" };
    const isShown = (/** @type {number} */ k) =>
      phase === SPREAD || report.buses[k]?.parent < 0 || (k >= 0 && this.phaseOf(report.buses[k]) === phase);
    return {
      ...report,
      qualifier: phase === SPREAD ? ", spread between phases" : `, phase ${phase}`,
      buses: this.terminals.map((_terminals, bus) => this.drawnBus(bus, phase)),
      limits: report.limits
        .filter(({ bus }) => isShown(bus))
        .map((limit) => ({ ...limit, bus: this.busOf[limit.bus] })),
      retailers: report.retailers.map((retailer) => ({ ...retailer, bus: this.busOf[retailer.bus] })),
    };
  }
}
