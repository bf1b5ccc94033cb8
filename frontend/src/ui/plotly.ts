/** Built as a file of its own, which Chart.tsx loads. It has scatter, bar and pie traces. */

export { default } from "plotly.js-basic-dist-min";
