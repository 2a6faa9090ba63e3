import type { LinearPlan, LinearSearch } from "./linear-search";

/** Follows one plan through the period `cut` and the other after it. The result always respects the slope. */
function splice(early: LinearPlan, late: LinearPlan, cut: number): LinearPlan {
  const [period, destination] = [early.period.slice(), early.destination.slice()];
  for (let block = 0; block < period.length; block++) {
    if (period[block] <= cut) continue;
    period[block] = Math.max(late.period[block], cut + 1);
    if (late.period[block] > cut) destination[block] = late.destination[block];
  }
  return { period, destination };
}

/** A plan that has the other's pits at the ends of the periods `first` to `last`, as far as they nest in its own. */
export const withPitsOf = (plan: LinearPlan, other: LinearPlan, first: number, last: number): LinearPlan =>
  splice(splice(plan, other, first - 1), plan, last);

/**
 * Offers the search a plan, and each splice of it with the best so far, since threads often improve different
 * periods.
 */
export function offerWithSplices(search: LinearSearch, plan: LinearPlan): void {
  const { best } = search;
  search.offer(plan);
  for (let cut = 0; best && cut < search.mine.periods - 1; cut++) {
    search.offer(splice(best, plan, cut));
    search.offer(splice(plan, best, cut));
  }
}
