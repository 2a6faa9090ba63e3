/** The steps of a search, each run as tasks of a job. */

import type { Leaf, SearchScope } from "../anneal/plan-search";
import type { Searched } from "../anneal/search-plan";
import type { Started } from "../lp/start";
import { bestOf } from "../problem/rock";
import type { Scope } from "../problem/scope";
import { designSettingsOf } from "./effort";
import { type Job, type Part, partOf } from "./job";
import { annealTask, designTask, retimeTask, startTask } from "./tasks";

/** A plan without forks, or one path of a tree, with the search that last improved it. */
export interface SolvedPath extends Leaf {
  search: Searched;
  bound: number | null;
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
    annealTask,
    { ...scope, moves: Math.ceil(size * job.moves), heat, paperMoves, seed: `${seed}/${label}` },
    part,
  );
}

/** The search that ends highest; of equals, the first. */
export const bestSearch = async (searches: Promise<Searched>[]): Promise<Searched> =>
  (await Promise.all(searches)).reduce((best, search) => (search.objective > best.objective ? search : best));

/** Anneals a path as it is, and also after retiming, and keeps the better. So the objective never falls. */
export async function retimeAndAnneal(
  job: Job,
  { scenarios, decisions }: Leaf,
  scope: Scope,
  part: Part,
  size = 1,
  round: number | "last" = "last",
): Promise<SolvedPath> {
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
    return annealFrom(await job.run(retimeTask, input, partOf(part, 0.1)), "retimed");
  };
  const search = await bestSearch([annealFrom(decisions, "kept"), retimed()]);
  return { scenarios, decisions: search.decisions[0], search, bound: null };
}

/**
 * A first schedule, with its cut-offs and purchases: from the linear relaxation, or the paper's greedy one. For a mine
 * that must be mineable it comes from the best of a few designs of pushbacks.
 */
export async function startPath(
  job: Job,
  scenarios: number[],
  baseCase: boolean,
  scope: Scope,
  part: Part,
): Promise<Started> {
  const [{ start: method, seed, effort }, { iterations, design }] = [job.settings, job.budget];
  if (!job.problem.geometry?.isDesigned)
    return job.run(startTask, { ...scope, scenarios, baseCase, method, iterations }, part);
  const input = { ...scope, ...designSettingsOf(job.problem, effort), scenarios, baseCase };
  const designs = Array.from({ length: design.count }, (_, attempt) =>
    job.run(designTask, { ...input, seed: `${seed}/design/${attempt}` }, partOf(part, 1 / design.count)),
  );
  return { decisions: bestOf(await Promise.all(designs), ({ value }) => value).decisions, bound: null };
}

/** Anneals a start several times over, and returns the best. */
export async function annealStart(job: Job, start: Leaf, scope: Scope, part: Part): Promise<Leaf> {
  const { count, size } = job.budget.firstAnnealings;
  const best = await bestSearch(
    Array.from({ length: count }, (_, attempt) =>
      annealLeaves(
        job,
        { ...scope, leaves: [start] },
        `${part.stage}/${attempt}`,
        size,
        partOf(part, 1 / count),
      ),
    ),
  );
  return { scenarios: start.scenarios, decisions: best.decisions[0] };
}

/** The path with the highest objective; of equals, the first. */
export const bestPath = (paths: (SolvedPath | undefined)[]): SolvedPath =>
  bestOf(
    paths.filter((path) => path !== undefined),
    ({ search }) => search.objective,
  );
