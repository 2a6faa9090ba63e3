/** Which campaigns to drill, and when. Each is worth what the best tree gains by reading its samples, less its cost. */

import { resultsKnownIn } from "../../case/drilling";
import { type SearchNode, withDecisions } from "../../core/branching/tree";
import { bestOf } from "../../core/math/lists";
import type { Complex } from "../../core/model/complex";
import { leavesOf, nodesOf } from "../../core/model/tree";
import type { Attempt, FittedTree, TreeFitter } from "../reacting/fit-tree";
import type { Knowledge, Prospects } from "../reacting/prospects";

/** What came of trying one campaign. Its money is in the objective, as estimated in training. */
export interface CampaignTrial {
  /** What the best tree gains by its samples, before their cost. It is judged where it was fitted, so it errs high. */
  atMost: number;
  isTelling: boolean;
  /** Absent if no tree reads the samples. */
  best?: DrilledTree;
}

export interface DrilledTree {
  campaign: number;
  /** With the drilling paid for. */
  root: SearchNode;
  attempt: Attempt;
  /** Over the best tree without the campaign, cross-validated and before its cost. */
  gain: number;
  cost: number;
}

/** What the choice needs of the plan that reacts. */
export interface Chooser {
  prospects: Prospects;
  fitter: TreeFitter;
  treeOf(fitted: FittedTree): SearchNode;
  objectiveOf(root: SearchNode): number;
}

const FREEDOMS = { maySuspend: true };
/** How many dates are tried for a campaign's results. Each is just after the first fork that read the one before. */
const MOST_DATES = 4;

/** The first period in which a fork reads a campaign's samples. Infinity if none does. */
const firstReading = (root: SearchNode, name: string): number =>
  Math.min(...nodesOf(root).flatMap(({ fork }) => (readsCampaign(fork, name) ? fork.period : [])));

const readsCampaign = (fork: SearchNode["fork"], name: string): fork is NonNullable<SearchNode["fork"]> =>
  fork?.rule?.quantity?.samples?.campaign === name;

/** The same tree, in which each campaign is bought as late as its readers allow, and on no branch that can do without. */
export function withCampaignsBought(complex: Complex, root: SearchNode): SearchNode {
  const { campaigns = [], periods } = complex;
  const boughtIn = (node: SearchNode, earlier: number[]): number[][] => {
    const end = node.fork?.period ?? periods.length;
    const bought = campaigns.map((campaign, index) => {
      const needed = firstReading(node, campaign.name);
      if (earlier[index] >= 0 || needed > periods.length) return earlier[index];
      const latest = periods.findLastIndex(
        (_, period) => resultsKnownIn(complex, campaign, period) <= needed,
      );
      return latest < end ? latest : -1;
    });
    return node.fork ? node.children.flatMap((child) => boughtIn(child, bought)) : [bought];
  };
  const byLeaf = boughtIn(
    root,
    campaigns.map(() => -1),
  );
  return withDecisions(
    root,
    leavesOf(root).map(({ decisions }, leaf) => ({
      ...decisions,
      drilled: periods.map((_, period) => byLeaf[leaf].map((bought) => Number(bought === period))),
    })),
  );
}

/** Tries one campaign beside all that `base` knows. Later results cost less, and may come too late for the best fork. */
function tryCampaign(chooser: Chooser, base: Attempt, baseCost: number, index: number): CampaignTrial {
  const { prospects, fitter, treeOf, objectiveOf } = chooser;
  const { complex } = prospects.job.problem;
  const { campaign, isTelling } = prospects.holes[index];
  const never = complex.periods.length;
  let from = isTelling ? resultsKnownIn(complex, campaign, 0) : never;
  const dates: Omit<DrilledTree, "gain">[] = [];
  while (dates.length < MOST_DATES && from < never && !prospects.job.interrupted) {
    const drilled = [...base.knowledge.drilled, { campaign: index, from }];
    const attempt = fitter.attempt(FREEDOMS, { ...base.knowledge, drilled });
    if (!attempt) break;
    const free = treeOf(attempt);
    from = 1 + firstReading(free, campaign.name);
    if (!Number.isFinite(from)) break;
    const root = withCampaignsBought(complex, free);
    dates.push({ campaign: index, root, attempt, cost: objectiveOf(free) - objectiveOf(root) - baseCost });
    if (dates.some((date) => attempt.earned < date.attempt.earned - date.cost)) break;
  }
  const atMost = Math.max(0, ...dates.map(({ attempt }) => attempt.earned - base.earned));
  const best = bestOf(dates.toReversed(), ({ attempt, cost }) => attempt.earned - cost);
  return { atMost, isTelling, best: best && { ...best, gain: best.attempt.confirmed() - base.confirmed() } };
}

/**
 * Adds the campaign that pays best, for as long as one pays and `keep` takes its tree. Returns each one's last trial
 * if it was added, and otherwise its trial alone. `knowledge` is what the best tree without drilling reads.
 */
export function chooseCampaigns(
  chooser: Chooser,
  knowledge: Knowledge,
  keep: (tree: DrilledTree) => boolean,
): CampaignTrial[] {
  const { prospects, fitter } = chooser;
  const trials = prospects.holes.map(({ isTelling }): CampaignTrial => ({ atMost: 0, isTelling }));
  let base = prospects.holes.some(({ isTelling }) => isTelling) ? fitter.attempt(FREEDOMS, knowledge) : null;
  for (let paid = 0; base; ) {
    const from: Attempt = base;
    const open = [...trials.keys()].filter(
      (index) => !from.knowledge.drilled.some(({ campaign }) => campaign === index),
    );
    const tried = open.map((index) => tryCampaign(chooser, from, paid, index));
    if (from.knowledge.drilled.length === 0) trials.splice(0, trials.length, ...tried);
    const trial = bestOf(tried, ({ best }) => (best ? best.gain - best.cost : 0));
    if (!trial?.best || trial.best.gain <= trial.best.cost || !keep(trial.best)) break;
    trials[trial.best.campaign] = trial;
    paid += trial.best.cost;
    base = trial.best.attempt;
  }
  return trials;
}
