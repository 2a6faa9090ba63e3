/** A Plotly figure. */
export interface Figure {
  data: readonly object[];
  layout?: object;
  /** A 2D figure to draw as the static image, for a 3D figure, which only a browser can draw. */
  standIn?: Figure;
}

/** What every chart accepts. */
export interface ChartOptions {
  /** Replaces the default title. It is shown as plain text. */
  title?: string;
}

/** The `meta` of a trace that draws nothing, and is left out of a static image. */
export const HOVER_ONLY = "hover only";
