/** The steps of a search, each run as tasks of a job. */

import type { Leaf, SearchScope } from "../../core/anneal/plan-search";
import type { Scope } from "../../core/anneal/scope";
import { bestOf, sum } from "../../core/math/lists";
import { type Decisions, miningLife } from "../../core/model/decisions";
import { isSmall } from "../../core/model/problem";
import { portionOf, type Stage } from "../../core/tasks";
import type { Started } from "../lp/start";
import type { Job } from "./job";
import type { Searched } from "./search-plan";
import { annealTask, recutTask, refillTask, retimeTask } from "./tasks";

/** A plan without forks, or one path of a tree, with the search that last improved it. */
export interface SolvedPath extends Leaf {
  search: Searched;
  bound: number | null;
  /** The heat that suited its start. */
  heat?: number;
}

/**
 * Anneals some leaves for a `size` of a full annealing. `label` names the random stream.
 * The objective is that of the plan that they would be written as, so that the best search gives the best plan.
 */
export async function annealLeaves(
  job: Job,
  scope: SearchScope,
  label: string,
  size: number,
  stage: Stage,
  heat = 1,
): Promise<Searched> {
  const { seed, paperMoves } = job.settings;
  const searched = await job.run(
    annealTask,
    { ...scope, moves: Math.ceil(size * job.moves), heat, paperMoves, seed: `${seed}/${label}` },
    stage,
  );
  const { source, problem } = job;
  const gains = scope.leaves.map(({ scenarios }, leaf) => {
    const lastFork = Math.max(0, ...(scope.shared?.[leaf].filter((_, other) => other !== leaf) ?? []));
    return (
      scenarios.length *
      problem.rules.gainFromStopping(
        source,
        problem,
        { scenarios, decisions: searched.decisions[leaf] },
        lastFork,
      )
    );
  });
  return {
    ...searched,
    objective: searched.objective + sum(gains) / sum(scope.leaves.map(({ scenarios }) => scenarios.length)),
  };
}

/** A path as it stands, but for the order of its routes, with its objective. */
export async function valuePath(job: Job, leaf: Leaf, scope: Scope, stage: Stage): Promise<SolvedPath> {
  const search = await annealLeaves(job, { ...scope, leaves: [leaf] }, "value", 0, stage, 0);
  return { ...leaf, decisions: search.decisions[0], search, bound: null };
}

/** The search that ends highest; of equals, the first. */
export const bestSearch = async (searches: Promise<Searched>[]): Promise<Searched> =>
  (await Promise.all(searches)).reduce((best, search) => (search.objective > best.objective ? search : best));

/**
 * The heats of two annealings of one plan. A hot one can move a badly placed face between two periods a long way, but
 * it also disturbs a well placed one, which a cool one keeps. Which is better depends on the deposit, so both are run.
 */
const [HOT, COOL] = [0.7, 0.2];
/** A short annealing, as a share of a full one. A cool one gains little from being longer. */
export const SHORT = 0.35;
/** A plan whose objective is not known is also annealed this briefly with no heat, so that a round never loses it. */
const POLISHING_SHARE = 0.01;

/** Shares of the progress bar. They affect no plan. */
const PROGRESS = { annealing: 0.5, shortRound: 0.15, fullRound: 0.6, start: 0.5 };

/** Whether retiming is a sure guide. It is not where a block or a panel is a large part of a period. */
const isFineGrained = ({ problem, settings }: Job): boolean =>
  settings.start === "lp" && !isSmall(problem) && !problem.hasPanels.some(Boolean);

interface Round {
  /** As a share of a full annealing. */
  size?: number;
  /** Names the random streams. */
  name?: string;
  /**
   * "settled": the path's pace and purchases may be right already, so it is annealed as it stands.
   * "widened": it has new choices, so it is retimed with no favour to the purchases that it has.
   */
  state?: "rough" | "settled" | "widened";
}

/** Retimes a path, or with the greedy start refills it, and anneals it in two ways. Returns the best, which may be the path itself. */
export async function retimeAndAnneal(
  job: Job,
  { scenarios, decisions, heat, search: last }: Leaf & Partial<SolvedPath>,
  scope: Scope,
  stage: Stage,
  { size = 1, name = "last", state = "rough" }: Round = {},
): Promise<SolvedPath> {
  const impartial = state === "widened" && isFineGrained(job);
  const retimed = async (): Promise<Decisions> => {
    const input = { ...scope, scenarios, decisions, fleet: job.budget.fleet, impartial };
    return job.run(job.settings.start === "greedy" ? refillTask : retimeTask, input, portionOf(stage, 0));
  };
  const anneal = async (
    from: Decisions | Promise<Decisions>,
    label: string,
    heat: number,
    length = size,
  ): Promise<Searched> => {
    const leaves = [{ scenarios, decisions: await from }];
    const progress = portionOf(stage, heat > 0 ? PROGRESS.annealing : 0);
    return annealLeaves(job, { ...scope, leaves }, `${stage.id}/${name}/${label}`, length, progress, heat);
  };
  const attempts = (): Promise<Searched>[] => {
    // Retiming moves faces by whole panels, which a settled schedule of them seldom recovers from.
    if (state === "settled" && decisions.design && job.problem.hasPanels.every(Boolean))
      return [anneal(decisions, "kept", 1), anneal(decisions, "cool", COOL)];
    if (!isFineGrained(job)) return [anneal(decisions, "kept", 1), anneal(retimed(), "retimed", 1)];
    const from = state === "settled" ? decisions : retimed();
    return [
      heat === HOT || state === "widened"
        ? anneal(retimed(), "retimed", HOT)
        : anneal(from, "cool", COOL, Math.min(size, SHORT)),
      anneal(from, "hot", HOT),
      last ? Promise.resolve(last) : anneal(decisions, "polished", 0, POLISHING_SHARE * size),
    ];
  };
  const search = await bestSearch(attempts());
  return { scenarios, decisions: search.decisions[0], search, bound: null, heat };
}

/** A path that is good already, annealed so coolly that its faces stay nearly where they are. */
export async function polished(
  job: Job,
  { scenarios, decisions }: Leaf,
  scope: Scope,
  stage: Stage,
  { name = "polished", size = 1 }: Pick<Round, "name" | "size"> = {},
): Promise<SolvedPath> {
  const leaves = [{ scenarios, decisions }];
  const search = await annealLeaves(job, { ...scope, leaves }, `${stage.id}/${name}`, size, stage, COOL);
  return { scenarios, decisions: search.decisions[0], search, bound: null };
}

/**
 * A path retimed to end a period sooner, and annealed. Retiming assumes that a loss saves tax, and the last period's
 * never does, so the life that it chooses can be a period too long.
 */
export async function closedSooner(
  job: Job,
  path: SolvedPath,
  scope: Scope,
  stage: Stage,
): Promise<SolvedPath> {
  const { scenarios, decisions } = path;
  const life = miningLife(job.problem.complex, decisions.period) - 1;
  if (!job.problem.complex.finance || job.settings.start === "greedy" || life < 1) return path;
  const retimed = await job.run(retimeTask, { ...scope, scenarios, decisions, fleet: "round", life }, stage);
  return polished(job, { scenarios, decisions: retimed }, scope, stage, { name: "sooner", size: SHORT });
}

/** After a round that gains less than this share of the objective, no more of its length are run. */
const LEAST_GAIN = 0.001;

/** Rounds go on while they gain. So a search that has fallen behind gets more of them, and seeds end closer together. */
export async function improveInRounds(
  job: Job,
  first: SolvedPath,
  scope: Scope,
  stage: Stage,
): Promise<SolvedPath> {
  const most = job.budget.rounds;
  let [path, left] = [first, stage];
  for (const kind of ["short", "full"] as const) {
    const size = kind === "short" ? SHORT : 1;
    for (let round = 0; round < most[kind]; round++) {
      const before = path.search.objective;
      const share = kind === "short" ? PROGRESS.shortRound : round + 1 < most.full ? PROGRESS.fullRound : 1;
      const name = `${kind}/${round}`;
      path = await retimeAndAnneal(job, path, scope, portionOf(left, share), {
        size,
        name,
        state: kind === "full" ? "settled" : "rough",
      });
      left = portionOf(left, 1 - share);
      if (path.search.objective - before <= LEAST_GAIN * Math.abs(before)) break;
    }
  }
  job.skip(left);
  return { ...path, bound: first.bound };
}

/** Anneals a start several times over, and returns the best. All but the first time, its fractional pits are first divided among the periods anew. */
export async function annealStart(
  job: Job,
  { scenarios, decisions, relaxed, bound }: Leaf & Started,
  scope: Scope,
  whole: Stage,
): Promise<SolvedPath> {
  const { firstAnnealings, recut } = job.budget;
  const effort = Math.min(recut.most, recut.perBlock * job.problem.blocks.length);
  const stage = portionOf(whole, PROGRESS.start / firstAnnealings.count);
  const input = { ...scope, scenarios, decisions };
  const attempt = async (_: unknown, index: number): Promise<SolvedPath> => {
    const label = `${stage.id}/${index}`;
    const anneal = async (from: Decisions, heat: number): Promise<SolvedPath> => {
      const leaves = [{ scenarios, decisions: from }];
      const search = await annealLeaves(job, { ...scope, leaves }, label, firstAnnealings.size, stage, heat);
      return { scenarios, decisions: search.decisions[0], search, bound, heat };
    };
    if (!relaxed || !isFineGrained(job)) {
      job.skip(stage);
      return anneal(decisions, 1);
    }
    if (index === 0 || job.problem.reblocked)
      return anneal(await job.run(retimeTask, { ...input, fleet: "round" }, stage), HOT);
    const seed = `${job.settings.seed}/${label}/recut`;
    return anneal(await job.run(recutTask, { ...input, relaxed, effort, seed }, stage), COOL);
  };
  return bestPath(await Promise.all(Array.from({ length: firstAnnealings.count }, attempt)));
}

/** The path with the highest objective; of equals, the first. */
export const bestPath = (paths: (SolvedPath | undefined)[]): SolvedPath =>
  bestOf(
    paths.filter((path) => path !== undefined),
    ({ search }) => search.objective,
  );
