import { extent } from "./elements.js";

export const WIDEST_MAP = 800;
const MOST_ROWS = 45;

/** Each bus's children, and all buses depth first. A bus's longest branch comes first. @param {DrawnBus[]} buses */
export function treeOf(buses) {
  /** @type {number[][]} */
  const children = buses.map(() => []);
  const roots = buses.flatMap((bus, k) => (bus.parent < 0 ? [k] : []));
  buses.forEach((bus, k) => children[bus.parent]?.push(k));
  const walk = () => {
    const order = [];
    for (const stack = roots.toReversed(); stack.length > 0;) {
      const k = stack.pop() ?? 0;
      order.push(k);
      stack.push(...children[k].toReversed());
    }
    return order;
  };
  const reach = buses.map(() => 0);
  for (const k of walk().reverse()) {
    children[k].sort((a, b) => reach[b] - reach[a]);
    reach[k] = 1 + (reach[children[k][0]] ?? 0);
  }
  const order = walk();
  const depth = buses.map(() => 0);
  for (const k of order) depth[k] = 1 + (depth[buses[k].parent] ?? -1);
  return { children, roots, order, depth, reach };
}

/** @typedef {ReturnType<typeof treeOf>} Tree */

/** Longitude is narrowed by latitude. A bus without a place takes a neighbour's. @param {DrawnBus[]} buses @param {Tree} tree */
function givenPlaces(buses, tree) {
  const places = buses.map((bus) => bus.position);
  for (const k of tree.order) places[k] ??= places[buses[k].parent];
  for (const k of tree.order.toReversed()) places[k] ??= places[tree.children[k][0]];
  const known = places.filter((place) => place !== undefined);
  const [[west, east], [south, north]] = [0, 1].map((axis) => extent(known.map((place) => place[axis])));
  const given = buses.filter((bus) => bus.position).length;
  if (known.length < buses.length || 2 * given < buses.length || (east === west && north === south)) return undefined;
  const degrees = east - west < 2 && north - south < 2 && Math.abs(north) < 85;
  const narrowing = degrees ? Math.cos((north * Math.PI) / 180) : 1;
  return known.map(([x, y]) => /** @type {Point} */ ([x * narrowing, -y]));
}

/** A one-line diagram: each branch runs straight, in the highest row that is free. @param {DrawnBus[]} buses @param {Tree} tree */
function rowPlaces(buses, { children, order, depth, reach }) {
  /** @type {number[]} the lowest row in use, by column */
  const floor = [];
  const row = buses.map(() => 0);
  for (const k of order) {
    const parent = buses[k].parent;
    if (children[parent]?.[0] === k) {
      row[k] = row[parent];
      continue;
    }
    const [first, last] = [Math.max(0, depth[k] - 1), depth[k] + reach[k] - 1];
    row[k] = 1 + extent(floor.slice(first, last + 1).map((used) => used ?? 0))[1];
    for (let column = first; column <= last; ++column) floor[column] = row[k];
  }
  return buses.map((_bus, k) => /** @type {Point} */ ([depth[k], row[k]]));
}

/** Ends of branches share the circle evenly. @param {DrawnBus[]} buses @param {Tree} tree */
function radialPlaces(buses, { children, roots, order, depth, reach }) {
  const deepest = extent(depth)[1];
  const turn = buses.map(() => 0);
  const ends = order.filter((k) => children[k].length === 0);
  ends.forEach((k, n) => (turn[k] = n / ends.length));
  for (const k of order.toReversed()) {
    const [first, last] = extent(children[k].map((child) => turn[child]));
    if (children[k].length > 0) turn[k] = (first + last) / 2;
  }
  return buses.map((_bus, k) => {
    const steps = depth[k] + (roots.length > 1 ? 1 : 0);
    // Partly by its way along its own branch, which fills the circle, and partly by depth, which staggers the ends.
    const radius = (0.6 * steps) / Math.max(1, steps + reach[k] - 1) + 0.4 * Math.sqrt(steps / (deepest + 1));
    return /** @type {Point} */ ([radius * Math.cos(2 * Math.PI * turn[k]), radius * Math.sin(2 * Math.PI * turn[k])]);
  });
}

/** @param {Point[]} places @param {Point} sizes @param {boolean} keepShape */
function fitted(places, sizes, keepShape) {
  const spans = [0, 1].map((axis) => extent(places.map((place) => place[axis])));
  const margins = keepShape ? [40, 40] : [20 + sizes[0] / 16, 70];
  const zooms = spans.map(([low, high], axis) => (sizes[axis] - margins[axis]) / (high - low || 1e-12));
  const along = (/** @type {number} */ value, /** @type {number} */ axis) =>
    sizes[axis] / 2 + (value - (spans[axis][0] + spans[axis][1]) / 2) * (keepShape ? Math.min(...zooms) : zooms[axis]);
  return places.map(([x, y]) => /** @type {Point} */ ([along(x, 0), along(y, 1)]));
}

/** Where each bus is drawn on a map of that width. @param {DrawnBus[]} buses @param {Tree} tree @param {number} width */
export function layOut(buses, tree, width) {
  const sized = (/** @type {Point[]} */ places, /** @type {number} */ height, /** @type {boolean} */ elbows) => ({
    places: fitted(places, [width, height], !elbows),
    height,
    elbows,
  });
  const given = givenPlaces(buses, tree);
  if (given) return sized(given, 0.8 * width, false);
  const inRows = rowPlaces(buses, tree);
  const rows = extent(inRows.map((place) => place[1]))[1];
  if (rows > MOST_ROWS) return sized(radialPlaces(buses, tree), 0.95 * width, false);
  return sized(inRows, Math.min(680, 70 * rows), true);
}
