import { surfaceOf } from "../deposit/surface";
import { minedPushbacks } from "../plan/pushbacks";
import { percent } from "../support/wording";
import type { ChartOptions, Figure } from "./figure";
import { chosenMine, evaluationOf, mineTitle, type Result } from "./parts/choices";
import { emptyFigure } from "./parts/layout";
import { BLUE } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { extentOf, planView, pushbackClasses, windowAround } from "./parts/plan-view";

export interface FinalPitsOptions extends ChartOptions {
  /** Default: the first. */
  mine?: string;
}

/** The pit that each branch of a plan leaves, from above and all to one scale. */
export function plotFinalPits(result: Result, options: FinalPitsOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const source = evaluation.case;
  const mine = chosenMine(source, options.mine);
  const { model } = mine;
  const { title = mineTitle(source, mine, "The final pit of each branch") } = options;
  const [byBranch, never] = [evaluation.periodsMined(mine), source.complex.periods.length];
  if (byBranch.every((mined) => mined.every((period) => period === never)))
    return emptyFigure(title, "Nothing is mined here.");

  const { numbers, ofBlock } = minedPushbacks(source, evaluation.plan, mine, byBranch);
  const classes = [
    ...pushbackClasses(numbers),
    { name: "Beyond the pit that all branches dig", colour: BLUE },
  ];
  const window = windowAround(surfaceOf(model, (block) => byBranch.some((mined) => mined[block] < never)));
  const { branches } = evaluation.outlook ?? evaluation;
  const columns = Math.min(byBranch.length, byBranch.length > 9 ? 4 : 3);
  const panels = byBranch.map((mined, index) => {
    const surface = surfaceOf(model, (block) => mined[block] < never);
    const kinds = surface.level.map(() => -1);
    // Downward, so that a column shows its floor.
    for (let block = model.blockCount - 1; block >= 0; block--) {
      if (mined[block] === never) continue;
      const isShared = byBranch.every((other) => other[block] < never);
      kinds[model.ix[block] + model.grid.size[0] * model.iy[block]] = ofBlock[block]
        ? numbers.indexOf(ofBlock[block])
        : isShared
          ? -1
          : numbers.length;
    }
    const panel = planView(surface, window, classes, (column) => kinds[column]);
    const x =
      index + columns < byBranch.length ? { ...panel.x, title: undefined, showticklabels: false } : panel.x;
    return { ...panel, x, title: `${branches[index].name} (${percent(branches[index].probability)})` };
  });
  const [wide, long] = extentOf(model.grid, window).map(([low, high]) => high - low);
  return figureOf(
    {
      title,
      note: `Seen from above. Lines are benches, and colour shows the pit's floor. The chances are ${evaluation.outlook ? "those of the outlook" : "shares of the realizations"}.`,
      columns,
      height: Math.round(Math.max(60, Math.min(440, ((700 / columns - 20) * long) / wide))),
      rowGap: 64,
      sameY: true,
      left: 84,
    },
    panels,
  );
}
