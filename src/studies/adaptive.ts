import type { SearchNode } from "../core/branching/tree";
import { leavesOf } from "../core/model/tree";
import { portionOf, type Stage } from "../core/tasks";
import { overAllBlocks } from "../engine/problem/problem";
import type { Job } from "../engine/search/job";
import type { SolvedPath } from "../engine/search/steps";
import { adaptiveTree } from "../mine/adaptive/adaptive-tree";
import { type ForkTrial, trialsUnder } from "../mine/adaptive/trials";
import { withForesight } from "../mine/reacting/foresight";
import { type Addition, type ReactingPlan, reactingPlan } from "../mine/reacting/reacting-plan";
import { followRules, valuedTree, type Worth } from "../mine/reacting/valuer";
import { groundViolations } from "../plan/audit-ground";
import { gainIn } from "../plan/outlook";
import { planOf } from "../plan/search-tree";
import type { Gain } from "../support/statistics";
import { adviceOnDrilling, type CampaignWorth } from "./campaigns";
import { gainInOutlook, gainsOf, type PairedGain } from "./gains";
import { type Instruction, instructionsOf } from "./instructions";
import { type Solution, solutionOf, solutionOfPath } from "./solution";

/** What one kind of option adds to the NPV of the plan with those before it. */
export interface OptionWorth {
  option: Addition["option"];
  gain: Gain;
}

/**
 * A plan that a mine can follow: every realization, a training one too, goes down its tree by the rules alone.
 * `options` and `foresight` are measured in the futures of the outlook, or without one in the held-out realizations.
 */
export interface AdaptiveSolution extends Solution {
  /** Over the static plan that it grew from. Exactly 0 if it is that plan. `outlook` is in NPV, and null without one. */
  gain: { objective: PairedGain; npv: PairedGain; outlook: Gain | null };
  /** The options that pay, in the order in which they were added. Their gains add up to the whole. */
  options: OptionWorth[];
  /** The NPV gained over the static plan by choosing among the same schedules with the future known. Null if it is that plan. */
  foresight: Gain | null;
  /** What a policy with any number of branches would add to the objective, as estimated in training. */
  reductionCost: number;
  /** One for each of the `forks`. */
  instructions: Instruction[];
  /** The purchases that were tried, and what came of them. Empty if no investment is branching. */
  trials: ForkTrial[];
  /** One for each drilling campaign that the case offers. */
  drilling: CampaignWorth[];
}

export const isAdaptive = (solution: Solution): solution is AdaptiveSolution => "instructions" in solution;

/** Shares of the progress bar. */
const PROGRESS = { purchases: 0.4, reacting: 0.6 };
/** Foresight values every branch in each future, so it is measured in about this many. */
const WITH_FORESIGHT = 400;

function worthOfOptions(
  job: Job,
  { additions, search, drilling }: ReactingPlan,
  unforked: Solution,
  solution: Solution,
): Pick<AdaptiveSolution, "options" | "foresight" | "drilling"> {
  const { source } = job;
  const [before, { futures, root, outcomes }] = [unforked.training.judged.outcomes, solution.training.judged];
  const gainOver = (earlier: Worth[], later: Worth[]): Gain =>
    gainIn(
      source,
      futures,
      later.map(({ npv }, future) => npv - earlier[future].npv),
    );
  const outcomesOf = (tree: SearchNode): Worth[] => followRules(valuedTree(job, tree), futures);
  const ladder = [before, ...additions.slice(0, -1).map((addition) => outcomesOf(addition.root)), outcomes];
  // Several campaigns are one option.
  const kinds = additions.map(({ option }) => option);
  const options = [...new Set(kinds)].map((option) => ({
    option,
    gain: gainOver(ladder[kinds.indexOf(option)], ladder[kinds.lastIndexOf(option) + 1]),
  }));
  const campaigns = adviceOnDrilling(job, solution, drilling?.trials, (campaign) => {
    const added = additions.findIndex((addition) => addition.campaign === campaign);
    if (added >= 0) return gainOver(ladder[added], ladder[added + 1]);
    const best = drilling?.trials[campaign]?.best;
    return drilling && best ? gainOver(outcomesOf(drilling.without), outcomesOf(best.root)) : null;
  });
  const whole = gainOver(before, outcomes);
  if (additions.length === 0) return { options, foresight: null, drilling: campaigns };
  // Whole rounds of the orebodies, each under a pair of paths.
  const round = 2 * new Set(futures.map(({ realization }) => realization)).size;
  const some = futures.slice(0, round * Math.ceil(WITH_FORESIGHT / round));
  const more = withForesight(source.complex, root, search, some).map(
    ({ npv }, future) => npv - outcomes[future].npv,
  );
  return {
    options,
    drilling: campaigns,
    foresight: gainIn(
      source,
      some,
      more.map((gain) => whole.mean + gain),
    ),
  };
}

/** The static plan, with the forks and rules that pay. */
export async function planAdaptively(
  job: Job,
  staticPlan: SolvedPath,
  stage: Stage,
): Promise<AdaptiveSolution> {
  const { source, problem, settings } = job;
  const growing = adaptiveTree(job, staticPlan, portionOf(stage, PROGRESS.purchases));
  // Rugged ground or given pushbacks can leave even the static plan short of its width.
  const faultsOf = (period: Int16Array): string[] =>
    [...groundViolations(source, period, "all")].map(({ constraint }) => constraint);
  const allowed = faultsOf(overAllBlocks(source, problem, staticPlan.decisions).period);
  const adding = reactingPlan(
    job,
    { decisions: staticPlan.decisions, objective: staticPlan.search.objective },
    growing,
    (period) => faultsOf(period).every((fault) => allowed.includes(fault)),
    portionOf(stage, PROGRESS.reacting),
  );
  const [{ tree, trials }, reacting] = await Promise.all([growing, adding]);
  const { root, reductionCost = 0 } = reacting.additions.at(-1) ?? {};
  const unforked = solutionOfPath(job, staticPlan, "adaptive");
  const solution = root
    ? solutionOf(source, planOf(source, problem, root, "adaptive", settings, "rule"), {
        search: tree?.search ?? staticPlan.search,
        interrupted: job.interrupted,
      })
    : unforked;
  const paths = root ? leavesOf(root).map(({ decisions }) => decisions) : [];
  return {
    ...solution,
    gain: { ...gainsOf(unforked, solution), outlook: gainInOutlook(unforked, solution) },
    ...worthOfOptions(job, reacting, unforked, solution),
    reductionCost,
    instructions: instructionsOf(solution.training, solution.heldOut),
    trials: root === tree?.root ? trials : trialsUnder(job, trials, paths),
  };
}
