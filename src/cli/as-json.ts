/** The objects that `--json` prints. Scripts rely on every field: docs/command-line.md lists them. */

import type { Case } from "../case/case";
import { sum } from "../core/math/lists";
import type { Evaluation } from "../plan/evaluation";
import type { Violation } from "../plan/fit";
import type { Judged } from "../report/judged";
import { studyWarnings } from "../report/study";
import { isAdaptive } from "../studies/adaptive";
import type { Comparison } from "../studies/comparison";
import type { Frontier } from "../studies/frontier";
import { MOVES } from "../studies/moved-blocks";
import type { Replan } from "../studies/replan/replan";
import type { GivenSchedule, Solution } from "../studies/solution";
import type { StudyPoint } from "../studies/study/points";
import type { Study } from "../studies/study/study";
import type { SweepPoint } from "../studies/sweep";
import type { DrillingGuide } from "../studies/where-to-drill";

const valuesOf = ({ training, heldOut }: Judged): object => ({
  ...training.values(),
  ...(training.byRule && { byRule: training.byRule.values() }),
  heldOut: heldOut?.values() ?? null,
  outlook: training.outlook,
});

function workingsOf(judged: Judged | null): object {
  const workings = judged?.training.workings() ?? [];
  const canBeDug = judged && workings.every((row) => row.canBeDug);
  return { canBeDug, workings, mineability: judged?.training.mineability() ?? [] };
}

function economicsOf(judged: Judged | null): object {
  const both = (of: (evaluation: Evaluation) => unknown): object | null =>
    judged && { training: of(judged.training), heldOut: judged.heldOut && of(judged.heldOut) };
  return {
    economics: both((evaluation) => evaluation.economics()),
    cashFlow: both((evaluation) => evaluation.cashFlow()),
    production: both((evaluation) => evaluation.production()),
    cutOffs: both((evaluation) => evaluation.cutOffs()),
    feed: both((evaluation) => evaluation.feed()),
    stockBalance: both((evaluation) => evaluation.stockBalance()),
    byPushback: both((evaluation) => evaluation.inventory("pushback")),
    byClass: both((evaluation) => evaluation.inventory("class")),
    npvIntervals: both((evaluation) => evaluation.npvIntervals()),
  };
}

const conventionalOf = ({ conventional }: Solution | Comparison): object =>
  conventional
    ? {
        conventional: {
          ...valuesOf(conventional),
          gain: conventional.gain,
          workings: conventional.training.workings(),
        },
      }
    : {};

function treeOf(solution: Solution): object {
  const { branches, forks, branchChoices } = solution;
  if (!isAdaptive(solution)) return { branches, forks, branchChoices };
  const { gain, options, foresight, reductionCost, instructions, trials, drilling } = solution;
  const cutOffRules = solution.training.cutOffRules();
  return {
    branches,
    forks,
    branchChoices,
    gain,
    options,
    foresight,
    reductionCost,
    instructions,
    cutOffRules,
    trials,
    drilling,
  };
}

const earlierJson = (earlier: GivenSchedule): object => ({
  ...valuesOf(earlier),
  branches: earlier.branches,
  workings: earlier.training.workings(),
  violations: earlier.violations,
});

export const solutionJson = (solution: Solution, source = solution.training.case): object => ({
  method: solution.name,
  ...valuesOf(solution),
  ...treeOf(solution),
  bound: solution.bound,
  gap: solution.gap,
  movesPerSecond: solution.movesPerSecond,
  ...workingsOf(solution),
  ...economicsOf(solution),
  ...conventionalOf(solution),
  ...(solution.given && { given: earlierJson(solution.given) }),
  interrupted: solution.interrupted,
  warnings: [...source.warnings, ...solution.warnings],
});

export function replanJson(result: Replan): object {
  const moved = MOVES.slice(1).map((change) => {
    const blocks = result.moved.filter((block) => block.change === change);
    return [change, { blocks: blocks.length, tonnes: sum(blocks.map(({ tonnes }) => tonnes)) }];
  });
  return {
    ...solutionJson(result),
    carryOn: earlierJson(result.carryOn),
    gainOverCarryOn: result.gainOverCarryOn,
    changes: result.changes,
    moved: Object.fromEntries(moved),
  };
}

export function studyJson(study: Study): object {
  const { case: _, points, base, ...rest } = study;
  const withoutPlan = ({ plan, ...point }: StudyPoint): object => point;
  return {
    ...rest,
    points: points.map(withoutPlan),
    base: base && withoutPlan(base),
    warnings: studyWarnings(study),
  };
}

export const midTermJson = (solution: Solution, annual: Case): object => ({
  ...solutionJson(solution, annual),
  modes: solution.training.modes(),
});

export const comparisonJson = (comparison: Comparison): object => ({
  steps: comparison.steps.map((step) => ({
    name: step.name,
    ...valuesOf(step),
    gain: step.gain,
    bound: step.bound,
    gap: step.gap,
    workings: step.training.workings(),
  })),
  outlook: comparison.outlook,
  upliftP50: comparison.upliftP50,
  upliftP90: comparison.upliftP90,
  ...treeOf(comparison.dynamic),
  adaptive: {
    ...valuesOf(comparison.adaptive),
    ...treeOf(comparison.adaptive),
    ...workingsOf(comparison.adaptive),
    ...economicsOf(comparison.adaptive),
  },
  twoStageCharged: valuesOf(comparison.twoStageCharged),
  npvOfStochasticSolution: comparison.npvOfStochasticSolution,
  npvOfPerfectInformation: comparison.npvOfPerfectInformation,
  valueOfStochasticSolution: comparison.valueOfStochasticSolution,
  valueOfPerfectInformation: comparison.valueOfPerfectInformation,
  plannedAlone: comparison.plannedAlone,
  ...workingsOf(comparison.dynamic),
  ...economicsOf(comparison.dynamic),
  ...conventionalOf(comparison),
  findings: comparison.findings,
  interrupted: comparison.interrupted,
  warnings: comparison.warnings,
});

export const sweepWarnings = (points: SweepPoint[]): string[] => [
  ...points[0].solution.training.case.warnings,
  ...points.flatMap(({ parameter, value, solution }) =>
    solution.warnings.map((warning) => `${parameter} ${value}: ${warning}`),
  ),
];

export const sweepJson = (points: SweepPoint[]): object => ({
  parameter: points[0].parameter,
  investment: points[0].investment,
  points: points.map(({ value, probability, voteShare, solution }) => ({
    value,
    probability,
    voteShare,
    ...valuesOf(solution),
    ...treeOf(solution),
    workings: solution.training.workings(),
  })),
  interrupted: points.some(({ solution }) => solution.interrupted),
  warnings: sweepWarnings(points),
});

export const evaluationJson = (
  judged: Judged | null,
  violations: Violation[],
  warnings: string[],
): object => ({
  ...(judged
    ? valuesOf(judged)
    : { objective: null, npv: null, npvAtCapacity: null, heldOut: null, outlook: null }),
  branches: judged?.training.branches ?? [],
  ...workingsOf(judged),
  ...economicsOf(judged),
  violations,
  warnings,
});

export const frontierJson = ({ case: _, points, ...rest }: Frontier): object => ({
  ...rest,
  points: points.map(({ plan, ...point }) => point),
});

export const guideJson = ({ case: _, ...rest }: DrillingGuide): object => rest;
