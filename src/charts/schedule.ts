import type { Figure } from "./figure";
import {
  type BranchOptions,
  branchTitle,
  chosenBranches,
  chosenMine,
  evaluationOf,
  mineTitle,
  type Result,
} from "./parts/choices";
import { byPeriod, periodsMined } from "./parts/colouring";
import { figureOf } from "./parts/panels";
import { type SliceOptions, sliceFrame, sliceOf, slicePanel } from "./parts/slice";

export interface ScheduleOptions extends BranchOptions, SliceOptions {}

/** A vertical section or a bench plan, coloured by the period in which each block is mined, for each branch. */
export function plotSchedule(result: Result, options: ScheduleOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const source = evaluation.case;
  const mine = chosenMine(source, options.mine);
  const branches = chosenBranches(evaluation, options.branch);
  const periods = branches.map(({ name }) => periodsMined(evaluation, name, mine));
  const slice = sliceOf(mine.model, options, (block) =>
    periods.some((periodOf) => periodOf[block] < source.complex.periods.length),
  );
  const { classes, kindOf, legendTitle } = byPeriod(evaluation);
  return figureOf(
    {
      title: options.title ?? mineTitle(source, mine, "The schedule"),
      note: `${slice.place}.`,
      legendTitle,
      ...sliceFrame(slice, branches.length),
    },
    branches.map((branch, index) =>
      slicePanel(slice, classes, (block) => kindOf(periods[index][block]), branchTitle(evaluation, branch)),
    ),
  );
}
