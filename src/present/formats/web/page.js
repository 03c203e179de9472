import { Chart } from "./charts.js";
import { embeddedJson } from "./elements.js";
import { makeInteractive } from "./tables.js";

/** @type {ChartSpec[]} */
const specs = embeddedJson("charts");

/** @type {NodeListOf<HTMLElement>} */
const chartFigures = document.querySelectorAll("figure[data-chart]");

/** The charts that the page was built with. */
export const pageCharts = [...chartFigures].map((figure, k) => {
  const chart = new Chart(figure);
  chart.draw(specs[k]);
  return chart;
});

document.querySelectorAll("[data-sortable]").forEach(makeInteractive);
