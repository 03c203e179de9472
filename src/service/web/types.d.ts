// What the API gives the pages. http/schemas.json has the whole of it.

type Series = number | number[];
type Values = Record<string, Series>;
type AssetKind = "retailer" | "storage" | "flexible_load" | "load";

interface Fault {
  key: string;
  period: number | null;
  message: string;
}
interface Asset {
  name: string;
  kind: AssetKind;
  bus: string;
  participant?: string;
  ratings?: Record<string, number>;
}
interface Caller {
  role: "visitor" | "participant" | "operator";
  name: string;
  assets: Asset[];
}
interface Participant {
  name: string;
  assets: string[];
}

interface Market {
  name: string;
  currency: string;
  timezone: string;
  step_minutes: number;
  public_key: string;
  demo: boolean;
  now: string;
  schedule: { gate_time: string; days_before: number } | null;
}

interface ListedDay {
  date: string;
  state: "open" | "closed" | "published" | "failed";
  gate: string;
}
interface Day extends ListedDay {
  periods: string[];
  waiting_for?: "price" | "clearing";
  reason?: string;
  terms?: Values;
  price?: number[];
  receipts?: string[];
}

interface Receipt {
  id: string;
  day: string;
  asset: string;
  received: string;
  sha256: string;
  offer: Values;
}
interface Submission {
  name: string;
  participant: string;
  offer: string;
  received?: string;
  meter_revision: number;
}
interface UploadedTable {
  values: Record<string, number[]>;
  warnings: string[];
}
interface RecordedEvent {
  id: number;
  time: string;
  who: string;
  action: string;
  day: string;
  subject: string;
  detail: string;
}

interface AssetStatement {
  name: string;
  kind: AssetKind;
  bus: string;
  direction: "supplies" | "takes";
  p_mw: number[];
  dlmp: number[];
  amount: number;
  uplift: number;
  explanation: string;
  receipt_sha256?: string;
  metered_mw?: number[];
  admitted?: boolean;
  required_revenue?: number;
  available_mw?: number[];
  bid?: number[];
}

interface Invoice {
  participant: string;
  total: number;
  unpublished_days: string[];
  lines: { date: string; asset: string; kind: string; energy_mwh: number; amount: number; note: string }[];
}

/** What every page is given. `skewMs` is the server's clock less the browser's. */
interface Site {
  market: Market;
  caller: Caller;
  skewMs: number;
  redraw: () => Promise<void>;
}

/** One key of a form. Without `series` it has one value for the whole day. */
interface FieldSpec {
  key: string;
  label: string;
  hint: string;
  series?: boolean;
}

type Child = Node | string;
