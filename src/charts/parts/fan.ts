import type { RiskRow } from "../../plan/rows";
import type { Profile } from "../../plan/statistics";
import { BLUE, INK, RED, translucent } from "./palette";
import type { Mark } from "./panels";
import { steps, type Timeline } from "./timeline";
import type { Scale } from "./units";

/** A band from P10 to P90, and a line at P50. With a name, the two share one entry in the legend. */
export function fan(x: number[], profiles: Profile[], scale: Scale, colour = BLUE, name?: string): Mark[] {
  const [p10, p50, p90] = (["p10", "p50", "p90"] as const).map((key) =>
    profiles.map((profile) => scale.of(profile[key])),
  );
  const fillcolor = translucent(colour, 0.22);
  const band = {
    name: name ?? "P10 to P90",
    showlegend: name === undefined,
    x: [...x, ...x.toReversed()],
    y: [...p90, ...p10.toReversed()],
    mode: "lines",
    fill: "toself",
    fillcolor,
    // A single period has no area to fill.
    line: { width: x.length > 1 ? 0 : 12, color: fillcolor },
    hoverinfo: "skip",
  };
  const median = {
    name: name ?? "P50",
    x,
    y: p50,
    mode: x.length > 20 ? "lines" : "lines+markers",
    line: { color: colour, width: 2 },
    marker: { size: 4 },
    customdata: p10.map((low, index) => [low, p90[index]]),
    hovertemplate: "At %{x:.3~r}: P10 %{customdata[0]:,.4~r}, P50 %{y:,.4~r}, P90 %{customdata[1]:,.4~r}",
  };
  return [band, median];
}

export const riskValues = (rows: RiskRow[]): number[] =>
  rows.flatMap(({ p10, p90, min, max }) => [p10, p90, min ?? 0, max ?? 0]);

/** One branch's fan under its limits. The original limits are drawn only where a mode has moved them. */
export function riskTraces(rows: RiskRow[], time: Timeline, scale: Scale, limit = "Target"): Mark[] {
  const isMoved = rows.some((row) => row.min !== row.minWithoutModes || row.max !== row.maxWithoutModes);
  const lines = (
    keys: ("min" | "max" | "minWithoutModes" | "maxWithoutModes")[],
    name: string,
    line: Mark,
  ): Mark[] =>
    keys
      .filter((key) => rows.some((row) => row[key] !== null))
      .map((key) => ({
        name,
        ...steps(
          time,
          rows.map((row) => (row[key] === null ? null : scale.of(row[key]))),
        ),
        mode: "lines",
        line,
        hovertemplate: "%{y:,.4~r}",
      }));
  return [
    ...fan(
      rows.map(({ period }) => time.middle(period)),
      rows,
      scale,
    ),
    ...lines(["max", "min"], limit, { color: INK, width: 1.3 }),
    ...(isMoved
      ? lines(["maxWithoutModes", "minWithoutModes"], `${limit} without modes`, {
          color: RED,
          width: 1.8,
          dash: "dot",
        })
      : []),
  ];
}
