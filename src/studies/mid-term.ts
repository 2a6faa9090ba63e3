import { z } from "zod";
import type { Case } from "../case/case";
import type { CaseSpec } from "../case/schema";
import type { Move } from "../core/anneal/annealer";
import { switchMode } from "../core/anneal/moves/switch-mode";
import { freedomOf } from "../core/anneal/scope";
import { buying } from "../core/branching/option";
import { type SearchNode, scopeOf, withDecisions } from "../core/branching/tree";
import { InputError } from "../core/errors";
import { Random } from "../core/math/random";
import { nameOfPeriods, TIME_TOLERANCE } from "../core/model/complex";
import { blankDecisions, type Decisions } from "../core/model/decisions";
import { leavesOf } from "../core/model/tree";
import type { Fork, Plan, PlanNode, Rule } from "../core/plan/plan";
import { sentenceOf } from "../core/plan/sentence";
import { orderOfSchedule } from "../engine/lp/chain";
import { blockMoves } from "../engine/moves/block-moves";
import type { FullProblem, FullSearch } from "../engine/problem/problem";
import { movesOf } from "../engine/search/effort";
import { searchOf } from "../engine/search/full-search";
import { checkOptions, controlOf, type JobOptions, jobOptionsSchema } from "../engine/search/options";
import { searchPlan } from "../engine/search/search-plan";
import { withinDigLimits } from "../mine/digging/dig-limits";
import { underDesign } from "../mine/digging/panels";
import { problemOf } from "../mine/problem";
import { planOf } from "../plan/search-tree";
import { type Solution, solutionOf } from "./solution";
import { warmStart } from "./warm-start";

/** Settings of `midTermPlan`. */
export interface MidTermOptions extends Pick<JobOptions, "seed" | "effort" | "signal" | "onProgress"> {
  /** How many years from the start to cut into terms. Default 2. */
  years?: number;
  /** Terms in each of their periods. Default 3. */
  terms?: number;
}

const midTermOptionsSchema = jobOptionsSchema.extend({
  years: z.number().positive().default(2),
  terms: z.int().min(2).max(12).default(3),
});

/** The same case with finer periods. `parents` holds the original period of each. */
function caseInTerms(source: Case, parents: number[]): Case {
  const { complex, spec } = source;
  const spread = (values: number | number[] | undefined): number | number[] | undefined =>
    Array.isArray(values) ? parents.map((parent) => values[parent]) : values;
  const withTargets = <Site extends Pick<CaseSpec["locations"][number], "targets">>(site: Site): Site => ({
    ...site,
    targets: site.targets.map((target) => ({ ...target, min: spread(target.min), max: spread(target.max) })),
  });
  const paths = [...source.training, ...source.heldOut].map(
    (realization) => source.scenario(realization).prices,
  );
  const prices = complex.priceNames.map((name, price) => [
    name,
    { paths: paths.map((path) => parents.map((parent) => path[parent][price])) },
  ]);
  return source.variant({
    periods: parents.map(
      (parent) => complex.periods[parent].length / parents.filter((other) => other === parent).length,
    ),
    realizations: { training: source.training.length, heldOut: source.heldOut.length },
    prices: Object.fromEntries(prices),
    mines: spec.mines.map(withTargets),
    locations: spec.locations.map(withTargets),
  });
}

/** Gives each term its period's policy and an even share of its blocks. Purchases fall in a period's first term. */
function decisionsInTerms(
  coarse: FullProblem,
  fine: FullProblem,
  given: Decisions,
  parents: number[],
  order: Int32Array,
): Decisions {
  const decisions = blankDecisions(fine.complex, given.period.length, fine.clusters.length, given.baseCase);
  const termsOf = (parent: number): number => parents.filter((other) => other === parent).length;
  const { links, periods, sites } = coarse.complex;
  parents.forEach((parent, term) => {
    for (const table of ["destination", "flow", "mode", "units"] as const) {
      const width = given[table].length / periods.length;
      if (table !== "units" || parents.indexOf(parent) === term)
        decisions[table].set(given[table].subarray(parent * width, (parent + 1) * width), term * width);
    }
    for (const [link, { from }] of links.entries())
      if (sites[from].kind === "stockpile") decisions.flow[term * links.length + link] /= termsOf(parent);
  });
  for (const parent of periods.keys()) {
    const blocks = order.filter((block) => given.period[block] === parent);
    const [first, terms] = [parents.indexOf(parent), termsOf(parent)];
    for (const [rank, block] of blocks.entries())
      decisions.period[block] = first + Math.floor((rank * terms) / blocks.length);
  }
  return decisions;
}

/**
 * The same rule, in the numbering of the finer periods: it reads the same stretch of time, against the same
 * threshold.
 */
function ruleInTerms(
  { complex }: Case,
  finer: Case,
  { investment, period, rule }: Fork,
  parents: number[],
): Rule {
  const quantity = rule.quantity && structuredClone(rule.quantity);
  if (quantity) {
    const read = parents.filter((parent) => parent < quantity.through);
    const { forecast } = quantity;
    quantity.through = read.length;
    if (forecast) forecast.weights = read.map((parent) => forecast.weights[parent]);
  }
  const renumbered = { ...rule, quantity };
  // A sentence in years is still true. One in periods is not, since they are numbered anew.
  return nameOfPeriods(complex, period).startsWith("year")
    ? renumbered
    : {
        ...renumbered,
        sentence: sentenceOf(finer, buying(investment), parents.indexOf(period - 1) + 1, renumbered),
      };
}

/** The moves that keep every block in its period. */
function termMoves(search: FullSearch, parents: number[], hasModes: boolean): Move<FullSearch>[] {
  const withinPeriods = search.problem.rules.scheduleMoves(search, blockMoves).map(
    (move): Move<FullSearch> => ({
      ...move,
      propose(search, random) {
        if (!move.propose(search, random)) return false;
        const { trialFrom, trialTo, trialSize } = search.schedule;
        for (let entry = 0; entry < trialSize; entry++)
          if (parents[trialFrom[entry]] !== parents[trialTo[entry]]) return false;
        return true;
      },
    }),
  );
  return hasModes ? [...withinPeriods, switchMode] : withinPeriods;
}

/**
 * The mid-term plan of the paper's Figure 7: the first years are cut into terms, each with its own blocks and modes.
 * Every block stays in its year, and destinations, purchases, rules and later years stay as they are. The result is a
 * whole plan for a case with the finer periods, which is `solution.training.case`.
 */
export async function midTermPlan(source: Case, plan: Plan, options: MidTermOptions = {}): Promise<Solution> {
  const { years, terms, ...settings } = checkOptions(midTermOptionsSchema, options, plan.settings.branching);
  const { periods, modes } = source.complex;
  const divided = periods.filter(({ start, length }) => start + length <= years + TIME_TOLERANCE).length;
  if (divided === 0)
    throw new InputError(`No period ends within ${years} years. Ask for more.`, { field: "years" });
  const parents = periods.flatMap((_, period) =>
    new Array<number>(period < divided ? terms : 1).fill(period),
  );
  const { problem: coarse, root } = warmStart(source, plan);
  const finer = caseInTerms(source, parents);
  const problem = {
    ...coarse,
    ...problemOf(
      finer,
      finer.training.map((realization) => finer.scenario(realization)),
      coarse.blocks,
    ),
    admission: coarse.admission,
  };
  // Branches must order the blocks of the periods that they share alike, so those come from the first of them.
  const nodeInTerms = (
    tree: SearchNode,
    node: PlanNode,
    parent?: { decisions: Decisions; periods: number },
  ): SearchNode => {
    const even = decisionsInTerms(
      coarse,
      problem,
      tree.decisions,
      parents,
      orderOfSchedule(underDesign(coarse, tree.decisions), tree.decisions.period),
    );
    for (const [block, period] of parent?.decisions.period.entries() ?? [])
      if (parent && period < parent.periods) even.period[block] = period;
    const due = tree.decisions.period.map((period) =>
      period < periods.length ? parents.lastIndexOf(period) : parents.length,
    );
    const decisions = withinDigLimits(
      problem,
      { ...even, design: tree.decisions.design },
      parent?.periods ?? 0,
      due,
    );
    const fork = tree.fork && {
      ...tree.fork,
      period: parents.indexOf(tree.fork.period),
      rule: node.fork && ruleInTerms(source, finer, node.fork, parents),
    };
    return {
      ...tree,
      decisions,
      fork,
      children: tree.children.map((child, side) =>
        nodeInTerms(child, node.children[side], { decisions, periods: fork?.period ?? 0 }),
      ),
    };
  };
  const tree = nodeInTerms(root, plan.root);
  const freedom = freedomOf(problem.complex, !plan.baseCase, () => false);
  const search = searchOf(problem, { ...scopeOf(tree, parents.length), firstFree: 0, freedom });
  search.periods = search.periods.slice(0, divided * terms);
  const searched = await searchPlan(
    search,
    {
      moves: (movesOf(problem, settings.effort, problem.scenarios.length) * divided * terms) / parents.length,
      heat: 1,
      paperMoves: false,
    },
    new Random(settings.seed).derive("mid-term"),
    controlOf(settings, "mid-term"),
    termMoves(search, parents, freedom.modes && modes.length > 0),
  );
  const result = planOf(
    finer,
    problem,
    withDecisions(tree, searched.decisions),
    "mid-term",
    settings,
    plan.branchBy,
  );
  const hasMoved = leavesOf(root).some(({ decisions }, leaf) =>
    decisions.period.some(
      (period, block) => (parents[searched.decisions[leaf].period[block]] ?? periods.length) !== period,
    ),
  );
  const warnings = hasMoved
    ? [
        "Some blocks had to move to another year, as the terms could not hold them at the sinking rate. Ask for fewer terms.",
      ]
    : [];
  return solutionOf(finer, result, {
    search: searched,
    warnings,
    interrupted: settings.signal?.aborted ?? false,
  });
}
