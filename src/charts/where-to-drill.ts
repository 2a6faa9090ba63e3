import { surfaceOf } from "../deposit/surface";
import type { DrillingGuide } from "../studies/where-to-drill";
import { formatMoney } from "../support/wording";
import type { ChartOptions, Figure } from "./figure";
import { chosenMine, mineTitle } from "./parts/choices";
import { emptyFigure } from "./parts/layout";
import { mixed, PALE, RED } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { extentOf, planView, windowAround } from "./parts/plan-view";
import { type SliceOptions, sliceFrame, sliceOf, slicePanel } from "./parts/slice";
import { capitalised } from "./parts/text";

export interface WhereToDrillChartOptions extends ChartOptions, SliceOptions {}

/** The shades of the least and the most valuable ground. */
const [LIGHTEST, DARKEST] = ["#fdf0d5", mixed(RED, "#000000", 0.35)];

/**
 * A map of what knowing each part's grades would be worth, from `whereToDrill`. It has one panel for each part, seen
 * from above, the most valuable first. With `view`, it is a section or a bench instead.
 */
export function plotWhereToDrill(
  { case: source, grounds: all }: DrillingGuide,
  options: WhereToDrillChartOptions = {},
): Figure {
  const mine = chosenMine(source, options.mine);
  const { model, firstBlock } = mine;
  const { title = mineTitle(source, mine, "What knowing the grades would be worth") } = options;
  const grounds = all.filter((ground) => ground.mine === mine.name);
  if (grounds.length === 0) return emptyFigure(title, "No ground here might pay.");
  const rankOf = new Int32Array(model.blockCount).fill(grounds.length);
  for (const [rank, { blocks }] of grounds.entries())
    for (const block of blocks) rankOf[block - firstBlock] = rank;
  const most = all[0].objective.mean || 1;
  const classes = grounds.map(({ ground, objective }) => ({
    name: `${capitalised(ground)}: ${formatMoney(objective.mean, source.spec.currency)}`,
    colour: mixed(LIGHTEST, DARKEST, Math.sqrt(objective.mean / most)),
  }));
  const meaning = "Darker ground is worth more to know.";
  if (options.view !== undefined || options.at !== undefined) {
    const slice = sliceOf(model, options, (block) => rankOf[block] === 0);
    return figureOf({ title, note: `${slice.place}. ${meaning}`, ...sliceFrame(slice, 1) }, [
      slicePanel(
        slice,
        [...classes, { name: "Pays in no realization", colour: PALE }],
        (block) => rankOf[block],
      ),
    ]);
  }
  const whole = surfaceOf(model, (block) => rankOf[block] < grounds.length);
  const window = windowAround(whole);
  const columns = grounds.length === 4 ? 2 : Math.min(grounds.length, 3);
  const panels = classes.map(({ name }, rank) => {
    const { highestMined } = surfaceOf(model, (block) => rankOf[block] === rank);
    const panel = planView(whole, window, classes, (column) => (highestMined[column] < 0 ? -1 : rank));
    const x =
      rank + columns < grounds.length ? { ...panel.x, title: undefined, showticklabels: false } : panel.x;
    return { ...panel, x, traces: panel.traces.map((trace) => ({ ...trace, name: undefined })), title: name };
  });
  const [wide, long] = extentOf(model.grid, window).map(([low, high]) => high - low);
  return figureOf(
    {
      title,
      note: `Where a vertical hole would meet each part. ${meaning} Lines are the benches of the largest pit that might pay.`,
      columns,
      height: Math.round(Math.max(60, Math.min(400, ((810 / columns - 20) * long) / wide))),
      rowGap: 48,
      sameY: true,
      left: 84,
    },
    panels,
  );
}
