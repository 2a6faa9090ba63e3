/** Ranks the parts of a pit by what knowing their grades would be worth. */

import type { Case } from "../case/case";
import { fullFreedom } from "../core/anneal/scope";
import { InputError } from "../core/errors";
import { bestOf, mean } from "../core/math/lists";
import type { Decisions } from "../core/model/decisions";
import { meanPrices } from "../core/model/problem";
import type { Plan } from "../core/plan/plan";
import { portionOf, type Stage, stageOf } from "../core/tasks";
import { overAllBlocks } from "../engine/problem/problem";
import type { Job } from "../engine/search/job";
import { checkOptions, type JobOptions, jobOptionsSchema } from "../engine/search/options";
import { type Known, knowing } from "../mine/drilling/known";
import { withEnd } from "../mine/finance/stopping";
import { keepLedger } from "../mine/ledger";
import { problemWithinPits } from "../mine/problem";
import { alternativeTo } from "../mine/reacting/alternatives";
import { worthsOf } from "../mine/reacting/news";
import { withOuterPushbacks } from "../mine/reacting/outer-pushbacks";
import type { Worth } from "../mine/reacting/valuer";
import { widthPenalty } from "../mine/width-penalty";
import { type Ground, groundsOf } from "../plan/grounds";
import { checkQueue } from "../queue/watchdog";
import { type Gain, pairedGain } from "../support/statistics";
import { spreadOver } from "./perfect-information";
import { runJob } from "./run-job";
import { solutionOfPath } from "./solution";
import { longestPath, onClustersOf, startSchema, warmStart } from "./warm-start";
import { staticPlanOf } from "./without-forks";

/** Settings of `whereToDrill`. */
export interface WhereToDrillOptions extends JobOptions {
  /** A static, dynamic or adaptive plan of this case, whose pushbacks are ranked. By default a static one is solved first. */
  from?: Plan;
}

/** What a planner would gain who knew the grades of one part of a mine from the start, and of no other. */
export interface GroundWorth {
  mine: string;
  /** Such as "pushback 2" or "beyond the pit". In a mine without pushbacks, the ground of some years. */
  ground: string;
  pushback: number | null;
  tonnes: number;
  /** The objective gained, which includes penalties avoided. The ground is ranked by it. */
  objective: Gain;
  npv: Gain;
  /** @internal By the case's numbers. */
  readonly blocks: Int32Array;
}

/** What `whereToDrill` returns. */
export interface DrillingGuide {
  case: Case;
  /** The most valuable first. */
  grounds: GroundWorth[];
  /** What the same search last added to the objective with no new knowledge. A smaller worth means nothing. */
  noise: number;
  /** How many realizations played the truth for each part. */
  realizations: number;
  interrupted: boolean;
  warnings: string[];
}

const optionsSchema = jobOptionsSchema.extend({
  from: startSchema,
});

const SAMPLE = { quick: 6, standard: 10, thorough: 30 };
/** The plan is first searched again with no new knowledge, until that adds less than a share of its objective. */
const SETTLING = { rounds: 4, leastGain: 1e-4 };
/** Shares of the progress bar. */
const PROGRESS = { staticPlan: 0.25, settling: 0.05, grounds: 0.7 };

/** The mean worth of a path at the mean prices, if some ground is known. */
function worthOf({ source, problem }: Job, path: Decisions, known?: Known): Worth {
  const { decisions } = withEnd(
    source,
    { scenarios: [], decisions: overAllBlocks(source, problem, path) },
    problem,
  );
  const prices = meanPrices(problem);
  const scenarios = source.training.map((realization) => source.scenario(realization));
  const ledgers = knowing(scenarios, known).map((scenario) =>
    keepLedger(source, decisions, { ...scenario, prices }, undefined, problem),
  );
  const npv = mean(ledgers.map((ledger) => ledger.npv));
  return {
    npv,
    objective: npv - mean(ledgers.map(({ penalty }) => penalty)) - widthPenalty(source, decisions.period),
  };
}

function replanned(job: Job, path: Decisions, stage: Stage, known?: Known): Promise<Decisions> {
  const never = job.problem.complex.periods.length;
  const reachesFar = !known || known.blocks.some((block) => path.period[block] === never);
  const expected = { prices: meanPrices(job.problem), known, reachesFar };
  return alternativeTo(job, path, 0, { ...expected, tries: ["larger pit", "smaller pit"] }, stage);
}

/** What more searching would gain is taken first, or it would be credited to the knowledge. */
async function settled(
  job: Job,
  start: Decisions,
  stage: Stage,
): Promise<{ path: Decisions; noise: number }> {
  let [path, noise] = [start, 0];
  for (let round = 0; round < SETTLING.rounds; round++) {
    const next = await replanned(job, path, portionOf(stage, 1 / SETTLING.rounds));
    const [before, after] = [path, next].map((decisions) => worthOf(job, decisions).objective);
    noise = Math.max(0, after - before);
    if (noise > 0) path = next;
    if (noise <= SETTLING.leastGain * Math.abs(before)) break;
  }
  return { path, noise };
}

/** `worths` holds each block's worth, by orebody. Orebodies from the poorest in this ground to the richest play the truth. */
async function worthOfGround(
  job: Job,
  path: Decisions,
  ground: Ground,
  worths: Float64Array[],
  stage: Stage,
): Promise<GroundWorth> {
  const { positions, blocks, ...named } = ground;
  const totals = worths.map((worth) => positions.reduce((total, block) => total + worth[block], 0));
  const sample = spreadOver(totals, SAMPLE[job.settings.effort]);
  const pairs = await Promise.all(
    sample.map(async (truth) => {
      const informed = await replanned(job, path, portionOf(stage, 1 / sample.length), {
        blocks: positions,
        truth,
      });
      const [before, after] = [path, informed].map((decisions) => worthOf(job, decisions, { blocks, truth }));
      return [before, bestOf([before, after], ({ objective }) => objective)];
    }),
  );
  const [objective, npv] = (["objective", "npv"] as const).map((value) =>
    pairedGain(
      pairs.map(([before]) => before[value]),
      pairs.map(([, after]) => after[value]),
    ),
  );
  // Thousands of block numbers have no place in a table or in JSON.
  return Object.defineProperty({ ...named, objective, npv, blocks }, "blocks", { enumerable: false });
}

/**
 * Ranks a plan's pushbacks, and the ground beyond its pit, by what knowing their grades would be worth. For each, some
 * training realizations play the truth in turn, the rest of the mine stays uncertain, and the plan is searched again.
 *
 * @example
 * const { grounds } = await whereToDrill(mine, { from: solution.plan });
 */
export async function whereToDrill(given: Case, options: WhereToDrillOptions = {}): Promise<DrillingGuide> {
  const { from, ...settings } = checkOptions(optionsSchema, options, given.spec.branching);
  if (given.training.length < 2)
    throw new InputError(
      "With one training realization every grade is known already. Give the case several.",
      {
        field: "realizations",
      },
    );
  if (from?.baseCase)
    throw new InputError("A two-stage plan does not pay for its fleet. Start from a static plan.", {
      field: "from",
    });
  await checkQueue(settings);
  const source = onClustersOf(given, from).withRisk(undefined);
  const { problem, root } = from
    ? warmStart(source, from)
    : { problem: problemWithinPits(source), root: undefined };
  return runJob(source, problem, settings, async (job) => {
    const first = async (): Promise<[Plan, Decisions]> => {
      const stage = stageOf("static", PROGRESS.staticPlan);
      if (from && root) {
        job.skip(stage);
        return [from, longestPath(problem.complex, root)];
      }
      const { best } = await staticPlanOf(job, fullFreedom(problem.complex), stage);
      return [solutionOfPath(job, best, "static").plan, best.decisions];
    };
    const [plan, start] = await first();
    const grounds = groundsOf(source, problem, plan, start);
    const design = start.design && withOuterPushbacks(problem, start.design, start);
    const { path, noise } = await settled(job, { ...start, design }, stageOf("settling", PROGRESS.settling));
    const worths = worthsOf(job);
    const found = await Promise.all(
      grounds.map((ground) =>
        worthOfGround(job, path, ground, worths, stageOf(ground.ground, PROGRESS.grounds / grounds.length)),
      ),
    );
    return {
      case: given,
      grounds: found.sort((a, b) => b.objective.mean - a.objective.mean),
      noise,
      realizations: Math.min(job.training.length, SAMPLE[settings.effort]),
      interrupted: job.interrupted,
      warnings: given.warnings,
    };
  });
}
