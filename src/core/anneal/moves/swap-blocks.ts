import type { Move } from "../annealer";
import type { Schedule } from "../schedule";

/** Exchanges two movable blocks across the end of a period. Returns false if one lies on the other. */
export function swap(schedule: Schedule, period: number, delayed: number, advanced: number): boolean {
  schedule.shift(delayed, period + 1);
  if (schedule.earliest(advanced) > period) return false;
  schedule.shift(advanced, period);
  return true;
}

/** Exchanges two blocks between neighbouring periods, which keeps full periods full. */
export const swapBlocks: Move = {
  name: "swap blocks",
  scale: "blocks",
  weight: 8,
  propose({ schedule }, random) {
    const period = schedule.drawBoundary(random);
    const delayed = schedule.delayable(period, random.uniform());
    const advanced = schedule.advanceable(period + 1, random.uniform());
    return delayed >= 0 && advanced >= 0 && swap(schedule, period, delayed, advanced);
  },
};
