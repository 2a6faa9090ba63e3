import type { Figure } from "./figure";

const CONFIG = { responsive: true, displaylogo: false, showSendToCloud: false };

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function plotlyPath(): string {
  return require.resolve("plotly.js-dist-min");
}

/** What `Plotly.newPlot` takes. JSON would write a typed array as an object, which Plotly draws as nothing. */
export function figureJson({ data, layout = {} }: Figure): string {
  return JSON.stringify({ data, layout, config: CONFIG }, (_, value) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value,
  );
}

/** JSON that cannot end the script element that holds it. */
export const inScript = (json: string): string => json.replaceAll("<", "\\u003c");

/** A figure's title as plain text, for those who cannot see it. */
export function describeFigure(figure: Figure): string {
  const title = (figure.layout as { title?: { text?: string } } | undefined)?.title?.text;
  if (!title) return "Chart";
  const words = title
    .replace(/(?<= )<br>/g, "")
    .replace(/<br>/g, ". ")
    .replace(/<\/?[a-z][^>]*>/g, "");
  return `Chart: ${words.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code)))}`;
}
