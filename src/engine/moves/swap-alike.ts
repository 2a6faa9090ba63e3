import type { Move } from "../../core/anneal/annealer";
import { swap } from "../../core/anneal/moves/swap-blocks";
import type { FullSearch } from "../problem/problem";

/** The blocks drawn in search of one of like worth. More give a closer match, but a slower move. */
const CANDIDATES = 10;

/**
 * Exchanges a rich block for one of about the same worth. Swapping ore for waste upsets a full plant and is
 * nearly always refused, and ore is too scarce on a face for two blind draws to find it often.
 */
export const swapAlike: Move<FullSearch> = {
  name: "swap alike blocks",
  scale: "blocks",
  weight: 6,
  propose({ problem: { worth }, schedule }, random) {
    const period = schedule.drawBoundary(random);
    const [one, other] = [
      schedule.delayable(period, random.uniform()),
      schedule.delayable(period, random.uniform()),
    ];
    if (one < 0) return false;
    const delayed = worth[one] > worth[other] ? one : other;
    let advanced = -1;
    let nearest = Number.POSITIVE_INFINITY;
    for (let draw = 0; draw < CANDIDATES; draw++) {
      const block = schedule.advanceable(period + 1, random.uniform());
      if (block < 0) return false;
      const apart = Math.abs(worth[block] - worth[delayed]);
      if (apart >= nearest) continue;
      advanced = block;
      nearest = apart;
    }
    return swap(schedule, period, delayed, advanced);
  },
};
