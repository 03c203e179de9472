import { COLOUR } from "./charts.js";

/** With the zeros that the page leaves out. @param {MarketReport} report @param {number[] | undefined} series */
const whole = (report, series) => report.periods.map((_label, t) => series?.[t] ?? 0);

/** The energy part of a bus's price is written once, at its root. @param {MarketReport} report @param {Bus} bus */
function energyPart(report, bus) {
  while (bus.parent >= 0) bus = report.buses[bus.parent];
  return bus.energy;
}

/** @param {MarketReport} report @param {Bus} bus @returns {Trace[]} */
export function priceParts(report, bus) {
  return [
    { label: "Energy", values: whole(report, energyPart(report, bus)), mark: "stack", colour: COLOUR.sky },
    { label: "Loss", values: whole(report, bus.loss), mark: "stack", colour: COLOUR.orange },
    { label: "Congestion", values: whole(report, bus.congestion), mark: "stack", colour: COLOUR.vermilion },
    { label: "Voltage", values: whole(report, bus.voltage), mark: "stack", colour: COLOUR.green },
    { label: "Price", values: whole(report, bus.dlmp), mark: "steps", colour: COLOUR.black },
  ];
}

/** @param {MarketReport} report @param {Retailer} retailer @returns {Trace[]} */
export function bidTraces(report, retailer) {
  const [lowest, highest] = [whole(report, retailer.bidMin), whole(report, retailer.bidMax)];
  /** @type {Trace} */
  const bid = { label: "Bid", values: whole(report, retailer.bid), mark: "steps", colour: COLOUR.blue };
  return [
    { label: "Interval", values: lowest, upper: highest, mark: "band", colour: COLOUR.sky },
    ...(retailer.admitted ? [bid] : []),
    {
      label: "Price",
      values: whole(report, retailer.meanPrice ?? report.buses[retailer.bus].dlmp),
      mark: "dashed",
      colour: COLOUR.black,
    },
  ];
}

/** @param {MarketReport} report @param {Retailer} retailer @returns {Trace[]} */
export function outputTraces(report, retailer) {
  return [
    { label: "Sold", values: whole(report, retailer.outputMw), mark: "stack", colour: COLOUR.green },
    { label: "Available", values: whole(report, retailer.availableMw), mark: "dashed", colour: COLOUR.black },
  ];
}
