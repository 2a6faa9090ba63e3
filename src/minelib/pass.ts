import { anneal, type Move } from "../core/anneal/annealer";
import { paperBlockMoves } from "../core/anneal/moves/paper-moves";
import type { Random } from "../core/math/random";
import { blockMoves } from "../engine/moves/block-moves";
import { between } from "../engine/scales";
import type { LinearSearch } from "./linear-search";

/** One annealing of the boundaries that end the periods `first` to `last`. */
export interface Pass {
  first: number;
  last: number;
  /** The first temperature, in units of `typicalLoss`. */
  temperature: number;
  milliseconds: number;
  /**
   * Multiplies the quadratic penalties and the temperature at which hardening starts. Above 1 it suits periods that
   * hold only a few blocks.
   */
  penaltyScale?: number;
}

export interface PassSettings {
  /** What it usually costs or earns to move a block by one period. Temperatures and penalties are multiples of it. */
  typicalLoss: number;
  paperMoves: boolean;
  shouldStop: () => boolean;
}

/** The share of a pass's time in which limits are soft. */
const SOFT_SHARE = 0.55;
/** The soft stage ends at its deadline, so this only sets how many moves the annealer draws in a burst. */
const SOFT_MOVES = 1e6;
/** The moves after the soft stage are shared between hardening each period in turn and a last, cold stage over all. */
const [BY_PERIOD_SHARE, FINAL_SHARE] = [0.85, 0.15];
/** The last stage divides the temperature by this, and so ends close to a plain descent. */
const FINAL_COOLING = 5;
/** While a period is hardened, its boundary is drawn this many times for each later period that is still soft. */
const HARDENING_WEIGHT = 3;
/** The busiest boundary gets this many shares of the effort beyond the one that each boundary gets. */
const MOST_EXTRA_SHARES = 30;
/** These three give a stage's first and last values, in units of the typical loss. */
const QUADRATIC_PENALTY = [0.08, 0.25];
const HARDENING_TEMPERATURE = [0.12, 0.02];
const LINEAR_PENALTY = [0.1, 500];
/** Prices move in small steps, so that they follow the mean use and not the annealing's noise. */
const REPRICING_SHARE = 0.03;
const BURSTS_PER_REPRICING = 32;

/** Lets a block choose its destination again. */
const reroute: Move = {
  name: "reroute block",
  propose({ schedule }, random) {
    const block = random.below(schedule.period.length);
    const period = schedule.period[block];
    if (period === schedule.periods) return false;
    schedule.shift(block, period);
    return true;
  },
};

/**
 * Anneals under soft limits, and then hardens the limits. They are hardened one period at a time, so that what
 * does not fit can pass to the next period, which is still soft. Returns how many moves were evaluated.
 */
export async function runPass(
  search: LinearSearch,
  { first, last, temperature, milliseconds, penaltyScale = 1 }: Pass,
  { typicalLoss, paperMoves, shouldStop }: PassSettings,
  random: Random,
): Promise<number> {
  const { limits, schedule, mine } = search;
  const moves: Move<LinearSearch>[] = [
    ...(paperMoves ? paperBlockMoves : blockMoves),
    ...(mine.destinations > 1 ? [reroute] : []),
  ];
  const open = Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  const linearPenalties = new Float64Array(mine.periods)
    .fill(LINEAR_PENALTY[1] * typicalLoss)
    .fill(0, first, last + 2);
  let evaluated = 0;
  const run = async (
    effort: { moves: number; deadline?: number },
    [hottest, coldest]: number[],
    adjust: (progress: number) => number,
  ): Promise<number> => {
    const tighten = (progress: number): void =>
      limits.tighten(adjust(progress) * penaltyScale * typicalLoss, linearPenalties);
    let bursts = 0;
    tighten(0);
    search.betweenBursts = (_, progress) => {
      if (++bursts % BURSTS_PER_REPRICING !== 0) return;
      limits.reprice(search.used, REPRICING_SHARE);
      tighten(progress);
    };
    const temperatures: [number, number] = [hottest * typicalLoss, coldest * typicalLoss];
    const result = await anneal(search, moves, { ...effort, temperatures, shouldStop }, random);
    evaluated += result.evaluated;
    return result.steps.at(-1)?.moves ?? 0;
  };

  const shares = effortSharesOf(search, open);
  const allBoundaries = Int16Array.from(open.flatMap((period, index) => Array(shares[index]).fill(period)));
  schedule.boundaries = allBoundaries;
  [search.firstOpen, search.lastOpen] = [first, last + 1];
  const soft = { moves: SOFT_MOVES, deadline: Date.now() + SOFT_SHARE * milliseconds };
  const drawn = await run(
    soft,
    [temperature, Math.min(temperature, penaltyScale * HARDENING_TEMPERATURE[0])],
    (progress) => between(QUADRATIC_PENALTY, progress),
  );
  const hardeningMoves = (drawn * (1 - SOFT_SHARE)) / SOFT_SHARE;

  for (const [index, period] of open.entries()) {
    search.firstOpen = period;
    const later = open.slice(index + 1);
    schedule.boundaries = Int16Array.from([
      ...Array(HARDENING_WEIGHT * later.length + 1).fill(period),
      ...later,
      ...later.map(() => period + 1),
    ]);
    await run(
      { moves: (BY_PERIOD_SHARE * hardeningMoves * shares[index]) / allBoundaries.length },
      [penaltyScale * HARDENING_TEMPERATURE[0], HARDENING_TEMPERATURE[1]],
      (progress) => {
        linearPenalties.fill(
          between(LINEAR_PENALTY, progress) * typicalLoss,
          period,
          period === last ? period + 2 : period + 1,
        );
        return QUADRATIC_PENALTY[1];
      },
    );
    linearPenalties.fill(LINEAR_PENALTY[1] * typicalLoss, period, period === last ? period + 2 : period + 1);
  }
  schedule.boundaries = allBoundaries;
  search.firstOpen = first;
  await run(
    { moves: FINAL_SHARE * hardeningMoves },
    [HARDENING_TEMPERATURE[1], HARDENING_TEMPERATURE[1] / FINAL_COOLING],
    () => QUADRATIC_PENALTY[1],
  );
  return evaluated;
}

/** How much of the effort each boundary gets, as whole numbers: more for those with more blocks and less discount. */
export function effortSharesOf({ schedule, mine }: LinearSearch, boundaries: number[]): number[] {
  const blocks = new Int32Array(mine.periods + 1);
  for (const period of schedule.period) blocks[period]++;
  const shares = boundaries.map((period) => blocks[period] * mine.discount[period]);
  const most = Math.max(...shares) || 1;
  return shares.map((share) => 1 + Math.round((MOST_EXTRA_SHARES * share) / most));
}
