/** The paper's three methods: two-stage, static and dynamic. */

import type { Leaf, SearchScope } from "./anneal/plan-search";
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

/** A tree, which may be a single path, and its objective. */
export interface Solved {
  root: SearchNode;
  objective: number;
}

/**
 * Each annealing's moves, as a share of a full one, and its first temperature, as a share of the usual one. A plan that
 * has been annealed before starts cooler, so that it keeps what was found.
 */
const ANNEALINGS = {
  fresh: { size: 1, heat: 1 },
  lookAhead: { size: 0.02, heat: 0.3 },
  branch: { size: 0.5, heat: 0.7 },
  tree: { size: 0.5, heat: 0.3 },
};

export class Methods {
  private readonly training: number[];

  constructor(
    private readonly shared: Shared,
    private readonly runner: TaskRunner,
    /** The moves of a full annealing. */
    private readonly moves: number,
    private readonly seed: number,
  ) {
    this.training = [...shared.problem.scenarios.keys()];
  }

  /** The base case: one plan for all scenarios, with the base units throughout, and no modes or purchases. */
  async twoStage(): Promise<Solved> {
    const { problem } = this.shared;
    const scope = scopeOfChoices(problem.complex, "base case");
    const blank = { scenarios: this.training, decisions: firstDecisions(problem, true) };
    return this.annealBest([await this.start(blank, scope, [])], scope, "two-stage");
  }

  /** One plan for all scenarios, with modes and investments. It is never worse than the two-stage plan with its fleet paid for. */
  async static(): Promise<Solved> {
    const { problem, options } = this.shared;
    const scope = { firstFree: 0, freedom: fullFreedom(problem.complex) };
    const blank = { scenarios: this.training, decisions: firstDecisions(problem, false) };
    const started = await this.start(blank, scope, rootBranch(blank, options).open);
    const paid = withBaseUnitsBought(problem.complex, (await this.twoStage()).root.decisions);
    return this.annealBest([started, paid], scope, "static");
  }

  /** The static plan, forked by Algorithm 1 and then annealed whole. The static plan stands if the tree does not beat it. */
  async dynamic(): Promise<Solved> {
    const { problem, options } = this.shared;
    const { branching, periods } = problem.complex;
    const staticPlan = await this.static();
    const start = rootBranch(staticPlan.root, options);
    const { root } = await growTree(this.treeSteps(), start, periods, branching, stageOf("branches", 1));
    const scope = {
      ...scopeOf(root, periods.length),
      firstFree: 0,
      freedom: nonBranchingFreedom(problem.complex),
    };
    const { decisions, objective } = await this.anneal(scope, "tree", "tree");
    return objective > staticPlan.objective
      ? { root: withDecisions(root, decisions), objective }
      : staticPlan;
  }

  private treeSteps(): TreeSteps {
    const freedom = nonBranchingFreedom(this.shared.problem.complex);
    return {
      isInterrupted: () => false,
      lookAhead: async ({ scenarios, decisions, frontier }, open) => {
        const scope = { firstFree: frontier, freedom };
        const alone = await Promise.all(
          scenarios.map((scenario) => this.start({ scenarios: [scenario], decisions }, scope, open)),
        );
        return open.map(({ option }) => alone.map((plan) => option.periodIn(plan)));
      },
      refit: async ({ scenarios, decisions, turns }) => {
        const scope = { firstFree: turns.at(-1)?.period ?? 0, freedom };
        const starts = [decisions, await this.start({ scenarios, decisions }, scope, [])];
        const name = `branch/${scenarios.join()}`;
        const annealed = await Promise.all(
          starts.map((from) =>
            this.anneal({ ...scope, leaves: [{ scenarios, decisions: from }] }, "branch", name),
          ),
        );
        return bestOf(annealed, ({ objective }) => objective).decisions[0];
      },
    };
  }

  private async annealBest(starts: Decisions[], scope: Scope, name: string): Promise<Solved> {
    const annealed = await Promise.all(
      starts.map((decisions) =>
        this.anneal({ ...scope, leaves: [{ scenarios: this.training, decisions }] }, "fresh", name),
      ),
    );
    const { decisions, objective } = bestOf(annealed, (result) => result.objective);
    return { root: { scenarios: this.training, decisions: decisions[0], children: [] }, objective };
  }

  private start({ scenarios, decisions }: Leaf, scope: Scope, open: OpenOption[]): Promise<Decisions> {
    const openFrom = this.shared.options.map((option) => open.find((entry) => entry.option === option)?.from);
    const input: StartInput = { ...scope, scenarios, decisions, openFrom };
    return this.runner.run("startTask", input) as Promise<Decisions>;
  }

  private anneal(scope: SearchScope, kind: keyof typeof ANNEALINGS, name: string): Promise<Annealed> {
    const { size, heat } = ANNEALINGS[kind];
    const input: AnnealInput = { ...scope, moves: size * this.moves, heat, seed: `${this.seed}/${name}` };
    return this.runner.run("annealTask", input) as Promise<Annealed>;
  }
}
