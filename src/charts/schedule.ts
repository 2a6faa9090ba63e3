import type { Case, Mine } from "../case/case";
import { mean } from "../core/math/lists";
import { nameOfPeriods } from "../core/model/complex";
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
import { formatNumber } from "./parts/text";

export interface ScheduleOptions extends BranchOptions, SliceOptions {}

/** By block: its mean grades over the training realizations, in words. */
function meanGrades({ training }: Case, { orebody }: Mine, blocks: number[]): Map<number, string> {
  const grades = Object.entries(orebody.mine.grades);
  const values = training.map((realization) =>
    orebody.grades(realization - 1).map(([, all]) => blocks.map((block) => all[block])),
  );
  const textAt = (at: number): string[] =>
    grades.map(
      ([name, { unit }], grade) =>
        `${name} ${formatNumber(mean(values.map((own) => own[grade][at])))} ${unit}`,
    );
  return new Map(blocks.map((block, at) => [block, textAt(at).join(", ")]));
}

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
  const grades = meanGrades(source, mine, slice.blocks);
  const describe = (period: number, block: number): string => {
    const when =
      period < evaluation.life ? `Mined in ${nameOfPeriods(source.complex, period + 1)}` : "Never mined";
    return `${when}. Mean ${grades.get(block)}`;
  };
  return figureOf(
    {
      title: options.title ?? mineTitle(source, mine, "The schedule"),
      note: `${slice.place}.`,
      legendTitle,
      ...sliceFrame(slice, branches.length),
    },
    branches.map((branch, index) =>
      slicePanel(
        slice,
        classes,
        (block) => kindOf(periods[index][block]),
        branchTitle(evaluation, branch),
        (block) => describe(periods[index][block], block),
      ),
    ),
  );
}
