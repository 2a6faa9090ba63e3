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
  heat: number;
  milliseconds: number;
  /** Multiplies the quadratic penalties and the heat of packing. Above 1 it suits periods that hold only a few blocks. */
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
/** These are first and last values, in units of the typical loss. */
const QUADRATIC_PENALTY = [0.08, 0.25];
const PACKING_HEAT = [0.12, 0.02];
const LINEAR_PENALTY = [0.1, 500];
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
 * Shapes the pits under soft limits, and then packs them. Packing hardens one period at a time, so that what
 * does not fit can pass to the next period, which is still soft. Returns how many moves were evaluated.
 */
export async function runPass(
  search: LinearSearch,
  { first, last, heat, milliseconds, penaltyScale = 1 }: Pass,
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
  const everywhere = Int16Array.from(open.flatMap((period, index) => Array(shares[index]).fill(period)));
  schedule.boundaries = everywhere;
  [search.firstOpen, search.lastOpen] = [first, last + 1];
  const soft = { moves: 1e6, deadline: Date.now() + SOFT_SHARE * milliseconds };
  const drawn = await run(soft, [heat, Math.min(heat, penaltyScale * PACKING_HEAT[0])], (progress) =>
    between(QUADRATIC_PENALTY, progress),
  );
  const packingMoves = (drawn * (1 - SOFT_SHARE)) / SOFT_SHARE;

  for (const [index, period] of open.entries()) {
    search.firstOpen = period;
    const later = open.slice(index + 1);
    schedule.boundaries = Int16Array.from([
      ...Array(3 * later.length + 1).fill(period),
      ...later,
      ...later.map(() => period + 1),
    ]);
    await run(
      { moves: (0.85 * packingMoves * shares[index]) / everywhere.length },
      [penaltyScale * PACKING_HEAT[0], PACKING_HEAT[1]],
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
  schedule.boundaries = everywhere;
  search.firstOpen = first;
  await run(
    { moves: 0.15 * packingMoves },
    [PACKING_HEAT[1], PACKING_HEAT[1] / 5],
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
  return shares.map((share) => 1 + Math.round((30 * share) / most));
}
