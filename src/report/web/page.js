import { Chart } from "./charts.js";
import { embeddedJson } from "./elements.js";

/** @type {ChartSpec[]} */
const specs = embeddedJson("charts");

/** The charts that the page was built with. */
export const pageCharts = [...document.querySelectorAll("figure")].map((figure, k) => {
  const chart = new Chart(figure);
  chart.draw(specs[k]);
  return { chart, spec: specs[k] };
});
