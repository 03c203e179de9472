import { plainAxis } from "./charts.js";
import { ColourScale } from "./colours.js";
import { html } from "./elements.js";

/** A pixel for each bus and period. @param {number[][]} rows @param {ColourScale} scale */
function heatImage(rows, scale) {
  const image = new ImageData(rows[0].length, rows.length);
  rows.flat().forEach((value, k) => image.data.set([...scale.rgb(value), 255], 4 * k));
  const canvas = html("canvas", { width: image.width, height: image.height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/**
 * Every voltage of the day, with the buses in their order along the feeder.
 * @param {import("./charts.js").Chart} chart
 * @param {DrawnFeeder} report
 * @param {number[]} allInOrder
 * @param {(bus: number) => void} onPick
 */
export function drawVoltages(chart, report, allInOrder, onPick) {
  const order = allInOrder.filter((k) => report.buses[k].vPu);
  if (order.length === 0) return;
  const rows = order.map((k) => report.buses[k].vPu ?? []);
  const scale = new ColourScale(rows.flat(), 4);
  const image = heatImage(rows, scale);
  const paint = (/** @type {Plot} */ { ctx, bbox }) => {
    ctx.imageSmoothingEnabled = false;
    ctx.drawImage(image, bbox.left, bbox.top, bbox.width, bbox.height);
  };
  chart.mount(
    { title: `Voltage by bus and period${report.qualifier}`, xTitle: report.periodTitle, labels: report.periods },
    [rows[0]],
    {
      legend: { show: false },
      scales: { y: { dir: -1, range: [-0.5, rows.length - 0.5] } },
      series: [{ paths: () => null, points: { show: false } }],
      axes: [
        {
          ...plainAxis("Bus, along the feeder"),
          size: 58,
          space: 16,
          values: (_plot, ticks) => ticks.map((tick) => report.buses[order[tick]]?.id.slice(0, 7) ?? ""),
        },
      ],
      hooks: { draw: [paint] },
    },
  );
  chart.figure.append(html("div", { class: "keys" }, scale.key("Voltage (pu)")));
  const plot = chart.plot;
  plot?.over.addEventListener("click", (event) =>
    onPick(order[Math.round(plot.posToVal(event.offsetY, "y"))] ?? order[0]),
  );
}
