// How the exercises of the notebook with this name are marked. It gives the answers away.
import { blockRows, type Case, kMeans, type Solution } from "orebranch";

export function chance() {
  const weights = [1 ** 2, 2 ** 2, 3 ** 2 + 4 ** 2];
  const hint = (answer: number) =>
    answer > 1
      ? "The three chances add up to 1."
      : "Each point's weight is its squared distance from the seed.";
  return { expected: weights[2] / (weights[0] + weights[1] + weights[2]), tolerance: 0.01, hint };
}

export function enough(points: number[][]) {
  const limit = kMeans(points, 1).inertia / 10;
  return {
    expected: Array.from({ length: 30 }, (_, index) => index + 1).find(
      (k) => kMeans(points, k).inertia < limit,
    ),
    hint: "The chart shows about where. It skips some values of k.",
  };
}

export function destination(mine: Case, { plan }: Solution, block: number) {
  return {
    expected: plan.root.periods[5].destinations[blockRows(mine, 2)[block].cluster],
    hint: "Use the block's cluster as a position in the list.",
  };
}
