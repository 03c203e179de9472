import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { folder, write } from "./support.js";

/**
 * Writes valley.toml: five buses over two days of four periods, in a time zone. At night the wind fills its line and
 * sets its own price, which must be lifted to meet its condition. The sun asks for more than it can earn.
 */
export function writeValley() {
  mkdirSync(join(folder, "valley"));
  const buses = "grid,20,yes,0\ntown,20,no,3\nmill,20,no,1.2\nfarm,20,no,0.3\nridge,20,no,0\n";
  write("valley/buses.csv", `bus,kv,substation,p_mw\n${buses}`);
  const lines = "grid,town,1.1,1.3,8\ntown,mill,1.6,1.2,\ntown,farm,2.4,1.4,4\nfarm,ridge,1.8,1,2\n";
  write("valley/lines.csv", `from,to,r_ohm,x_ohm,s_max_mva\n${lines}`);
  const periods = ["00:00,58,0.9,0", "06:00,84,0.55,0.45", "12:00,41,0.3,0.8", "18:00,112,0.6,0.05"];
  const rows = ["2025-06-18", "2025-06-19"].flatMap((date) => periods.map((period) => `${date} ${period}\n`));
  write("valley/days.csv", `time,price,wind,sun\n${rows.join("")}`);
  write(
    "valley.toml",
    `currency = "EUR"
network.file = "valley"
series = { file = "valley/days.csv", step_minutes = 360, timezone = "Europe/Berlin" }
substation.price = "price"
retailer = [
  { name = "Wind", bus = "ridge", capacity_mw = 3, availability = "wind", bid_min = 25, bid_max = 50, min_revenue = 2700 },
  { name = "Sun", bus = "mill", capacity_mw = 1.5, availability = "sun", bid_min = 45, bid_max = 60, min_revenue = 500 },
]
`,
  );
}
