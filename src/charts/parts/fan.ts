import type { RiskRow } from "../../plan/rows";
import type { Profile } from "../../support/statistics";
import type { Mark } from "./layout";
import { BLUE, INK, RED, translucent } from "./palette";
import { steps, type Timeline } from "./timeline";
import type { Scale } from "./units";

export interface FanStyle {
  /** Names one fan among several. Its band then has an outline, and shares the line's entry in the legend. */
  name?: string;
  colour?: string;
  /**
   * Where each point's period starts and ends. The fan is then drawn in steps, like a limit, and never seems to
   * cross one falsely.
   */
  spans?: [start: number, end: number][];
}

/** A band from P10 to P90, and a line at P50. */
export function fan(
  x: number[],
  profiles: Profile[],
  scale: Scale,
  { name, colour = BLUE, spans }: FanStyle = {},
): Mark[] {
  const [p10, p50, p90] = (["p10", "p50", "p90"] as const).map((key) =>
    profiles.map((profile) => scale.of(profile[key])),
  );
  const along = spans?.flat() ?? x;
  const held = (values: number[]): number[] => (spans ? values.flatMap((value) => [value, value]) : values);
  const band = {
    name: name ?? "P10 to P90",
    showlegend: name === undefined,
    x: [...along, ...along.toReversed()],
    y: [...held(p90), ...held(p10).toReversed()],
    mode: "lines",
    fill: "toself",
    fillcolor: translucent(colour, name === undefined ? 0.22 : 0.1),
    line: { width: name === undefined ? 0 : 1, color: colour, dash: "dot" },
    hoverinfo: "skip",
  };
  const median = {
    name: name ?? "P50",
    x: along,
    y: held(p50),
    mode: "lines",
    line: { color: colour, width: 2 },
    hoverinfo: "skip",
  };
  const points = {
    name: median.name,
    x,
    y: p50,
    mode: "markers",
    marker: { color: colour, size: 5 },
    customdata: p10.map((low, index) => [low, p90[index]]),
    hovertemplate: "At %{x:.3~r}: P10 %{customdata[0]:,.4~r}, P50 %{y:,.4~r}, P90 %{customdata[1]:,.4~r}",
  };
  return [band, median, points];
}

export const riskValues = (rows: RiskRow[]): number[] =>
  rows.flatMap(({ p10, p90, min, max }) => [p10, p90, min ?? 0, max ?? 0]);

/** One branch's fan under its limits. The original limits are drawn only where a mode has moved them. */
export function riskTraces(
  rows: RiskRow[],
  time: Timeline,
  scale: Scale,
  colour: string,
  limit = "Target",
): Mark[] {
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
      { colour, spans: rows.map(({ period }) => [time.start(period), time.end(period)]) },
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
