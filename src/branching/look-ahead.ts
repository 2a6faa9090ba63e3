import { type Leaf, PlanSearch } from "../anneal/plan-search";
import { type SearchSettings, searchPlan } from "../anneal/search-plan";
import { retime } from "../lp/retime";
import type { Decisions } from "../plan/decisions";
import { freeInvestments, isSmall, type Problem, type Scope, withScenarios } from "../problem/problem";
import { Random } from "../random";
import type { TaskControl } from "../search/pool";

export interface LookAheadInput extends Scope, SearchSettings, Leaf {
  /** The order of extraction to retime along, or null to do without linear programming. */
  order: Int32Array | null;
  seed: string;
}

export interface LookedAhead {
  /** By investment: the period in which the scenario would buy it, or null for never. */
  votes: (number | null)[];
  /** -Infinity if it was not annealed. */
  objective: number;
}

/** The first period, from `first` on, in which an investment is bought. */
export function purchasePeriod(
  { complex }: Problem,
  { units }: Decisions,
  index: number,
  first = 0,
): number | null {
  return (
    [...complex.periods.keys()].find(
      (period) => period >= first && units[period * complex.investments.length + index] > 0,
    ) ?? null
  );
}

/** Buys as early as it costs nothing to, so that scenarios which do not care when cannot split the vote. */
function breakTie(search: PlanSearch, index: number, first: number): void {
  const { problem, focus } = search;
  const { investments, periods } = problem.complex;
  const bought = purchasePeriod(problem, focus.decisions, index, first);
  const units =
    bought === null
      ? investments[index].minUnits
      : focus.decisions.units[bought * investments.length + index];
  for (
    let period = first;
    period < (bought ?? (investments[index].cost > 0 ? 0 : periods.length));
    period++
  ) {
    if (bought !== null) focus.setUnits(bought, index, 0);
    focus.setUnits(period, index, units);
    if (search.purchasesAreLegal(index) && search.gain() >= -1e-12 * Math.abs(search.objective)) {
      search.commit();
      return;
    }
    search.discard();
  }
}

/**
 * One scenario, optimised alone beyond the frontier, says when it would buy each branching investment.
 * Unless the problem is small the retiming program decides that, since annealing's noise would outweigh it.
 */
export async function lookAhead(
  whole: Problem,
  input: LookAheadInput,
  control: TaskControl,
): Promise<LookedAhead> {
  const problem = withScenarios(whole, input.scenarios);
  const { investments, periods } = problem.complex;
  const open = freeInvestments(problem.complex, input).filter((index) => investments[index].branching);
  const firstOf = (index: number): number => Math.max(input.firstFree, input.freedom.buyFrom[index]);
  const votesOf = (decisions: Decisions): LookedAhead["votes"] =>
    investments.map((_, index) =>
      open.includes(index) ? purchasePeriod(problem, decisions, index, firstOf(index)) : null,
    );
  const order = control.shouldStop() ? null : input.order;
  const isDecided = order !== null && !isSmall(problem);
  const decisions = order
    ? await retime(problem, input.decisions, input, { fleet: "keep", order, impartial: isDecided })
    : input.decisions;
  if (input.moves === 0 || control.shouldStop())
    return { votes: votesOf(decisions), objective: Number.NEGATIVE_INFINITY };
  const buyFrom = input.freedom.buyFrom.map((first, index) =>
    isDecided && open.includes(index) ? periods.length : first,
  );
  const search = new PlanSearch(problem, {
    ...input,
    freedom: { ...input.freedom, buyFrom },
    leaves: [{ scenarios: [0], decisions }],
  });
  search.focus.load((await searchPlan(search, input, new Random(input.seed), control)).decisions[0]);
  if (!isDecided) for (const index of open) breakTie(search, index, firstOf(index));
  return { votes: votesOf(search.focus.decisions), objective: search.objective };
}
