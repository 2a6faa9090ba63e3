/** A plan that reacts: its options are added one kind at a time, and each is kept only if it earns money. Read this folder from here. */

import { resultsKnownIn } from "../../case/drilling";
import { type Future, hasPriceProcess } from "../../case/prices";
import { riskAdjusted } from "../../case/risk";
import { type SearchNode, withDecisions } from "../../core/branching/tree";
import { bestOf } from "../../core/math/lists";
import type { Decisions } from "../../core/model/decisions";
import { leavesOf, nodesOf } from "../../core/model/tree";
import { portionOf, type Stage } from "../../core/tasks";
import { overAllBlocks } from "../../engine/problem/problem";
import type { Job } from "../../engine/search/job";
import type { AdaptiveTree } from "../adaptive/adaptive-tree";
import { keepsDigLimits } from "../digging/dig-limits";
import { type CampaignTrial, chooseCampaigns } from "../drilling/choose";
import type { Route } from "./backward";
import { decisionsOfLeaf, draftOf } from "./draft";
import { addBranches, addDepartures, addFirstSchedules } from "./explore";
import { treeWithCutOffRules } from "./fit-cut-offs";
import { type FittedTree, TreeFitter } from "./fit-tree";
import { splitAtStops, withOuterPushbacks } from "./outer-pushbacks";
import { Prospects, trainingFutures, undrilled } from "./prospects";
import { isSuspended } from "./routes";
import type { Step } from "./steps";
import { followRules, valuedTree } from "./valuer";
import { weighTail } from "./weigh-tail";

/** In the order in which they are added. "price paths" is no option: it is the static plan fitted to many more paths. */
export const OPTIONS = [
  "price paths",
  "purchases",
  "closing",
  "suspending",
  "pushbacks",
  "drilling",
  "cut-off",
] as const;

/** The plan once an option, and those before it, have been added. */
export interface Addition {
  option: (typeof OPTIONS)[number];
  root: SearchNode;
  /** What the best policy earns above this tree, by the backward step's own figures. */
  reductionCost: number;
  /** For "drilling": the position of the campaign that it adds. */
  campaign?: number;
}

export interface ReactingPlan {
  /** Those that were kept. The last is the plan. */
  additions: Addition[];
  /** Absent if nothing that is known in time foretells anything. */
  search?: { prospects: Prospects; fitter: TreeFitter };
  /** By campaign: what came of it, and the best plan without drilling. Absent if none foretells anything. */
  drilling?: { trials: CampaignTrial[]; without: SearchNode };
}

/** As shares of the objective: what an option or a fork must add, and a change of one destination. */
const LEAST_GAIN = { option: 3e-4, fork: 3e-4, destination: 2e-5 };
/** Shares of the progress bar. */
const PROGRESS = { first: 0.2, departures: 0.45, branches: 0.25, cutOffs: 0.1 };

/** Adds the branches of a tree as schedules. `from` is the last step that they share with others. */
function addTree(prospects: Prospects, node: SearchNode, from: Step): Step[] {
  const [first, second] = node.children;
  if (!node.fork) return prospects.add(node.decisions, from);
  const steps = addTree(prospects, first, from);
  const shared = steps[node.fork.period - 1];
  if (shared) addTree(prospects, second, shared);
  return steps;
}

/** The end of the schedule that a tree follows furthest. */
function mainSchedule(prospects: Prospects, routes: Route[]): Step {
  const route = bestOf(routes, ({ length }) => length);
  const { decisions } = prospects.stepAfter(route, route.length - 1);
  return prospects.steps.all.findLast((step) => step.decisions === decisions) as Step;
}

/** The same tree under a design, which is cut so that each branch keeps to it. */
function underDesign(
  { problem }: Job,
  root: SearchNode,
  design: Decisions["design"],
  split = false,
): SearchNode {
  const paths = leavesOf(root).map(({ decisions }) => decisions);
  const own = design && split ? splitAtStops(problem, design, paths) : design;
  return own
    ? withDecisions(
        root,
        paths.map((decisions) => ({ ...decisions, design: own })),
      )
    : root;
}

/**
 * Improves on a static plan, and on the tree of purchases that is `growing` from it meanwhile, if any. `canBeDug` judges a schedule
 * of all the case's blocks. Only training realizations have any part in it.
 */
export async function reactingPlan(
  job: Job,
  staticPlan: { decisions: Decisions; objective: number },
  growing: Promise<AdaptiveTree>,
  canBeDug: (period: Int16Array) => boolean,
  stage: Stage,
): Promise<ReactingPlan> {
  const { source, problem, training } = job;
  const alone = (decisions: Decisions): SearchNode => ({ scenarios: training, decisions, children: [] });
  const base = { ...staticPlan.decisions };
  const prospects = new Prospects(job, base);

  // 1. Make schedules for better and worse prospects, in pushbacks that reach the pit of a high price.
  if (prospects.hasNews) base.design &&= withOuterPushbacks(problem, base.design, base);
  const [grown] = await Promise.all([
    growing,
    prospects.hasNews && addFirstSchedules(prospects, portionOf(stage, PROGRESS.first)),
  ]);
  const purchases = grown.tree?.root;
  const bought: Addition[] = purchases ? [{ option: "purchases", root: purchases, reductionCost: 0 }] : [];
  if (!prospects.hasNews || job.interrupted) {
    job.skip(stage);
    return { additions: bought };
  }
  const buying = purchases && underDesign(job, purchases, base.design);
  if (buying && leavesOf(buying).every(({ decisions }) => keepsDigLimits(problem, decisions)))
    addTree(prospects, buying, prospects.steps.all[0]);
  // A marginal mine's objective is near 0, and no guide to what is a small gain. What its futures differ by is.
  const scale = Math.max(Math.abs(staticPlan.objective), prospects.spread, 1);
  const fitter = new TreeFitter(prospects, LEAST_GAIN.fork * scale, (route) =>
    canBeDug(overAllBlocks(source, problem, decisionsOfLeaf(prospects, route, 0)).period),
  );
  const treeWith = (maySuspend: boolean, isFinal = false): FittedTree | null =>
    job.interrupted ? null : fitter.fit({ maySuspend }, isFinal);
  if (job.risk) weighTail(prospects, fitter, job.risk);
  const [closes, suspends] = [treeWith(false), treeWith(true)];
  const { tree } = suspends ?? closes ?? {};
  const routes = tree ? leavesOf(tree).map(({ route }) => route) : [fitter.single() ?? []];
  await addDepartures(prospects, mainSchedule(prospects, routes), portionOf(stage, PROGRESS.departures));

  // 2. Go backward over them, and reduce the policy to a tree. Schedule its branches in full, and do it again.
  const rough = treeWith(true);
  if (rough) await addBranches(prospects, rough, portionOf(stage, PROGRESS.branches));
  if (job.risk && !job.interrupted) weighTail(prospects, fitter, job.risk);
  for (const [campaign, holes] of prospects.holes.entries()) {
    const drilled = [{ campaign, from: resultsKnownIn(problem.complex, holes.campaign, 0) }];
    const informed =
      holes.isTelling && !job.interrupted
        ? fitter.attempt({ maySuspend: true }, { rock: false, drilled })
        : null;
    if (informed?.tree.fork) await addBranches(prospects, informed, portionOf(stage, 0));
  }
  if (job.interrupted) return { additions: bought };
  const fitted = {
    closing: closes,
    suspending: routes.flat().some(isSuspended) ? suspends : null,
    pushbacks: treeWith(true, true),
  };

  // 3. Keep what pays in the ledger, on fresh paths where they can be drawn.
  const futures: Future[] = trainingFutures(job, "testing");
  const objectiveOf = (root: SearchNode): number =>
    riskAdjusted(
      job.risk,
      followRules(valuedTree(job, root), futures).map(({ objective }) => objective),
    );
  const additions: Addition[] = [];
  let toBeat = objectiveOf(alone(base));
  const offer = (addition: Addition): boolean => {
    const objective = objectiveOf(addition.root);
    if (objective <= toBeat + LEAST_GAIN.option * scale) return false;
    additions.push(addition);
    toBeat = objective;
    return true;
  };
  const treeOf = (own: FittedTree): SearchNode =>
    underDesign(job, draftOf(prospects, own), base.design, true);
  const single = fitter.single();
  if (single && hasPriceProcess(source.spec))
    offer({ option: "price paths", root: alone(decisionsOfLeaf(prospects, single, 0)), reductionCost: 0 });
  for (const addition of bought) offer(addition);
  for (const [option, own] of Object.entries(fitted) as [keyof typeof fitted, FittedTree | null][]) {
    const root = own && treeOf(own);
    // On few futures, the tree of purchases has passed sterner tests than another fit of the same forks would.
    const isRefit =
      purchases &&
      !hasPriceProcess(source.spec) &&
      root &&
      !nodesOf(root).some(({ fork }) => fork?.option.kind);
    if (root && !isRefit) offer({ option, root, reductionCost: own.reductionCost });
  }

  // 4. Drill where the samples would change a later choice by more than they cost.
  const without = additions.at(-1)?.root ?? alone(staticPlan.decisions);
  const trials = chooseCampaigns(
    { prospects, fitter, treeOf, objectiveOf },
    fitted.pushbacks?.knowledge ?? undrilled(false),
    ({ root, attempt, campaign }) =>
      offer({ option: "drilling", root, reductionCost: attempt.reductionCost, campaign }),
  );

  // 5. Let the cut-off follow the price. That may earn all that the forks did, and is then the simpler plan.
  const unforked = additions.filter(({ root }) => !root.fork);
  const [forked, plain] = await Promise.all(
    [additions, unforked].slice(0, additions.at(-1)?.root.fork ? 2 : 1).map(async (before) => {
      const { root, reductionCost } = before.at(-1) ?? {
        root: alone(staticPlan.decisions),
        reductionCost: 0,
      };
      const ruled = await treeWithCutOffRules(
        prospects,
        root,
        LEAST_GAIN.destination * scale,
        portionOf(stage, PROGRESS.cutOffs / 2),
      );
      return ruled && !job.interrupted ? { option: "cut-off" as const, root: ruled, reductionCost } : null;
    }),
  );
  if (forked) offer(forked);
  const isSimpler = plain && objectiveOf(plain.root) >= toBeat - LEAST_GAIN.option * scale;
  return {
    additions: isSimpler ? [...unforked, plain] : additions,
    search: { prospects, fitter },
    drilling: { trials, without },
  };
}
