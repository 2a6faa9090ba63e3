import type { Case } from "../case/case";
import { mean } from "../core/math/lists";
import type { LedgerPeriod } from "../mine/ledger";
import { type Profile, profileOf } from "../support/statistics";
import { gradeOf, gradeUnits } from "./economics";

/** The spread of a processor's cut-off in one period: the grade of the last cluster that it admitted from the mines. */
export interface CutOff extends Profile {
  location: string;
  /** The grade's name. Figures are in its own unit. */
  grade: string;
  /** The mean grade of all its feed, reclaim included. */
  head: number;
  /** The share of the realizations in which it overflowed. */
  overflowing: number;
}

/** For each processor with hard limits and each grade. `entries` are one period of some realizations. */
export function cutOffsOf(source: Case, entries: LedgerPeriod[]): CutOff[] {
  return source.complex.sites.flatMap(({ name: location, kind }, site) => {
    const admitted = entries.flatMap(({ marginal, slots }) => {
      const last = marginal[site];
      return last ? [{ last, feed: slots[site] }] : [];
    });
    if (kind !== "processor" || admitted.length === 0) return [];
    const overflowing = mean(entries.map(({ spills }) => Number(spills.some(({ from }) => from === site))));
    return [...gradeUnits(source).keys()].map((grade) => ({
      location,
      grade,
      ...profileOf(admitted.map(({ last }) => gradeOf(source, last, grade) ?? 0)),
      head: mean(admitted.map(({ feed }) => gradeOf(source, feed, grade) ?? 0)),
      overflowing,
    }));
  });
}
