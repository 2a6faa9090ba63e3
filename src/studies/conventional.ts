import type { Case } from "../case/case";
import { type Choices, scopeOfChoices } from "../core/anneal/scope";
import { portionOf, stageOf } from "../core/tasks";
import type { Job } from "../engine/search/job";
import { retimeAndAnneal, type SolvedPath } from "../engine/search/steps";
import { meanShells } from "../mine/pushbacks/mean-shells";
import { designSettingsOf, designTask } from "../mine/start";
import { gainOf } from "./gains";
import { type Conventional, type Solution, solutionOfPath } from "./solution";

/** From 0.05 to 1, which is the case's prices, in steps of 0.05. */
const REVENUE_FACTORS = Array.from({ length: 20 }, (_, step) => (step + 1) / 20);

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
  const { problem, source, settings, training } = job;
  if (!hasConventional(source)) return undefined;
  const [scope, baseCase] = [scopeOfChoices(problem.complex, choices), choices === "base case"];
  const stage = stageOf("conventional", PROGRESS.whole);
  const all = meanShells(source, REVENUE_FACTORS);
  const shells = {
    shell: Int16Array.from(problem.blocks, (block) => all[block]),
    count: REVENUE_FACTORS.length,
  };
  const input = {
    ...scope,
    ...designSettingsOf(problem, settings.effort),
    shells,
    baseCase,
    scenarios: training,
    seed: `${settings.seed}/conventional`,
  };
  const decisions = await job.run(designTask, input, portionOf(stage, PROGRESS.design));
  const first = await retimeAndAnneal(
    job,
    { scenarios: training, decisions },
    scope,
    portionOf(stage, PROGRESS.eachRound),
    {
      name: "0",
    },
  );
  return retimeAndAnneal(job, first, scope, portionOf(stage, PROGRESS.eachRound));
}

/** A result's `conventional` field, with what `optimised` gains over that plan. Empty if there is no such plan. */
export function conventionalField(
  job: Job,
  path: SolvedPath | undefined,
  optimised: Solution,
): { conventional?: Conventional } {
  const solution = path && solutionOfPath(job, path, "conventional");
  return solution ? { conventional: { ...solution, gain: gainOf(solution, optimised, "npv") } } : {};
}
