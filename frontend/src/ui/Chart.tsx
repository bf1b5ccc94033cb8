import { useSignal } from "@preact/signals";
import type { Data, Layout } from "plotly.js";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { literal } from "./literal.ts";
import "./chart.css";

export interface Figure {
  traces: Data[];
  layout?: Partial<Layout>;
}

/**
 * Plotly adds its rules to the stylesheet with this id. Without one it makes a style element,
 * which the content security policy forbids.
 */
async function loadPlotly() {
  document.querySelector("link[rel=stylesheet]")?.setAttribute("id", "plotly.js-style-global");
  return (await import("./plotly.js")).default;
}

/** The theme's look, under whatever the figure sets. */
function themed(element: HTMLElement, layout: Partial<Layout> = {}): Partial<Layout> {
  const style = getComputedStyle(element);
  const colour = (name: string) => style.getPropertyValue(`--${name}`);
  const axis = { gridcolor: colour("raised"), zerolinecolor: colour("rule"), automargin: true };
  return {
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    colorway: ["accent", "caution", "warning", "danger"].map(colour),
    font: { family: style.fontFamily, size: 11, color: colour("muted") },
    hoverlabel: { bgcolor: colour("page"), font: { color: colour("text") } },
    margin: { l: 40, r: 14, t: 8, b: 26 },
    showlegend: false,
    uirevision: 1,
    ...layout,
    xaxis: { ...axis, ...layout.xaxis },
    yaxis: { ...axis, ...layout.yaxis },
  };
}

interface Props {
  title: string;
  figure: Figure;
  /** Shown in place of a figure that has nothing to say. */
  empty?: string | false;
  /** Goes beside the title. */
  children?: ComponentChildren;
}

/** Every Plotly chart goes through here, so that it loads late and shows text as text. */
export function Chart({ title, figure, empty, children }: Props) {
  const ref = useRef<HTMLDivElement>(null);
  const failed = useSignal(false);
  useEffect(() => {
    const element = ref.current;
    if (!element) return;
    let wanted = true;
    loadPlotly()
      .then((plotly) => {
        if (!wanted) return;
        const layout = themed(element, literal(figure.layout));
        const config = { displayModeBar: false, responsive: true, showTips: false };
        return plotly.react(element, literal(figure.traces), layout, config);
      })
      .catch(() => {
        failed.value = true;
      });
    return () => {
      wanted = false;
    };
  }, [figure, empty]);
  useEffect(() => {
    const element = ref.current;
    return () => {
      if (element?.firstChild) void loadPlotly().then((plotly) => plotly.purge(element));
    };
  }, [empty]);
  const message = failed.value ? t("chart.failed") : empty;
  return (
    <figure class="panel chart" aria-label={title}>
      <figcaption>
        {title}
        {children}
      </figcaption>
      {message ? <p class="muted">{message}</p> : <div ref={ref} />}
    </figure>
  );
}
