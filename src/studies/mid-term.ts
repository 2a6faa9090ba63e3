import { z } from "zod";
import type { Case } from "../case/case";
import { freedomOf } from "../core/anneal/scope";
import { type SearchNode, scopeOf, withDecisions } from "../core/branching/tree";
import { InputError } from "../core/errors";
import { nameOfPeriods, TIME_TOLERANCE } from "../core/model/complex";
import { blankDecisions, type Decisions } from "../core/model/decisions";
import { leavesOf } from "../core/model/tree";
import type { Fork, Plan, PlanNode, Quantity, Rule } from "../core/plan/plan";
import { orderOfSchedule } from "../engine/lp/chain";
import type { FullProblem } from "../engine/problem/problem";
import { checkOptions, type JobOptions, jobOptionsSchema } from "../engine/search/options";
import { underDesign } from "../mine/digging/panels";
import { problemOf } from "../mine/problem";
import { ruleInWords } from "../mine/reacting/quantity";
import { evaluate } from "../plan/evaluation";
import { planOf } from "../plan/search-tree";
import { type Solution, solutionOf } from "./solution";
import { caseInTerms, FEWEST_TERMS, MOST_TERMS, parentsOf } from "./terms/case";
import { arcsInTerms, designInTerms } from "./terms/pushbacks";
import { searchTerms } from "./terms/search";
import { withinSinkingRate } from "./terms/sinking";
import { termWarnings } from "./terms/warnings";
import { onClustersOf, warmStart } from "./warm-start";

/** Settings of `midTermPlan`. */
export interface MidTermOptions extends Pick<JobOptions, "seed" | "effort" | "signal" | "onProgress"> {
  /** How many years from the start to cut into terms. Default 2. */
  years?: number;
  /** Terms in each of their periods. Default 3. */
  terms?: number;
}

const midTermOptionsSchema = jobOptionsSchema.extend({
  years: z.number().positive().default(2),
  terms: z.int().min(FEWEST_TERMS).max(MOST_TERMS).default(3),
});

/** The same quantity, in the numbering of the finer periods: it reads the same stretch of time. */
function quantityInTerms(given: Quantity, parents: number[]): Quantity {
  const quantity = structuredClone(given);
  const read = parents.filter((parent) => parent < given.through);
  const { forecast } = quantity;
  quantity.through = read.length;
  if (forecast) forecast.weights = read.map((parent) => forecast.weights[parent]);
  return quantity;
}

/** Gives each term its period's policy and an even share of each mine's blocks. Purchases fall in a period's first term. */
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
  if (given.byPrice)
    decisions.byPrice = parents.map((parent) => {
      const rule = given.byPrice?.[parent];
      const inTerm = (flow: Float64Array): Float64Array =>
        flow.map((value, link) =>
          sites[links[link].from].kind === "stockpile" ? value / termsOf(parent) : value,
        );
      return (
        rule && {
          quantity: quantityInTerms(rule.quantity, parents),
          bands: rule.bands.map((band) => ({ ...band, flow: inTerm(band.flow) })),
        }
      );
    });
  decisions.drilled =
    given.drilled &&
    parents.map((parent, term) =>
      (given.drilled?.[parent] ?? []).map((count) => (parents.indexOf(parent) === term ? count : 0)),
    );
  if (given.stopped)
    decisions.stopped = [...parents.keys()].filter((term) => given.stopped?.includes(parents[term]));
  for (const parent of periods.keys())
    for (const mine of coarse.hasPanels.keys()) {
      const blocks = order.filter((block) => given.period[block] === parent && coarse.mineOf[block] === mine);
      const [first, terms] = [parents.indexOf(parent), termsOf(parent)];
      for (const [rank, block] of blocks.entries())
        decisions.period[block] = first + Math.floor((rank * terms) / blocks.length);
    }
  return decisions;
}

function ruleInTerms(
  { complex }: Case,
  finer: Case,
  { period, rule }: Fork,
  action: string,
  parents: number[],
): Rule {
  const renumbered = { ...rule, quantity: rule.quantity && quantityInTerms(rule.quantity, parents) };
  // A sentence in years is still true. One in periods is not, since they are numbered anew.
  return nameOfPeriods(complex, period).startsWith("year")
    ? renumbered
    : {
        ...renumbered,
        sentence: ruleInWords(finer, action, parents.indexOf(period - 1) + 1, renumbered),
      };
}

/**
 * The mid-term plan of the paper's Figure 7: the first years are cut into terms, each with its own blocks and modes.
 * Every block stays in its year, and destinations, purchases, rules and later years stay as they are. The result is a
 * whole plan for a case with the finer periods, which is `solution.training.case`.
 */
export async function midTermPlan(given: Case, plan: Plan, options: MidTermOptions = {}): Promise<Solution> {
  const source = onClustersOf(given, plan);
  const { years, terms, ...settings } = checkOptions(midTermOptionsSchema, options, plan.settings.branching);
  const { periods } = source.complex;
  const divided = periods.filter(({ start, length }) => start + length <= years + TIME_TOLERANCE).length;
  if (divided === 0)
    throw new InputError(`No period ends within ${years} years. Ask for more.`, { field: "years" });
  const parents = parentsOf(periods, divided, terms);
  const { problem: coarse, root } = warmStart(source, plan);
  const yearly = leavesOf(root).map(({ decisions }) => decisions);
  const finer = caseInTerms(source, parents, coarse, yearly);
  const problem = {
    ...coarse,
    ...problemOf(
      finer,
      finer.training.map((realization) => finer.scenario(realization)),
      coarse.blocks,
    ),
    predecessors: arcsInTerms(coarse, root.decisions),
    admission: coarse.admission,
    // Destinations stay as they are.
    routeOrder: undefined,
  };
  // Branches must order the blocks of the periods that they share alike, so those come from the first of them.
  const nodeInTerms = (
    tree: SearchNode,
    node: PlanNode,
    parent?: { decisions: Decisions; periods: number },
  ): SearchNode => {
    const order = orderOfSchedule(underDesign(coarse, tree.decisions), tree.decisions.period);
    const decisions = decisionsInTerms(coarse, problem, tree.decisions, parents, order);
    for (const [block, period] of parent?.decisions.period.entries() ?? [])
      if (parent && period < parent.periods) decisions.period[block] = period;
    decisions.period = withinSinkingRate(source, problem, parents, order, decisions.period);
    const fork = tree.fork && {
      ...tree.fork,
      period: parents.indexOf(tree.fork.period),
      rule: node.fork && ruleInTerms(source, finer, node.fork, tree.fork.option.action, parents),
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
  const scope = { ...scopeOf(tree, parents.length), firstFree: 0, freedom };
  const searched = await searchTerms(problem, scope, parents.slice(0, divided * terms), settings);
  const design =
    root.decisions.design && designInTerms(root.decisions.design, searched.decisions, divided * terms);
  const paths = searched.decisions.map((decisions) => ({ ...decisions, design }));
  const result = planOf(finer, problem, withDecisions(tree, paths), "mid-term", settings, plan.branchBy);
  const solution = solutionOf(finer, result, {
    search: searched,
    interrupted: settings.signal?.aborted ?? false,
  });
  const cut = {
    problem: { ...coarse, predecessors: problem.predecessors },
    yearly,
    divided,
    terms,
    before: evaluate(source, plan),
    after: solution.training,
  };
  return { ...solution, warnings: [...termWarnings(cut), ...solution.warnings] };
}
