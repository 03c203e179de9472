import { ColourScale } from "./colours.js";
import { extent, html, setAttributes, svg } from "./elements.js";
import { layOut, WIDEST_MAP } from "./layout.js";
import { makeZoomable, pointerIn } from "./zoom.js";

const MOST_LABELS = 80;
const NARROWEST_MAP = 320;
const FULL_LOADING_PERCENT = 100;

/** @param {DrawnBus} bus */
export function busLabel(bus) {
  return `Bus ${bus.id}${bus.name && bus.name !== bus.id ? ` (${bus.name})` : ""}`;
}

/** A closed path through points around a centre, turned to face `dx, dy`. @param {Point} centre @param {Point[]} points */
function outline([x, y], points, dx = 1, dy = 0) {
  return `M${points.map(([a, b]) => `${(x + a * dx - b * dy).toFixed(2)},${(y + a * dy + b * dx).toFixed(2)}`).join("L")}Z`;
}

/** @param {Point} centre @param {number} reach */
function diamond(centre, reach) {
  return outline(centre, [
    [-reach, 0],
    [0, -reach],
    [reach, 0],
    [0, reach],
  ]);
}

/** @param {Point} centre @param {number} radius */
function ring([x, y], radius) {
  return `M${x - radius},${y}a${radius},${radius} 0 1 0 ${2 * radius},0a${radius},${radius} 0 1 0 ${-2 * radius},0`;
}

/** @param {DrawnFeeder} report */
function largestFlow(report) {
  return extent(report.buses.flatMap((bus) => (bus.inflowMw ?? []).map(Math.abs)))[1] || 1;
}

/** The feeder, with its buses coloured and its flows and binding limits in one period. */
export class FeederMap {
  /**
   * @param {DrawnFeeder} report
   * @param {import("./layout.js").Tree} tree
   * @param {number} room the width that it has. A narrow map is laid out anew, as shrinking would make its text tiny.
   * @param {(bus: number) => void} onPick
   */
  constructor(report, tree, room, onPick) {
    const width = Math.min(Math.max(room, NARROWEST_MAP), WIDEST_MAP);
    const { places, height, elbows } = layOut(report.buses, tree, width);
    this.scale = Math.sqrt(width / WIDEST_MAP);
    this.places = places;
    this.report = report;
    this.elbows = elbows;
    this.baseRadius = this.scale * Math.min(Math.max(60 / Math.sqrt(places.length), 2.2), 7.5);
    this.magnification = 1;
    this.largestFlow = largestFlow(report);
    /** @type {Map<string, ColourScale>} */
    this.dayScales = new Map();
    /** @type {View | undefined} */
    this.view = undefined;

    /** @type {Map<number, SVGTextElement>} by bus */
    this.sellerLabels = new Map();
    this.lines = report.buses.map((_bus, k) => svg("path", { d: this.route(k) }));
    this.dots = report.buses.map((bus, k) =>
      svg("circle", { cx: places[k][0], cy: places[k][1] }, svg("title", {}, busLabel(bus))),
    );
    const layer = (/** @type {string} */ name) => svg("path", { class: name });
    this.layers = {
      full: layer("full"),
      outward: layer("outward"),
      reverse: layer("reverse"),
      sources: layer("sources"),
      limited: layer("limited"),
      chosen: layer("chosen"),
      retailer: layer("retailer"),
    };
    this.retailerName = svg("text", { class: "seller marked", dy: "2.4em" });
    const { full, outward, reverse, sources, limited, chosen, retailer } = this.layers;
    this.drawing = svg(
      "svg",
      { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "The feeder" },
      full,
      svg("g", { class: "lines" }, ...this.lines),
      outward,
      reverse,
      sources,
      svg("g", { class: "dots" }, ...this.dots),
      limited,
      chosen,
      retailer,
      svg("g", { class: "labels" }, ...this.labels(), this.retailerName),
    );
    this.drawing.addEventListener("click", (event) => this.pickNear(pointerIn(this.drawing, event), onPick));
    this.key = html("div", { class: "keys" });
    const buttons = makeZoomable(this.drawing, (magnification) => this.magnify(magnification));
    this.element = html("div", { class: "map" }, this.key, html("div", { class: "frame" }, this.drawing, buttons));
    this.magnify(1);
  }

  /** Takes other values for the same buses. @param {DrawnFeeder} report */
  replace(report) {
    this.report = report;
    this.largestFlow = largestFlow(report);
    this.dayScales.clear();
  }

  get radius() {
    return Math.min(this.baseRadius * Math.sqrt(this.magnification), 9) / this.magnification;
  }

  /** Where the straight part of a bus's line starts. @param {number} k @returns {Point} */
  corner(k) {
    const [x, y] = this.places[this.report.buses[k].parent] ?? this.places[k];
    return [x, this.elbows ? this.places[k][1] : y];
  }

  /** @param {number} k */
  route(k) {
    const parent = this.report.buses[k].parent;
    return parent < 0 ? "" : `M${this.places[parent]}L${this.corner(k)}L${this.places[k]}`;
  }

  labels() {
    const { buses, retailers } = this.report;
    if (buses.length > MOST_LABELS) return [];
    return buses.flatMap((bus, k) => {
      const [x, y] = this.places[k];
      const id = svg("text", { x, y, dy: "-1.6em" }, bus.id.slice(0, 8));
      const names = retailers.filter((retailer) => retailer.bus === k).map((retailer) => retailer.name);
      if (names.length === 0) return [id];
      const sellers = names.length > 1 ? `${names.length} retailers` : names[0].slice(0, 14);
      const label = svg("text", { x, y, dy: "2.4em", class: "seller" }, sellers);
      this.sellerLabels.set(k, label);
      return [id, label];
    });
  }

  /** @param {DOMPoint} point @param {(bus: number) => void} onPick */
  pickNear(point, onPick) {
    const distances = this.places.map(([x, y]) => Math.hypot(x - point.x, y - point.y));
    const nearest = extent(distances)[0];
    if (nearest < 20 / this.magnification) onPick(distances.indexOf(nearest));
  }

  /** Marks keep about their size on the screen. @param {number} magnification */
  magnify(magnification) {
    this.magnification = magnification;
    const r = this.radius;
    for (const dot of this.dots) dot.setAttribute("r", String(r));
    this.layers.sources.style.strokeWidth = String(Math.min(1, (r * magnification) / 5));
    this.drawing.style.fontSize = `${Math.max(11 * this.scale, 9) / magnification}px`;
    const [s, d] = [Math.max(1.45 * r, 7 / magnification), 1.75 * r];
    const squares = this.report.buses.flatMap((bus, k) =>
      bus.parent < 0
        ? [
            outline(this.places[k], [
              [-s, -s],
              [s, -s],
              [s, s],
              [-s, s],
            ]),
          ]
        : [],
    );
    const diamonds = this.report.retailers.map(({ bus }) => diamond(this.places[bus], d));
    this.layers.sources.setAttribute("d", [...squares, ...diamonds].join(""));
    if (this.view) this.show(this.view);
  }

  /** @param {View} view */
  scaleFor({ quantity, period, wholeDay }) {
    if (quantity === "loadingPercent") return new ColourScale([0, FULL_LOADING_PERCENT], 0);
    const decimals = quantity === "dlmp" ? 2 : 4;
    const buses = this.report.buses.filter((bus) => bus[quantity]);
    if (!wholeDay)
      return new ColourScale(
        buses.map((bus) => bus[quantity]?.[period] ?? 0),
        decimals,
      );
    const everyValue = () => buses.flatMap((bus) => (bus[quantity]?.length ? bus[quantity] : [0]));
    const scale = this.dayScales.get(quantity) ?? new ColourScale(everyValue(), decimals);
    this.dayScales.set(quantity, scale);
    return scale;
  }

  /** An arrow on each line that is long enough to carry one. @param {number} period */
  showFlows(period) {
    const arrows = { outward: "", reverse: "" };
    const size = Math.max(0.65 * this.radius, 1.9 / this.magnification);
    this.report.buses.forEach((bus, k) => {
      const flow = bus.inflowMw?.[period] ?? 0;
      const width = bus.inflowMw ? 0.8 + 0.6 * this.baseRadius * Math.sqrt(Math.abs(flow) / this.largestFlow) : 1.5;
      setAttributes(this.lines[k], { "stroke-width": width.toFixed(2), class: flow < 0 ? "back" : "" });
      const [[x0, y0], [x1, y1]] = [this.corner(k), this.places[k]];
      const length = Math.hypot(x1 - x0, y1 - y0) * Math.sign(flow);
      if (Math.abs(length) < Math.max(2 * this.radius + 3 * size, 14 / this.magnification)) return;
      /** @type {Point[]} */
      const head = [
        [size, 0],
        [-size, size],
        [-size, -size],
      ];
      arrows[flow < 0 ? "reverse" : "outward"] += outline(
        [(x0 + x1) / 2, (y0 + y1) / 2],
        head,
        (x1 - x0) / length,
        (y1 - y0) / length,
      );
    });
    this.layers.outward.setAttribute("d", arrows.outward);
    this.layers.reverse.setAttribute("d", arrows.reverse);
  }

  /** Buses take the colours of prices and voltages, and lines those of loading. @param {View} view @param {ColourScale} scale */
  paint({ quantity, period }, scale) {
    const onLines = quantity === "loadingPercent";
    this.report.buses.forEach((bus, k) => {
      const colour = bus[quantity] ? scale.css(bus[quantity][period] ?? 0) : "";
      this.dots[k].setAttribute("fill", onLines || !colour ? "white" : colour);
      this.lines[k].style.stroke = onLines ? colour : "";
    });
    this.drawing.classList.toggle("by-loading", onLines);
  }

  /** @param {Retailer | undefined} retailer */
  markRetailer(retailer) {
    if (!retailer) return;
    const [x, y] = this.places[retailer.bus];
    const reach = Math.max(2 * this.radius, 9 / this.magnification);
    this.layers.retailer.setAttribute("d", diamond([x, y], reach));
    setAttributes(this.retailerName, { x, y }).textContent = retailer.name.slice(0, 20);
    this.sellerLabels.forEach((label, bus) => label.classList.toggle("covered", bus === retailer.bus));
  }

  /** @param {View} view */
  show(view) {
    this.view = view;
    const { retailers, limits, confidential, priceTitle, qualifier, unbalanced } = this.report;
    const scale = this.scaleFor(view);
    this.paint(view, scale);
    this.showFlows(view.period);
    this.markRetailer(retailers[view.retailer]);
    const binding = limits.filter((limit) => limit.period === view.period && limit.bus >= 0);
    const around = (/** @type {number} */ bus, /** @type {number} */ gap) =>
      ring(this.places[bus], this.radius + gap / this.magnification);
    this.layers.full.setAttribute("d", binding.map((limit) => (limit.onLine ? this.route(limit.bus) : "")).join(""));
    this.layers.limited.setAttribute("d", binding.map((limit) => (limit.onLine ? "" : around(limit.bus, 4))).join(""));
    this.layers.chosen.setAttribute("d", around(view.bus, 7));
    const entry = (/** @type {string} */ sign, /** @type {string} */ style, /** @type {string} */ text) =>
      html("span", { class: "key" }, html("span", { class: style }, sign), text);
    const own = [
      ...(retailers.length > 0 ? [entry("◇", "", "retailer"), entry("◇", "retailer", "chosen retailer")] : []),
      entry("▶", "outward", "flow away from the substation"),
      entry("◀", "reverse", "reverse flow"),
    ];
    this.key.replaceChildren(
      scale.key(
        {
          dlmp: priceTitle + qualifier,
          vPu: `Voltage (pu)${qualifier}`,
          loadingPercent: "Loading (%), grey without a limit",
        }[view.quantity],
      ),
      ...(unbalanced && view.quantity !== "loadingPercent" ? [entry("○", "", "lacks the phase")] : []),
      entry("□", "", "substation"),
      ...(confidential ? own : []),
      entry("◯ ▬", "limited", "binding limit"),
      entry("◌", "", "chosen bus"),
    );
  }
}
