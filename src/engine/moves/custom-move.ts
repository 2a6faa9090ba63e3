import type { Move } from "../../core/anneal/annealer";
import { listOf } from "../../core/model/adjacency";
import { neighboursOf } from "../problem/neighbourhoods";
import type { FullSearch } from "../problem/problem";

/**
 * The schedule, as a move of your own sees it. Blocks are numbered from 0 to `blockCount - 1` among those that
 * might pay. Periods count from 1, and `periods + 1` means never.
 */
export interface Trial {
  readonly blockCount: number;
  readonly periods: number;
  /** A whole number from 0 to `count - 1`, from the search's own seeded stream. */
  random(count: number): number;
  periodOf(block: number): number;
  /** The blocks that must be mined no later than this one. */
  above(block: number): number[];
  /** The blocks that cannot be mined before this one. */
  below(block: number): number[];
  /** The blocks of its bench within the mining width. None if the mine has no width penalty. */
  beside(block: number): number[];
  /** Moves a block, and returns true. If the slope forbids that, or it is there already, returns false and changes nothing. */
  shift(block: number, period: number): boolean;
}

/** A neighbourhood of your own. The annealer values whatever it shifts, and keeps or undoes all of it. */
export interface CustomMove {
  name: string;
  propose(trial: Trial): void;
}

/** Wraps a user's move so that nothing it does can break a hard constraint. */
export function fromCustomMove(custom: CustomMove): Move<FullSearch> {
  return {
    name: custom.name,
    weight: 2,
    propose({ problem, schedule }, random) {
      custom.propose({
        blockCount: schedule.period.length,
        periods: schedule.periods,
        random: (count) => random.below(count),
        periodOf: (block) => schedule.period[block] + 1,
        above: (block) => listOf(schedule.predecessors, block),
        below: (block) => listOf(schedule.successors, block),
        beside: (block) => neighboursOf(problem.neighbourhoods, problem.mineOf[block], block),
        shift(block, period) {
          const [from, to] = [schedule.period[block], period - 1];
          const hasRoom = schedule.trialSize < schedule.period.length;
          if (!hasRoom || from === undefined || !Number.isInteger(to) || to === from) return false;
          if (to < schedule.earliest(block) || to > schedule.latest(block)) return false;
          schedule.shift(block, to);
          return true;
        },
      });
      return schedule.trialSize > 0;
    },
  };
}
