import type { Case } from "../case/case";
import type { ChartOptions, Figure } from "./figure";
import { checkCase, chosen } from "./parts/choices";
import { emptyFigure } from "./parts/layout";
import { classColour } from "./parts/palette";
import { figureOf, rowsAxis } from "./parts/panels";
import { formatNumber } from "./parts/text";
import { rounded } from "./parts/units";

export interface ModeEffectsOptions extends ChartOptions {
  /** Show only this mode. */
  mode?: string;
}

/** What each operating mode changes while it is active. It is the counterpart of the paper's Figure 3. */
export function plotModeEffects(
  source: Case,
  { mode, title = "What each mode changes" }: ModeEffectsOptions = {},
): Figure {
  checkCase(source);
  const all = source.spec.modes;
  if (all.length === 0) return emptyFigure(title, "The case has no operating modes.");
  const modes = mode === undefined ? all : [chosen(all, ({ name }) => name, mode, "mode")];
  const effects = modes.flatMap((operatingMode) =>
    operatingMode.effects.map(({ location = operatingMode.location, attribute, limit, factor }) => ({
      mode: operatingMode,
      label: `${attribute ?? `limit on ${limit}`} at ${location}`,
      change: rounded(100 * factor),
    })),
  );
  const traces = modes.map((operatingMode) => {
    const rows = [...effects.keys()].filter((row) => effects[row].mode === operatingMode);
    const changes = rows.map((row) => effects[row].change);
    return {
      type: "bar",
      orientation: "h",
      name: operatingMode.name,
      x: changes,
      y: rows,
      width: 0.6,
      text: changes.map((change) => `${change > 0 ? "+" : ""}${formatNumber(change)}%`),
      textposition: "outside",
      marker: { color: classColour(all.indexOf(operatingMode)) },
      hoverinfo: "text+name",
    };
  });
  const reach = 1.25 * Math.max(...effects.map(({ change }) => Math.abs(change))) || 1;
  const { y, left, row } = rowsAxis(
    effects.map(({ label }) => label),
    30,
  );
  return figureOf(
    { title, left, height: Math.max(38, row + 8) * effects.length, layout: { barmode: "overlay" } },
    [
      {
        x: { title: "Change while the mode is active (%)", range: [-reach, reach], zeroline: true },
        y,
        traces,
      },
    ],
  );
}
