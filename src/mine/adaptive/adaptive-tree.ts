/** The adaptive method: forks whose rules read only the past, kept where they earn money. */

import { freedomOf } from "../../core/anneal/scope";
import type { SearchNode } from "../../core/branching/tree";
import { mean } from "../../core/math/lists";
import { nodesOf } from "../../core/model/tree";
import { portionOf, type Stage } from "../../core/tasks";
import type { Job } from "../../engine/search/job";
import type { Searched } from "../../engine/search/search-plan";
import type { SolvedPath } from "../../engine/search/steps";
import { type AdaptiveNode, growAdaptive } from "./grow";
import { objectivesOf, samplesOf, valueSamples } from "./samples";
import { fitBranch } from "./schedules";
import { settleRules } from "./settle";
import type { AdaptiveBranch, Study } from "./study";
import { type ForkTrial, trialOf, untried } from "./trials";

export interface AdaptiveTree {
  /** Null if no fork pays. */
  tree: { root: SearchNode; search: Searched } | null;
  trials: ForkTrial[];
}

/** A fork must add this share of the objective. A smaller gain is lost in the noise of the search. */
const LEAST_GAIN = 3e-4;

/** A leaf that keeps this share of its samples keeps its schedule too. */
const SAME_SAMPLES = 0.9;

/** Shares of the progress bar. */
const PROGRESS = { growing: 0.9, refitting: 0.1, eachSide: 0.5 };

/**
 * The tree with each leaf scheduled for the samples that the rules now send to it, if they are not those of
 * `before`.
 */
async function refitLeaves(
  job: Job,
  node: AdaptiveNode,
  before: AdaptiveNode[],
  stage: Stage,
): Promise<AdaptiveNode> {
  if (node.fork) {
    const children = node.children.map((child) =>
      refitLeaves(job, child, before, portionOf(stage, PROGRESS.eachSide)),
    );
    return { ...node, children: await Promise.all(children) };
  }
  const was = before.find(({ decisions, fork }) => !fork && decisions === node.decisions)?.samples ?? [];
  const stayed = node.samples.filter((sample) => was.includes(sample)).length;
  if (stayed >= SAME_SAMPLES * Math.max(was.length, node.samples.length)) return node;
  const search = await fitBranch(job, node, stage);
  return { ...node, decisions: search.decisions[0], search };
}

const searchNodeOf = ({ samples, decisions, fork, children }: AdaptiveNode): SearchNode => ({
  scenarios: samples.filter(({ isDrawn }) => !isDrawn).map(({ orebody }) => orebody),
  decisions,
  fork,
  children: children.map(searchNodeOf),
});

/** Looks for forks that would improve on a static plan. Only training realizations have any part in it. */
export async function adaptiveTree(job: Job, staticPlan: SolvedPath, stage: Stage): Promise<AdaptiveTree> {
  const { complex } = job.problem;
  const never = complex.periods.length;
  const { minScenarios } = job.settings.branching;
  const samples = samplesOf(job, staticPlan.decisions);
  if (never < 2 || job.training.length < 2 * minScenarios) return { tree: null, trials: untried(job) };
  const limits = {
    fewest: (minScenarios * samples.length) / job.training.length,
    leastGain: LEAST_GAIN * Math.abs(staticPlan.search.objective),
  };

  // 1 to 3. Value each scenario under a purchase in each year, fit rules backward, and schedule the branches.
  const studied: { branch: AdaptiveBranch; study: Study }[] = [];
  const record = (branch: AdaptiveBranch, study: Study): void => void studied.push({ branch, study });
  const { buyFrom: openFrom } = freedomOf(complex, true, ({ branching }) => branching);
  const start = {
    decisions: staticPlan.decisions,
    samples,
    turns: [],
    firstFree: 0,
    staleFrom: never,
    openFrom,
    readsRock: false,
    earlier: [],
  };
  let draft = await growAdaptive(
    { job, staticPlan: staticPlan.decisions, limits, record },
    start,
    portionOf(stage, PROGRESS.growing),
  );
  if (job.interrupted) return { tree: null, trials: [] };

  // 4. Fit the thresholds to the schedules, and the schedules to the thresholds, while that helps.
  let settled = draft.fork && settleRules(job, draft, limits);
  for (let round = 0; settled?.node.fork && round < job.budget.refits; round++) {
    draft = await refitLeaves(
      job,
      settled.node,
      nodesOf(draft),
      portionOf(stage, PROGRESS.refitting / job.budget.refits),
    );
    const next = settleRules(job, draft, limits);
    if (mean(next.objectives) <= mean(settled.objectives)) break;
    settled = next;
  }

  // 5. The static plan stands unless the tree beats it.
  const toBeat = (): number =>
    mean(objectivesOf(valueSamples(job, staticPlan.decisions, samples, 0))) + limits.leastGain;
  const nodes = settled?.node.fork && mean(settled.objectives) > toBeat() ? nodesOf(settled.node) : [];
  const trials = studied
    .map(({ branch, study }) => trialOf(job, branch, study, nodes))
    .sort(
      (a, b) => a.branch.length - b.branch.length || (a.branch < b.branch ? -1 : Number(a.branch > b.branch)),
    );
  const search = nodes.at(-1)?.search ?? staticPlan.search;
  return { tree: nodes.length > 0 ? { root: searchNodeOf(nodes[0]), search } : null, trials };
}
