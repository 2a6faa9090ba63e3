import type { Move } from "../annealer";

/** Exchanges two blocks between neighbouring periods, which keeps full periods full. */
export const swapBlocks: Move = {
  name: "swap blocks",
  scale: "blocks",
  weight: 8,
  propose({ schedule }, random) {
    const period = schedule.drawBoundary(random);
    const delayed = schedule.delayable(period, random.uniform());
    const advanced = schedule.advanceable(period + 1, random.uniform());
    if (delayed < 0 || advanced < 0) return false;
    schedule.shift(delayed, period + 1);
    if (schedule.earliest(advanced) > period) return false;
    schedule.shift(advanced, period);
    return true;
  },
};
