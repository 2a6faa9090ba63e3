import { z } from "zod";
import type { Case } from "../case/case";
import { type Freedom, freedomOf, fullFreedom } from "../core/anneal/scope";
import type { Decisions } from "../core/model/decisions";
import { withBaseUnitsBought } from "../core/start/capacity";
import { stageOf } from "../core/tasks";
import type { Job } from "../engine/search/job";
import { checkOptions, type JobOptions, jobOptionsSchema } from "../engine/search/options";
import { bestPath, improveInRounds, retimeAndAnneal, type SolvedPath } from "../engine/search/steps";
import { problemWithinPits } from "../mine/problem";
import { isOfHorizon } from "../plan/horizon";
import { checkQueue } from "../queue/watchdog";
import { type AdaptiveSolution, planAdaptively } from "./adaptive";
import type { Comparison, Step } from "./comparison";
import { conventionalField, conventionalPath } from "./conventional";
import { findingsOf } from "./findings";
import { gainOf, gainsOf } from "./gains";
import { perfectInformation } from "./perfect-information";
import { runJob } from "./run-job";
import { type Solution, solutionOfPath } from "./solution";
import { planWithForks } from "./solve";
import { asStatic, baseCaseIsStatic, planWithoutForks } from "./without-forks";

/** Each plan's share of the progress bar. */
const PROGRESS = {
  averageModel: 0.07,
  twoStage: 0.1,
  fleet: 0.1,
  /** For each of "modes" and "static-investments". */
  widening: 0.04,
  modeRounds: 0.05,
  redesign: 0.02,
  branches: 0.16,
  adaptive: 0.07,
  alone: 0.35,
  /** It is seldom needed, so no share is set aside for it. */
  adaptiveAgain: 0,
};

/** Settings of `compare`. */
export interface CompareOptions extends JobOptions {
  /** False saves up to half of the time. The values of perfect information are then NaN. Default true. */
  perfectInformation?: boolean;
}

const compareOptionsSchema = jobOptionsSchema.extend({ perfectInformation: z.boolean().default(true) });

const NOT_MEASURED = { mean: Number.NaN, low: null, high: null };

/** The base case, paying for its base units. */
const charged = ({ problem }: Job, base: SolvedPath): SolvedPath => ({
  ...base,
  decisions: withBaseUnitsBought(problem.complex, base.decisions),
  bound: null,
});

/** The steps from `fleet` on. Each has the freedom of the one before and more, and starts from its plan. */
async function upperSteps(
  job: Job,
  base: Promise<SolvedPath>,
  conventional: Promise<SolvedPath | undefined>,
): Promise<{ solutions: Solution[]; adaptive: AdaptiveSolution; unforked: Decisions[] }> {
  const { complex } = job.problem;
  const everything = fullFreedom(complex);
  const widen = async (
    from: SolvedPath,
    freedom: Freedom,
    name: string,
    isWider: boolean,
  ): Promise<SolvedPath> =>
    isWider
      ? retimeAndAnneal(job, from, { firstFree: 0, freedom }, stageOf(name, PROGRESS.widening), {
          state: "widened",
        })
      : from;
  const withFleet = (modes: boolean): Freedom => freedomOf(complex, modes, ({ branching }) => !branching);
  const hasBranching = complex.investments.some(({ branching }) => branching);
  const [bought, owned] = await Promise.all([
    planWithoutForks(job, withFleet(false), stageOf("fleet", PROGRESS.fleet)),
    baseCaseIsStatic(complex) ? base.then(asStatic) : undefined,
  ]);
  const fleetPath = { ...bestPath([bought, owned]), bound: bought.bound };
  const hasModes = complex.modes.length > 0;
  const withModes = await widen(fleetPath, withFleet(true), "modes", hasModes);
  // Modes move the limits of every period, so one round can lose more in the schedule than they earn.
  const modesPath = hasModes
    ? await improveInRounds(
        job,
        withModes,
        { firstFree: 0, freedom: withFleet(true) },
        stageOf("modes", PROGRESS.modeRounds),
      )
    : withModes;
  const isBranching = (entry: number): boolean =>
    complex.investments[entry % complex.investments.length].branching;
  const candidates = await Promise.all([
    widen(modesPath, everything, "static-investments", hasBranching),
    // Pushbacks suit the capacity that they were designed for, so a big investment may want others.
    ...(hasBranching && job.problem.geometry?.isDesigned
      ? [
          planWithoutForks(job, everything, stageOf("static-investments", PROGRESS.redesign), {
            isConventionalMade: true,
          }),
        ]
      : []),
    conventional,
  ]);
  const investmentsPath = bestPath(candidates);
  // The adaptive tree mostly uses one thread, so it grows while the votes run. If they improve the static
  // plan, it is regrown.
  const [adaptive, { dynamic, unforked }] = await Promise.all([
    planAdaptively(job, investmentsPath, stageOf("adaptive", PROGRESS.adaptive)),
    planWithForks(job, investmentsPath, stageOf("branches", PROGRESS.branches)),
  ]);
  // If a plan does not use its new freedom, its gain came from searching longer. The step before then gets
  // that plan too.
  const staticPlan = bestPath(unforked);
  const buysNothingBig = ({ decisions }: SolvedPath): boolean =>
    !decisions.units.some((units, entry) => units > 0 && isBranching(entry));
  const modes = bestPath([...unforked.filter(buysNothingBig), modesPath]);
  const fleet = modes.decisions.mode.includes(1) ? fleetPath : modes;
  const named = Object.entries({
    fleet: { ...fleet, bound: fleetPath.bound },
    modes,
    "static-investments": staticPlan,
  });
  return {
    solutions: [...named.map(([name, path]) => solutionOfPath(job, path, name)), dynamic],
    adaptive:
      staticPlan.decisions === investmentsPath.decisions
        ? adaptive
        : await planAdaptively(job, staticPlan, stageOf("adaptive", PROGRESS.adaptiveAgain)),
    unforked: [...new Set([staticPlan, modes, fleet, ...unforked].map(({ decisions }) => decisions))],
  };
}

/**
 * Solves a case six ways, from a plan on mean grades up to the paper's dynamic plan, and judges each on the
 * training and the held-out realizations. The steps separate what the fleet, the modes, the big investments and
 * branching are each worth. Beside the ladder stands the adaptive plan, which is the one to follow.
 */
export async function compare(source: Case, options: CompareOptions = {}): Promise<Comparison> {
  const { perfectInformation: plansAlone, ...settings } = checkOptions(
    compareOptionsSchema,
    options,
    source.spec.branching,
  );
  await checkQueue(settings);
  const problem = problemWithinPits(source, [source.averageScenario()]);
  return runJob(source, problem, settings, async (job) => {
    const baseline = conventionalPath(job, fullFreedom(problem.complex));
    const basePath = planWithoutForks(job, "base case", stageOf("two-stage", PROGRESS.twoStage));
    // One after the other, so that they fill the threads that the upper steps leave idle.
    const lowerSteps = async (): Promise<{ base: SolvedPath; lower: Solution[] }> => {
      const base = await basePath;
      const twoStage = solutionOfPath(job, base, "two-stage");
      const stage = stageOf("average-model", PROGRESS.averageModel);
      const average = await planWithoutForks(job, "base case", stage, { scenarios: [job.training.length] });
      return { base, lower: [solutionOfPath(job, average, "average-model", { bound: null }), twoStage] };
    };
    const [{ solutions, adaptive, unforked }, { base, lower }, conventional] = await Promise.all([
      upperSteps(job, basePath, baseline),
      lowerSteps(),
      baseline,
    ]);
    const information = plansAlone
      ? await perfectInformation(job, unforked, stageOf("each realization alone", PROGRESS.alone))
      : { valueOfPerfectInformation: NOT_MEASURED, npvOfPerfectInformation: NOT_MEASURED, plannedAlone: [] };
    const ladder = [...lower, ...solutions];
    const steps = ladder.map((solution, index): Step => {
      const before = ladder[index - 1];
      return {
        ...solution,
        gain: before ? gainsOf(before, solution) : null,
      };
    });
    const [averageModel, twoStage, , , , dynamic] = steps;
    const uplift = (key: "p50" | "p90"): number =>
      (dynamic.npv[key] - twoStage.npv[key]) / Math.abs(twoStage.npv[key]) || 0;
    return {
      steps,
      twoStage,
      dynamic,
      adaptive,
      outlook: adaptive.outlook,
      ...conventionalField(job, conventional, adaptive),
      twoStageCharged: solutionOfPath(job, charged(job, base), "two-stage-charged"),
      upliftP50: uplift("p50"),
      upliftP90: uplift("p90"),
      valueOfStochasticSolution: gainOf(averageModel, twoStage, "objective"),
      npvOfStochasticSolution: gainOf(averageModel, twoStage, "npv"),
      ...information,
      findings: findingsOf(source, steps),
      interrupted: job.interrupted,
      warnings: [...source.warnings, ...warningsOf(steps, adaptive)],
    };
  });
}

function warningsOf(steps: Step[], adaptive: AdaptiveSolution): string[] {
  const plans = [
    // The plan on mean grades overfills because of how it was made, and no penalty would cure that.
    ...steps.slice(1),
    // Without an option it is the static plan, whose warnings stand above.
    ...(adaptive.options.length > 0 ? [{ ...adaptive, name: "adaptive" }] : []),
  ];
  // A model that is too small for one plan is too small for most, so that is said once.
  const edges = plans.map(({ training }) => training.edgeWarnings());
  const firstAtEdge = edges.findIndex((warnings) => warnings.length > 0);
  // So is a horizon that is too short, of the last plan that meets it.
  const lastCutShort = plans.findLastIndex(({ warnings }) => warnings.some(isOfHorizon));
  return plans.flatMap(({ name, warnings }, index) =>
    warnings
      .filter((warning) => index === lastCutShort || !isOfHorizon(warning))
      .filter((warning) => index === firstAtEdge || !edges[index].includes(warning))
      .map((warning) => `${name}: ${warning}`),
  );
}
