// What the C++ side writes into a page. A series that is zero throughout is an empty list.

type Plot = import("uplot");
type Point = [number, number];

interface Trace {
  label: string;
  values: (number | null)[];
  mark: "steps" | "dashed" | "line" | "stack" | "band";
  colour?: number;
  upper?: (number | null)[];
}

interface ChartSpec {
  title: string;
  xTitle: string;
  yTitle: string;
  labels: string[];
  traces: Trace[];
}

interface DrawnBus {
  id: string;
  name: string;
  parent: number;
  position?: Point;
  dlmp?: number[];
  vPu?: number[];
  inflowMw?: number[];
  /** Of the line from its parent. Absent if that has no limit. */
  loadingPercent?: number[];
}

/** On an unbalanced feeder, a terminal. */
interface Bus extends DrawnBus {
  dlmp: number[];
  /** Only at a root. */
  energy?: number[];
  loss: number[];
  congestion: number[];
  voltage: number[];
}

interface Retailer {
  name: string;
  bus: number;
  /** Only if it is at all the phases of its bus, of which `bus` is the first. */
  meanPrice?: number[];
  admitted: boolean;
  story: string;
  bid: number[];
  bidMin: number[];
  bidMax: number[];
  availableMw: number[];
  outputMw: number[];
}

interface MarketReport {
  confidential: boolean;
  unbalanced: boolean;
  priceTitle: string;
  periodTitle: "Time" | "Period";
  periods: string[];
  buses: Bus[];
  limits: { period: number; bus: number; onLine: boolean; text: string }[];
  retailers: Retailer[];
}

interface DrawnFeeder extends Omit<MarketReport, "buses"> {
  buses: DrawnBus[];
  /** What follows a title: ", phase 2". */
  qualifier: string;
}

interface View {
  period: number;
  bus: number;
  retailer: number;
  quantity: "dlmp" | "vPu" | "loadingPercent";
  wholeDay: boolean;
  phase: string;
}
