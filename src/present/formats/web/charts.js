import uPlot from "uplot";
import { extent, fixed, html } from "./elements.js";

// From page.css, in the order of `Colour` in page.hpp.
const PALETTE = Array.from({ length: 9 }, (_, k) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--colour-${k}`).trim(),
);
export const COLOUR = { blue: 0, orange: 1, green: 2, vermilion: 3, sky: 4, purple: 5, black: 7, grey: 8 };
export const CHART_HEIGHT = 250;
// On paper a chart is drawn at one of these widths, whatever the window's, and print.css scales it to its column.
const PAPER_WIDTH = { alone: 920, shared: 450 };
const FEWEST_LINES_IN_A_CROWD = 5;
const FONT = "12px system-ui, sans-serif";

/** @typedef {{low: (number | null)[], high: (number | null)[]}} Shape */

/** Where each trace is drawn. @param {Trace[]} traces @param {number} count @returns {Shape[]} */
function shapesOf(traces, count) {
  const piles = [new Array(count).fill(0), new Array(count).fill(0)];
  return traces.map((trace) => {
    if (trace.mark !== "stack") return { low: trace.values, high: trace.upper ?? trace.values };
    const pile = (/** @type {number | null} */ value) => piles[(value ?? 0) < 0 ? 1 : 0];
    const low = trace.values.map((value, k) => pile(value)[k]);
    return { low, high: trace.values.map((value, k) => (pile(value)[k] += value ?? 0)) };
  });
}

/** A value holds for its whole period. @param {Plot} plot @param {Shape} shape */
function stepPaths(plot, shape) {
  const [stroke, fill] = [new Path2D(), new Path2D()];
  const x = (/** @type {number} */ value) => Math.round(plot.valToPos(value, "x", true));
  const y = (/** @type {number | null} */ value) => plot.valToPos(value ?? 0, "y", true);
  for (const edge of new Set([shape.low, shape.high])) {
    edge.forEach((value, k) => {
      if (value === null) return;
      stroke[k > 0 && edge[k - 1] !== null ? "lineTo" : "moveTo"](x(k - 0.5), y(value));
      stroke.lineTo(x(k + 0.5), y(value));
    });
  }
  shape.high.forEach((high, k) => {
    const [left, right] = [x(k - 0.5), x(k + 0.5)];
    if (high !== null) fill.rect(left, y(high), right - left, y(shape.low[k]) - y(high));
  });
  return { stroke, fill };
}

/** @param {Trace} trace @param {number} index @param {Shape} shape @param {number} decimals */
function seriesOf(trace, index, shape, decimals) {
  const colour = PALETTE[trace.colour ?? index % PALETTE.length];
  const solid = trace.mark === "stack";
  const text = (/** @type {number | null | undefined} */ value) => (value == null ? "" : fixed(value, decimals));
  /** @type {import("uplot").Series} */
  const series = {
    label: trace.label,
    class: trace.mark,
    stroke: colour,
    fill: solid ? colour : trace.mark === "band" ? `${colour}40` : undefined,
    width: solid ? 0 : trace.mark === "band" ? 1 : 1.75,
    dash: trace.mark === "dashed" ? [6, 4] : undefined,
    points: { show: trace.mark === "line" && trace.values.length <= 40, fill: colour },
    value: (_plot, value, _series, k) => text(value) + (trace.upper && k != null ? ` to ${text(trace.upper[k])}` : ""),
  };
  if (trace.mark !== "line") series.paths = (plot) => stepPaths(plot, shape);
  return series;
}

/** @param {string} title @returns {import("uplot").Axis} */
export function plainAxis(title) {
  const rule = { stroke: "#e3e6e9", width: 1 };
  return { label: title, labelSize: 18, font: FONT, labelFont: FONT, stroke: "#444b52", grid: rule, ticks: rule };
}

/** An axis over the indices of `labels`. @param {string} title @param {string[]} labels @returns {import("uplot").Axis} */
export function labelAxis(title, labels) {
  const shown = labels.map((label) => (label.length > 18 ? `${label.slice(0, 17)}…` : label));
  return {
    ...plainAxis(title),
    size: 30,
    grid: { show: false },
    space: 14 + 7 * extent(shown.map((label) => label.length))[1],
    incrs: [1, 2, 4, 6, 8, 12, 16, 24, 48, 96, 192, 480, 960, 2400, 9600],
    values: (_plot, ticks) => ticks.map((tick) => shown[tick] ?? ""),
  };
}

/** @param {Shape[]} shapes @returns {Point} */
function valueRange(shapes) {
  const [low, high] = extent(shapes.flatMap((shape) => [...shape.low, ...shape.high]));
  // What is zero but for rounding noise is drawn as zero.
  if (Math.max(-low, high) < 1e-7) return [0, 1];
  const margin = Math.max(0.06 * (high - low), 1e-3 * Math.abs(high));
  return [low === 0 ? 0 : low - margin, high + margin];
}

/** A chart in a figure, which follows the figure's width and can mark one period. */
export class Chart {
  /** @param {HTMLElement} figure */
  constructor(figure) {
    this.figure = figure;
    /** @type {Plot | undefined} */
    this.plot = undefined;
    /** @type {number | undefined} */
    this.marked = undefined;
    /** @type {(index: number) => void} */
    this.onPick = () => {};
    this.marker = html("div", { class: "marker" });
    this.printing = false;
    new ResizeObserver(() => this.fit()).observe(figure);
    addEventListener("beforeprint", () => this.fitTo(true));
    addEventListener("afterprint", () => this.fitTo(false));
  }

  /** @param {boolean} paper */
  fitTo(paper) {
    this.printing = paper;
    this.fit();
  }

  fit() {
    const paperWidth = this.figure.matches(":only-child") ? PAPER_WIDTH.alone : PAPER_WIDTH.shared;
    const width = this.printing ? paperWidth : this.figure.clientWidth;
    const plot = this.plot;
    // In a batch it draws at once, and so before the browser takes the page for printing.
    if (plot && plot.width !== width) plot.batch(() => plot.setSize({ width, height: plot.height }));
  }

  /** @param {ChartSpec} spec */
  draw(spec) {
    const shapes = shapesOf(spec.traces, spec.labels.length);
    const range = valueRange(shapes);
    const decimals = Math.max(-range[0], range[1]) < 10 ? 4 : 2;
    const tickText = (/** @type {number} */ tick) => tick.toLocaleString("en-US", { maximumFractionDigits: 8 });
    // In a crowd of lines, pointing at one or at its name fades the others, and a click on the name hides it.
    const crowded = spec.traces.filter((trace) => trace.mark === "steps").length >= FEWEST_LINES_IN_A_CROWD;
    this.figure.classList.toggle("crowded", crowded);
    this.mount(
      spec,
      spec.traces.map((trace) => trace.values),
      {
        cursor: { focus: { prox: crowded ? 8 : -1 } },
        focus: { alpha: 0.15 },
        scales: { y: { range } },
        axes: [{ ...plainAxis(spec.yTitle), size: 58, values: (_plot, ticks) => ticks.map(tickText) }],
        series: spec.traces.map((trace, k) => seriesOf(trace, k, shapes[k], decimals)),
      },
    );
  }

  /**
   * @param {Pick<ChartSpec, "title" | "xTitle" | "labels">} spec
   * @param {(number | null)[][]} columns
   * @param {Partial<import("uplot").Options>} own all but the x axis
   */
  mount({ title, xTitle, labels }, columns, own) {
    this.plot?.destroy();
    this.figure.replaceChildren(html("figcaption", {}, title));
    /** @type {import("uplot").Options} */
    const options = {
      ...own,
      width: this.figure.clientWidth,
      height: CHART_HEIGHT,
      padding: [8, 22, 0, 0],
      cursor: { ...own.cursor, y: false, points: { show: false }, drag: { x: false, y: false } },
      scales: { ...own.scales, x: { time: false, range: [-0.5, labels.length - 0.5] } },
      axes: [labelAxis(xTitle, labels), ...(own.axes ?? [])],
      series: [{ label: xTitle, value: (_plot, k) => labels[k] ?? "" }, ...(own.series ?? [])],
    };
    const plot = (this.plot = new uPlot(options, [labels.map((_label, k) => k), ...columns], this.figure));
    plot.over.append(this.marker);
    plot.over.addEventListener("click", () => plot.cursor.idx != null && this.onPick(plot.cursor.idx));
    plot.over.addEventListener("mouseleave", () => this.mark(this.marked));
    queueMicrotask(() => this.mark(this.marked));
  }

  /** Shades a period, and shows its values in the legend. @param {number | undefined} index */
  mark(index) {
    this.marked = index;
    if (!this.plot || index === undefined) return;
    const share = 100 / this.plot.data[0].length;
    Object.assign(this.marker.style, { left: `${index * share}%`, width: `${share}%` });
    this.plot.setLegend({ idx: index });
  }
}
