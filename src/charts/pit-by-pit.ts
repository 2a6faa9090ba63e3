import { InputError } from "../core/errors";
import type { NestedPit } from "../engine/pit/pit-by-pit";
import type { NestedPits } from "../studies/nested-pits";
import type { ChartOptions, Figure } from "./figure";
import { emptyFigure, type Mark } from "./parts/layout";
import { BLUE, INK, ORANGE, RED } from "./parts/palette";
import { figureOf, hover } from "./parts/panels";
import { formatNumber, plain } from "./parts/text";
import { amountScale, moneyScale, withUnit } from "./parts/units";

const MOST_TICKS = 15;
const LINES = [
  { key: "value", name: "Undiscounted", line: { color: INK, dash: "dot" } },
  { key: "bestCase", name: "Best case", line: { color: BLUE } },
  { key: "worstCase", name: "Worst case", line: { color: RED } },
] as const;

/** The pit-by-pit graph: each nested pit's ore and waste as bars, and its value as lines. */
export function plotPitByPit(
  nested: Pick<NestedPits, "pits" | "currency">,
  { title = "Pit by pit" }: ChartOptions = {},
): Figure {
  if (!Array.isArray(nested?.pits)) throw new InputError("This chart takes the result of `nestedPits(...)`.");
  const pits = nested.pits.filter(({ blocks }) => blocks > 0);
  if (pits.length === 0) return emptyFigure(title, "No pit pays at any of these factors.");
  const x = pits.map(({ pit }) => pit);
  const label = ({ pit, revenueFactor }: NestedPit): string => `Pit ${pit}, factor ${revenueFactor}`;

  const ore = pits.map(({ oreTonnes, oreBlocks }) => oreTonnes ?? oreBlocks);
  const waste = pits.map(({ wasteTonnes, blocks, oreBlocks }) => wasteTonnes ?? blocks - oreBlocks);
  const rock = amountScale(
    pits[0].oreTonnes === null ? "blocks" : "t",
    ore.map((amount, index) => amount + waste[index]),
  );
  const bar = (name: string, amounts: number[], color: string): Mark => ({
    type: "bar",
    name,
    x,
    y: amounts.map(rock.of),
    marker: { color },
    ...hover(
      pits.map((pit, index) => `${label(pit)}: ${formatNumber(rock.of(amounts[index]))} ${rock.unit}`),
    ),
    opacity: 0.55,
  });

  const money = moneyScale(
    { spec: nested },
    pits.map(({ value }) => value),
  );
  const lines = LINES.filter(({ key }) => pits[0][key] !== null).map(({ key, name, line }) => {
    const y = pits.map((pit) => money.of(pit[key] ?? 0));
    const peak = y.indexOf(Math.max(...y));
    const texts = pits.map((pit, index) => `${label(pit)}: ${formatNumber(y[index], 4)} ${money.unit}`);
    return {
      name,
      x,
      y,
      mode: "lines+markers",
      line,
      marker: { size: y.map((_, index) => (index === peak ? 12 : 5)), opacity: 1 },
      ...hover(texts),
    };
  });

  const ticked = pits.filter((_, index) => index % Math.ceil(pits.length / MOST_TICKS) === 0);
  const cases =
    lines.length > 1
      ? " The best case digs shell by shell and the worst bench by bench, both discounted."
      : "";
  const { data, layout } = figureOf(
    {
      title,
      note: `Every pit is valued at full revenue, and a large dot marks each line's peak.${cases}`,
      height: 360,
      right: 200,
    },
    [
      {
        x: {
          title: "Pit and revenue factor",
          tickvals: ticked.map(({ pit }) => pit),
          ticktext: ticked.map(({ pit, revenueFactor }) => `${pit}<br>${revenueFactor}`),
          showgrid: false,
        },
        y: { title: withUnit("Rock", rock.unit), showgrid: false, rangemode: "tozero" },
        traces: [bar("Ore", ore, ORANGE), bar("Waste", waste, "#999999"), ...lines],
      },
    ],
  ) as { data: Mark[]; layout: Record<string, Mark> };
  const valueAxis = {
    ...layout.yaxis,
    title: { text: plain(withUnit("Value", money.unit)), font: { size: 12 }, standoff: 8 },
    overlaying: "y",
    side: "right",
  };
  return {
    data: data.map((trace) => (trace.type === "bar" ? trace : { ...trace, yaxis: "y2" })),
    layout: { ...layout, barmode: "stack", yaxis2: valueAxis, legend: { ...layout.legend, x: 1.12 } },
  };
}
