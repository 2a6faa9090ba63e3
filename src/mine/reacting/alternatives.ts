/** Schedules that a mine might change to: from some period on, for better or worse prospects, with the pit that suits them. */

import { fullFreedom } from "../../core/anneal/scope";
import { bestOf } from "../../core/math/lists";
import { TONNES } from "../../core/model/complex";
import { type Decisions, miningLife, purchasePeriod } from "../../core/model/decisions";
import { isSmall } from "../../core/model/problem";
import { portionOf, type Stage } from "../../core/tasks";
import { REVENUE_FACTORS } from "../../engine/problem/candidate-blocks";
import type { FullProblem } from "../../engine/problem/problem";
import { movesOf } from "../../engine/search/effort";
import type { Job } from "../../engine/search/job";
import { type BranchInput, branchTask } from "../adaptive/schedules";
import { panelsOf } from "../digging/panels";
import { finalPit, type PitChange } from "./options";

/** What a schedule is made for, and which other pits are tried. */
export interface Expectation extends Pick<BranchInput, "prices" | "richness" | "known"> {
  tries: PitChange[];
  /** Whether the news may be of ore far beyond the pit. */
  reachesFar?: boolean;
}

/** Pits are sought that add these shares of the plan's tonnes, or take off these shares of those that it has left. */
const SIZES = { "larger pit": [0.2, 0.6], "smaller pit": [0.3], "new schedule": [] };
/** Where the ore may lie far off: the sizes of further pits, and the shares of the usual time in which they are dug. */
const FAR = { sizes: [0.6, 3], shares: [0.55, 0.35] };
/** A plan that mines next to nothing is taken to be as large as this share of the blocks that might pay. */
const LEAST_PIT = 0.3;

/** By block: its place among nested pits. That is its pushback, or in a mine without any its shell. */
function ranksOf(problem: FullProblem, { design }: Decisions): number[] {
  const panelOf = design && panelsOf(problem, design).panelOf;
  return Array.from(problem.shell, (shell, block) => {
    if (design?.hasPanels[problem.mineOf[block]])
      return design.pushback[panelOf?.[block] ?? -1] ?? Number.POSITIVE_INFINITY;
    return shell < REVENUE_FACTORS.length ? shell : Number.POSITIVE_INFINITY;
  });
}

/** The nested pit that differs from a plan's by about `size`, in each mine. */
function pitNear(
  problem: FullProblem,
  decisions: Decisions,
  first: number,
  isLarger: boolean,
  size: number,
): Uint8Array {
  const { complex, mineOf, scenarios } = problem;
  const [ranks, tonnes] = [ranksOf(problem, decisions), scenarios[0].amounts[TONNES]];
  const inside = Uint8Array.from(decisions.period, (period) => Number(period < complex.periods.length));
  const weigh = (blocks: number[]): number => blocks.reduce((total, block) => total + tonnes[block], 0);
  for (let mine = 0; mine < complex.mineCount; mine++) {
    const all = [...mineOf.keys()].filter((block) => mineOf[block] === mine && Number.isFinite(ranks[block]));
    const open = all.filter(
      (block) => decisions.period[block] >= first && Boolean(inside[block]) !== isLarger,
    );
    const scale = isLarger
      ? Math.max(weigh(all.filter((block) => inside[block])), LEAST_PIT * weigh(all))
      : weigh(open);
    const changes = [...new Set(open.map((block) => ranks[block]))].map((rank) =>
      open.filter((block) => (isLarger ? ranks[block] <= rank : ranks[block] >= rank)),
    );
    for (const block of bestOf(changes, (blocks) => -Math.abs(weigh(blocks) - size * scale)) ?? [])
      inside[block] ^= 1;
  }
  return inside;
}

/** Moves as shares of a full annealing, though never of more than `ENOUGH` quick ones. The pits are compared after the first. */
const MOVES = { comparing: 0.05, chosen: 0.5 };
const ENOUGH = { large: 3, small: 1 };
/** Cool, since the schedule that it comes from is good already. */
const HEAT = 0.2;

/**
 * The best schedule for some prospects that begins like a given one. All the training orebodies take part: a schedule
 * that is annealed on a few of them fills the mill in those alone.
 */
export async function alternativeTo(
  job: Job,
  given: Decisions,
  firstFree: number,
  { tries, reachesFar, ...prospects }: Expectation,
  stage: Stage,
): Promise<Decisions> {
  const { problem, settings, training } = job;
  const { complex } = problem;
  // A plan that mines to the last period has no time for a much larger pit.
  const isFull = miningLife(complex, given.period) === complex.periods.length;
  const starts = tries.flatMap((change) =>
    SIZES[change]
      .slice(0, isFull ? 1 : undefined)
      .map((size) =>
        finalPit(problem, change, pitNear(problem, given, firstFree, change === "larger pit", size)).takeIn(
          given,
          firstFree,
        ),
      ),
  );
  // Retiming moves each face only while that pays, so it never hurries through waste to deep ore. It must start there.
  const hurried = (reachesFar && tries.includes("larger pit") ? FAR.sizes : []).flatMap((size) => {
    const inside = pitNear(problem, given, firstFree, true, size);
    return FAR.shares.map((share) => finalPit(problem, "larger pit", inside, share).takeIn(given, firstFree));
  });
  const distinct = [given, ...starts, ...hurried].filter(
    ({ period }, index, all) =>
      all.findIndex((other) => other.period.every((at, block) => at === period[block])) === index,
  );
  if (distinct.length === 1 && firstFree >= miningLife(complex, given.period)) {
    job.skip(stage);
    return given;
  }
  const freedom = fullFreedom(complex);
  for (const [index, { branching }] of complex.investments.entries())
    if (branching && (purchasePeriod(complex, given, index) ?? firstFree) < firstFree)
      freedom.buyFrom[index] = complex.periods.length;
  const full =
    Math.min(
      job.moves,
      ENOUGH[isSmall(problem) ? "small" : "large"] * movesOf(problem, "quick", training.length),
    ) *
    (1 - firstFree / complex.periods.length);
  const search = (decisions: Decisions, fleet: BranchInput["fleet"], share: number, part: number) =>
    job.run(
      branchTask,
      {
        ...prospects,
        firstFree,
        freedom,
        scenarios: training,
        decisions,
        fleet,
        moves: Math.ceil(share * full),
        heat: HEAT,
        paperMoves: settings.paperMoves,
        seed: `${settings.seed}/reacting/${firstFree}/${share}`,
      },
      portionOf(stage, part),
    );
  const retiming = settings.start === "greedy" ? "refill" : "round";
  // In a small problem one block is a large part of a period, and retiming can do harm. So try without it too.
  const ways: BranchInput["fleet"][] = isSmall(problem) ? [null, retiming] : [retiming];
  const tried = [
    ...(isSmall(problem) ? [] : [{ decisions: given, way: null }]),
    ...distinct.flatMap((decisions) => ways.map((way) => ({ decisions, way }))),
  ];
  const rough = await Promise.all(
    tried.map(({ decisions, way }) => search(decisions, way, MOVES.comparing, 0.5 / tried.length)),
  );
  // Retiming undoes some of what annealing had gained. So the best retimed one goes on, and may only then lose to the first.
  const chosen = bestOf(rough.slice(isSmall(problem) ? 0 : 1), ({ objective }) => objective);
  const annealed = await search(chosen.decisions[0], null, MOVES.chosen, 0.5);
  const { decisions } = bestOf([annealed, rough[0]], ({ objective }) => objective);
  return { ...decisions[0], ...(given.design && { design: given.design }) };
}
