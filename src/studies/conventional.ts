import type { Case } from "../case/case";
import { type Choices, scopeOfChoices } from "../core/anneal/scope";
import { portionOf, stageOf } from "../core/tasks";
import type { Job } from "../engine/search/job";
import {
  bestPath,
  polished,
  retimeAndAnneal,
  SHORT,
  type SolvedPath,
  valuePath,
} from "../engine/search/steps";
import { conventionalDesign } from "../mine/pushbacks/design-pushbacks";
import { gainInOutlook, gainOf } from "./gains";
import { type Conventional, type Solution, solutionOfPath } from "./solution";

/** Shares of the progress bar: `whole` of the job's, and the others of that. There are two rounds. */
const PROGRESS = { whole: 0.02, design: 0.3, eachRound: 0.35 };

const hasConventional = ({ spec }: Case): boolean =>
  spec.mines.some(({ mineable }) => mineable?.width || mineable?.sinkingRate);

/**
 * What a planner would make without this library, under the same limits: pushbacks chosen from the shells of the mean
 * model, and dug bench by bench. The choice among them, and their pace, cut-offs, modes and purchases, are fitted to the
 * training realizations as in any other plan, since the mean model can misjudge them badly. Callers adopt it if it
 * beats their plan in training.
 */
export async function conventionalPath(job: Job, choices: Choices): Promise<SolvedPath | undefined> {
  const { problem, source, training } = job;
  if (!hasConventional(source)) return undefined;
  const scope = scopeOfChoices(problem.complex, choices);
  const stage = stageOf("conventional", PROGRESS.whole);
  if (job.risk) {
    const forMean = (await conventionalPath(job.under(undefined), choices)) as SolvedPath;
    const valued = await valuePath(job, forMean, scope, portionOf(stage, 0));
    return bestPath([
      valued,
      await retimeAndAnneal(job, valued, scope, portionOf(stage, 0), { name: "risk" }),
    ]);
  }
  const request = { ...scope, scenarios: training, baseCase: choices === "base case" };
  const decisions = await conventionalDesign(job, request, portionOf(stage, PROGRESS.design));
  const first = await retimeAndAnneal(
    job,
    { scenarios: training, decisions },
    scope,
    portionOf(stage, PROGRESS.eachRound),
    {
      name: "0",
    },
  );
  const second = await retimeAndAnneal(job, first, scope, portionOf(stage, PROGRESS.eachRound));
  // Our own plan ends on a cool annealing, so the baseline gets one too.
  return job.settings.effort === "quick"
    ? second
    : polished(job, second, scope, portionOf(stage, 0), { size: SHORT });
}

/** A result's `conventional` field, with what `optimised` gains over that plan. Empty if there is no such plan. */
export function conventionalField(
  job: Job,
  path: SolvedPath | undefined,
  optimised: Solution,
): { conventional?: Conventional } {
  const solution = path && solutionOfPath(job, path, "conventional");
  if (!solution) return {};
  const gain = { ...gainOf(solution, optimised, "npv"), outlook: gainInOutlook(solution, optimised) };
  return { conventional: { ...solution, gain } };
}
