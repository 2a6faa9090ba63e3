/** The paper's three methods: two-stage, static and dynamic. */

import type { Leaf } from "./anneal/plan-search";
import { fullFreedom, nonBranchingFreedom, type Scope, scopeOfChoices } from "./anneal/scope";
import { growTree, type TreeSteps } from "./branching/grow-tree";
import { type OpenOption, rootBranch } from "./branching/open-branch";
import { type SearchNode, scopeOf, withDecisions } from "./branching/tree";
import { bestOf } from "./math/lists";
import type { Decisions } from "./model/decisions";
import { withBaseUnitsBought } from "./start/capacity";
import { firstDecisions } from "./start/routes";
import type { Annealed, AnnealInput, Shared, StartInput } from "./steps";
import { stageOf, type TaskRunner } from "./tasks";

/** One solve. `moves` are those of a full annealing. */
export interface Run extends Shared {
  runner: TaskRunner;
  moves: number;
  seed: number;
}

/** A tree, which may be a single path, and its objective. */
export interface Solved {
  root: SearchNode;
  objective: number;
}

/**
 * Each kind of annealing's moves and first temperature, as shares of the usual ones. What has been annealed before
 * needs fewer moves, and starts cooler so that it keeps what was found.
 */
const ANNEALINGS = {
  fresh: { size: 1, heat: 1 },
  branch: { size: 0.5, heat: 0.7 },
  polish: { size: 0.5, heat: 0.3 },
  "value only": { size: 0, heat: 0 },
};

function start(
  run: Run,
  { scenarios, decisions }: Leaf,
  scope: Scope,
  open: OpenOption[] = [],
): Promise<Decisions> {
  const openFrom = run.options.map((option) => open.find((entry) => entry.option === option)?.from);
  const input: StartInput = { ...scope, scenarios, decisions, openFrom };
  return run.runner.run("startTask", input) as Promise<Decisions>;
}

async function anneal(
  run: Run,
  root: SearchNode,
  scope: Scope,
  kind: keyof typeof ANNEALINGS,
): Promise<Solved> {
  const { size, heat } = ANNEALINGS[kind];
  const leaves = scopeOf(root, run.problem.complex.periods.length);
  const input: AnnealInput = {
    ...scope,
    ...leaves,
    moves: size * run.moves,
    heat,
    seed: `${run.seed}/${kind}`,
  };
  const { decisions, objective } = (await run.runner.run("annealTask", input)) as Annealed;
  return { root: withDecisions(root, decisions), objective };
}

/** One path for all the scenarios. */
const forAll = (run: Run, decisions: Decisions): SearchNode => ({
  scenarios: [...run.problem.scenarios.keys()],
  decisions,
  children: [],
});

/** The base case: one plan for all scenarios, with the base units throughout, unpaid, and no modes or purchases. */
export async function twoStagePlan(run: Run): Promise<Solved> {
  const scope = scopeOfChoices(run.problem.complex, "base case");
  const started = await start(run, forAll(run, firstDecisions(run.problem, true)), scope);
  return anneal(run, forAll(run, started), scope, "fresh");
}

/** One plan for all scenarios, with modes and investments. It is never below the two-stage plan with its fleet paid for. */
export async function staticPlan(run: Run): Promise<Solved> {
  const { problem, options } = run;
  const scope = { firstFree: 0, freedom: fullFreedom(problem.complex) };
  const blank = forAll(run, firstDecisions(problem, false));
  const started = await start(run, blank, scope, rootBranch(blank, options).open);
  const solved = await anneal(run, forAll(run, started), scope, "fresh");
  const paid = forAll(run, withBaseUnitsBought(problem.complex, (await twoStagePlan(run)).root.decisions));
  const { objective } = await anneal(run, paid, scope, "value only");
  return objective > solved.objective ? anneal(run, paid, scope, "polish") : solved;
}

/** The static plan, forked by Algorithm 1 and then annealed whole. The static plan stands if the tree does not beat it. */
export async function dynamicPlan(run: Run): Promise<Solved> {
  const { complex } = run.problem;
  const freedom = nonBranchingFreedom(complex);
  const steps: TreeSteps = {
    isInterrupted: () => false,
    // The start decides each scenario's vote, since the annealer would never give up a purchase that its schedule is fitted to.
    async lookAhead({ scenarios, decisions, frontier }, open) {
      const alone = (scenario: number): Promise<Decisions> =>
        start(run, { scenarios: [scenario], decisions }, { firstFree: frontier, freedom }, open);
      const plans = await Promise.all(scenarios.map(alone));
      return open.map(({ option }) => plans.map((plan) => option.periodIn(plan)));
    },
    async refit(branch) {
      const scope = { firstFree: branch.turns.at(-1)?.period ?? 0, freedom };
      const starts = [branch.decisions, await start(run, branch, scope)];
      const paths = starts.map((decisions) => ({ scenarios: branch.scenarios, decisions, children: [] }));
      const solved = await Promise.all(paths.map((path) => anneal(run, path, scope, "branch")));
      return bestOf(solved, ({ objective }) => objective).root.decisions;
    },
  };
  const unforked = await staticPlan(run);
  const first = rootBranch(unforked.root, run.options);
  const { root } = await growTree(steps, first, complex.periods, complex.branching, stageOf("branches", 1));
  const forked = await anneal(run, root, { firstFree: 0, freedom }, "polish");
  return forked.objective > unforked.objective ? forked : unforked;
}
