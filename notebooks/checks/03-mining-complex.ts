// How the exercises of the notebook with this name are marked. It gives the answers away.
import type { Case, Solution } from "orebranch";

export function lastYear({ spec }: Case) {
  const [truck] = spec.investments;
  const expected = 3 + truck.leadTime + truck.life - 1;
  const hint = (answer: number) =>
    answer > expected
      ? "Its first year of work counts as one year of its life."
      : "Its life begins when its lead time is over.";
  return { expected, hint };
}

export function recovered(onCurve: (grade: number) => number) {
  return {
    expected: 1000 * (0.3 + 1.2) * onCurve((0.3 + 1.2) / 2),
    hint: "The curve is read once, at the grade of the blend, in per cent.",
  };
}

export function byHand({ training }: Solution, realization: number) {
  const expected = training.realizations[realization - 1].npv;
  const hint = (answer: number) =>
    Math.abs(answer / expected - 1.1) < 0.01
      ? "Even the first year's cash is discounted."
      : "Loop with for (let t = 1; t <= 10; t++), write a power as 1.1 ** t, and take off the investments.";
  return { expected, hint };
}
