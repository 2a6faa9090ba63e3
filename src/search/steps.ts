/** Plans without forks: made from nothing, or improved from another. */

import type { Leaf, SearchScope } from "../anneal/plan-search";
import type { Searched } from "../anneal/search-plan";
import type { Complex, Investment } from "../complex/complex";
import { type Freedom, isSmall, type Scope } from "../problem/problem";
import { BUDGETS } from "./effort";
import { type Job, type Part, partOf } from "./job";

/** One path under construction, with the search that last improved it. */
export interface Draft extends Leaf {
  search: Searched;
  bound: number | null;
}

/** The share of a full annealing in each round before the last. */
const SHORT_ANNEALING = 0.3;

/** The freedom to buy the chosen investments at any time. */
export function freedomOf(
  { investments, periods }: Complex,
  modes: boolean,
  mayBuy: (investment: Investment) => boolean,
): Freedom {
  return { modes, buyFrom: investments.map((investment) => (mayBuy(investment) ? 0 : periods.length)) };
}

/** Anneals some leaves for a `size` of a full annealing. `label` names the random stream. */
export function annealLeaves(
  job: Job,
  scope: SearchScope,
  label: string,
  size: number,
  part: Part,
  heat = 1,
): Promise<Searched> {
  const { seed, paperMoves } = job.settings;
  return job.run(
    "anneal",
    { ...scope, moves: Math.ceil(size * job.moves), heat, paperMoves, seed: `${seed}/${label}` },
    part,
  );
}

/** The search that ends highest; of equals, the first. */
export const bestSearch = async (searches: Promise<Searched>[]): Promise<Searched> =>
  (await Promise.all(searches)).reduce((best, search) => (search.objective > best.objective ? search : best));

/** Anneals a path as it is, and also after retiming, and keeps the better. So the objective never falls. */
export async function improve(
  job: Job,
  { scenarios, decisions }: Leaf,
  scope: Scope,
  part: Part,
  size = 1,
  round: number | "last" = "last",
): Promise<Draft> {
  const annealFrom = (from: Leaf["decisions"], label: string): Promise<Searched> =>
    annealLeaves(
      job,
      { ...scope, leaves: [{ scenarios, decisions: from }] },
      `${part.stage}/${round}/${label}`,
      size,
      partOf(part, 0.45),
    );
  const retimed = async (): Promise<Searched> => {
    if (job.settings.start === "greedy") return annealFrom(decisions, "again");
    const input = { ...scope, scenarios, decisions, fleet: job.budget.fleet };
    return annealFrom(await job.run("retime", input, partOf(part, 0.1)), "retimed");
  };
  const search = await bestSearch([annealFrom(decisions, "kept"), retimed()]);
  return { scenarios, decisions: search.decisions[0], search, bound: null };
}

/** A plan from nothing: a start, its annealing, and then `improve`. */
export async function draftAfresh(
  job: Job,
  scenarios: number[],
  baseCase: boolean,
  freedom: Freedom,
  part: Part,
): Promise<Draft> {
  const scope = { firstFree: 0, freedom };
  const { iterations } = job.budget;
  const input = {
    ...scope,
    scenarios,
    baseCase,
    method: job.settings.start,
    iterations,
    fleet: "round" as const,
  };
  const { decisions, bound } = await job.run("start", input, partOf(part, 0.2));
  // A small problem spends its effort on hops instead.
  const { openings, rounds } = isSmall(job.problem) ? BUDGETS.quick : job.budget;
  const { count, size } = openings;
  const opening = { ...scope, leaves: [{ scenarios, decisions }] };
  const first = await bestSearch(
    Array.from({ length: count }, (_, attempt) =>
      annealLeaves(job, opening, `${part.stage}/${attempt}`, size, partOf(part, 0.3 / count)),
    ),
  );
  let leaf = { scenarios, decisions: first.decisions[0] };
  for (let round = 0; round < rounds; round++)
    leaf = await improve(job, leaf, scope, partOf(part, 0.1 / rounds), SHORT_ANNEALING, round);
  return { ...(await improve(job, leaf, scope, partOf(part, rounds > 0 ? 0.4 : 0.5))), bound };
}
