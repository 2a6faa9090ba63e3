import type { Move } from "../../core/anneal/annealer";

/** Some blocks cannot move, so this many are drawn for each that is wanted before the move makes do with fewer. */
const DRAWS_PER_BLOCK = 4;

/** Shifts two to four blocks at once. Where a period holds only a few blocks, any one shift alone overfills it. */
export const shiftSeveral: Move = {
  name: "shift several",
  scale: "blocks",
  propose({ schedule }, random) {
    const wanted = Math.min(schedule.period.length, 2 + random.below(2) + random.below(2));
    for (let draws = DRAWS_PER_BLOCK * wanted; draws > 0 && schedule.trialSize < wanted; draws--) {
      const block = random.below(schedule.period.length);
      const [now, earliest, latest] = [
        schedule.period[block],
        schedule.earliest(block),
        schedule.latest(block),
      ];
      if (now < schedule.firstFree || earliest === latest) continue;
      const other = earliest + random.below(latest - earliest);
      schedule.shift(block, other < now ? other : other + 1);
    }
    return schedule.trialSize > 0;
  },
};
