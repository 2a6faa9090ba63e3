/** Finds the factor on an input at which the mean NPV is zero. */

import { InputError } from "../../core/errors";
import { bestOf } from "../../core/math/lists";
import type { StudyPoint } from "./points";

export interface Tried {
  factor: number;
  point: StudyPoint;
}

/**
 * The search stops at an NPV within a `share` of the largest seen, or after `most` points. A slope is taken between
 * factors at least a `step` apart, since between nearer ones a search's noise would decide it.
 */
export const PRECISION = {
  fixed: { share: 1e-6, step: 0, most: 16 },
  planned: { share: 0.01, step: 0.03, most: 8 },
};
/** The first factor tried, and the range within which a zero is sought. */
const [FIRST, LEAST, MOST] = [0.85, 0, 10];

/** Where the line through two points meets zero. */
const zeroOf = (a: Tried, b: Tried): number =>
  a.factor - (a.point.meanNpv * (b.factor - a.factor)) / (b.point.meanNpv - a.point.meanNpv);

/** The nearest factors on the two sides of zero, if there are any. */
function bracketOf(tried: Tried[]): Tried[] | undefined {
  const sorted = tried.toSorted((a, b) => a.factor - b.factor);
  const pairs = sorted.slice(1).map((next, at) => [sorted[at], next]);
  const crossing = pairs.filter(([a, b]) => a.point.meanNpv > 0 !== b.point.meanNpv > 0);
  return crossing.length > 0 ? bestOf(crossing, ([a]) => -Math.abs(a.factor - 1)) : undefined;
}

/**
 * The secant method, which falls back on halving once the zero is between two points. `factor` is null if the NPV
 * does not reach zero while the input is valid.
 */
export async function findBreakEven(
  base: StudyPoint,
  pointAt: (factor: number, near: StudyPoint) => Promise<StudyPoint>,
  { share, step, most }: (typeof PRECISION)["fixed"],
  shouldStop: () => boolean,
): Promise<{ factor: number | null; tried: Tried[] }> {
  const tried: Tried[] = [{ factor: 1, point: base }];
  for (let factor = FIRST, left = most; left > 0 && !shouldStop(); left--) {
    const near = bestOf(tried, (other) => -Math.abs(other.factor - factor));
    const point = await pointAt(factor, near.point).catch((error) => {
      if (!(error instanceof InputError) || tried.length === 1) throw error;
    });
    if (!point) {
      // The field may not go so far, as a rate may not pass 1.
      factor = (factor + near.factor) / 2;
      continue;
    }
    tried.push({ factor, point });
    const npvs = tried.map((own) => Math.abs(own.point.meanNpv));
    const [nearest, ...others] = tried.toSorted(
      (a, b) => Math.abs(a.point.meanNpv) - Math.abs(b.point.meanNpv),
    );
    const apart = others.find((other) => Math.abs(other.factor - nearest.factor) > step) ?? others[0];
    const [bracket, guess] = [bracketOf(tried), zeroOf(nearest, apart)];
    if (Math.min(...npvs) <= share * Math.max(...npvs) && nearest.point.mined > 0)
      return { factor: Number.isFinite(guess) ? guess : nearest.factor, tried };
    const [low, high] = bracket?.map((end) => end.factor) ?? [LEAST, MOST];
    factor =
      bracket && !(guess > low && guess < high) ? (low + high) / 2 : Math.max(low, Math.min(high, guess));
    if (Number.isNaN(factor) || tried.some((own) => own.factor === factor)) break;
  }
  const bracket = bracketOf(tried);
  // A plan that mines nothing is worth exactly 0 over a whole range, so the line to it says nothing of where that begins.
  const isFlat = bracket?.some(({ point }) => point.meanNpv === 0 && point.mined === 0);
  return {
    factor: !bracket
      ? null
      : isFlat
        ? (bracket[0].factor + bracket[1].factor) / 2
        : zeroOf(bracket[0], bracket[1]),
    tried,
  };
}
