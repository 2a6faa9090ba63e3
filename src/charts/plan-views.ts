import { nameOfPeriods } from "../core/model/complex";
import { surfaceOf } from "../deposit/surface";
import { minedPushbacks } from "../plan/pushbacks";
import type { Figure } from "./figure";
import {
  type BranchOptions,
  branchTitle,
  chosenBranches,
  chosenMine,
  evaluationOf,
  mineTitle,
  numbered,
  type Result,
} from "./parts/choices";
import { emptyFigure } from "./parts/layout";
import { RED } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { extentOf, planView, pushbackClasses, windowAround } from "./parts/plan-view";
import { capitalised } from "./parts/text";
import { timelineOf } from "./parts/timeline";

export interface PlanViewOptions extends BranchOptions {
  /** Default: the first. */
  mine?: string;
  /** The periods to show, from 1. Default: all in which the mine digs, several to a view if there are over 24. */
  periods?: number[];
}

const MOST_VIEWS = 24;

/** The pit of one branch (by default the first) from above at the end of each period, with that period's diggings in colour. */
export function plotPlanViews(result: Result, options: PlanViewOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const source = evaluation.case;
  const [mine, { noun }] = [chosenMine(source, options.mine), timelineOf(source)];
  const { model } = mine;
  const { title = mineTitle(source, mine, `The pit, ${noun} by ${noun}`) } = options;
  const [branch] = chosenBranches(evaluation, options.branch);
  const byBranch = evaluation.periodsMined(mine);
  const [mined, count] = [byBranch[evaluation.branches.indexOf(branch)], source.complex.periods.length];
  const active = [...new Set(mined)].filter((period) => period < count).sort((a, b) => a - b);
  const size = Math.ceil(active.length / MOST_VIEWS);
  const spans =
    options.periods?.map((period) => [numbered(period, count, "periods") - 1, period - 1]) ??
    active.flatMap((first, index) =>
      index % size === 0 ? [[first, active[Math.min(index + size, active.length) - 1]]] : [],
    );
  if (active.length === 0 || spans.length === 0) return emptyFigure(title, "Nothing is mined here.");

  const { numbers, ofBlock } = minedPushbacks(source, evaluation.plan, mine, byBranch);
  const classes = [
    ...pushbackClasses(numbers),
    { name: numbers.length > 0 ? "In no pushback" : "Dug", colour: RED },
  ];
  const window = windowAround(surfaceOf(model, (block) => mined[block] < count));
  const columns = Math.min(spans.length, spans.length > 9 ? 4 : 3);
  const panels = spans.map(([first, last], index) => {
    const surface = surfaceOf(model, (block) => mined[block] <= last);
    const kinds = surface.level.map(() => -1);
    // Downward, so that a column shows the pushback of its floor.
    for (let block = model.blockCount - 1; block >= 0; block--)
      if (mined[block] >= first && mined[block] <= last)
        kinds[model.ix[block] + model.grid.size[0] * model.iy[block]] = ofBlock[block]
          ? numbers.indexOf(ofBlock[block])
          : numbers.length;
    const panel = planView(surface, window, classes, (column) => kinds[column]);
    const x =
      index + columns < spans.length ? { ...panel.x, title: undefined, showticklabels: false } : panel.x;
    return { ...panel, x, title: capitalised(nameOfPeriods(source.complex, first + 1, last + 1)) };
  });
  const [wide, long] = extentOf(model.grid, window).map(([low, high]) => high - low);
  const which = evaluation.branches.length > 1 ? `Branch: ${branchTitle(evaluation, branch)}. ` : "";
  return figureOf(
    {
      title,
      note: `${which}Seen from above at the end of the ${noun}, with its diggings in colour. Lines are benches, and darker ground is lower.`,
      columns,
      height: Math.round(Math.max(60, Math.min(440, ((700 / columns - 20) * long) / wide))),
      rowGap: 32,
      sameY: true,
      left: 84,
    },
    panels,
  );
}
