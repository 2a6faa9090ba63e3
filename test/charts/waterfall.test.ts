import { expect, it } from "vitest";
import { evaluate, InputError, loadCase, plotWaterfall } from "../../dist";
import { handSolution, oddSpec } from "./support.mjs";

const solution = await handSolution();

/** The plan made by hand, on its training realizations, with another formula for the smelter. */
async function withSmelter(economics) {
  const spec = oddSpec();
  const locations = spec.locations.map((place) =>
    place.name === "smelter" ? { ...place, ...economics } : place,
  );
  return evaluate(await loadCase({ ...spec, locations }), solution.plan);
}

const barsOf = ({ data }) =>
  data
    .filter(({ type }) => type === "bar")
    .flatMap(({ x, base, y, legendgroup }) => x.map((at, index) => [at, legendgroup, base[index], y[index]]))
    .sort(([first], [second]) => first - second);

it("steps from one plan's mean NPV to the next, with paired intervals", async () => {
  // By hand, the five realizations earn 600, 3,100, 1,800, 6,600 and 12,700, a mean of 4,960, for a mean cost of 1,360.
  const doubled = await withSmelter({ revenue: "2 * price * copper" });
  const unsold = await withSmelter({ revenue: "0" });
  const figure = plotWaterfall({ a: solution.training, b: doubled, c: unsold }, { beside: { d: doubled } });
  expect(barsOf(figure)).toEqual([
    [0, "NPV", 0, 3600],
    [1, "Interval includes zero", 3600, 4960],
    [2, "Interval includes zero", 8560, -9920],
    [3, "NPV", 0, -1360],
    [4, "For comparison", 0, 8560],
  ]);
  // The revenues' variance is 23,763,000, and Student's t for four degrees of freedom is 2.776.
  const margin = 2.776 * Math.sqrt(23_763_000 / 5);
  const { array } = figure.data.find((trace) => trace.error_y).error_y;
  expect(array).toEqual([expect.closeTo(margin, 1), expect.closeTo(2 * margin, 1)]);
});

it("tells a sure loss from a sure gain", async () => {
  const charged = await withSmelter({ cost: "100 * tonnes" });
  const kinds = barsOf(plotWaterfall([solution.training, charged, solution.training])).map(
    ([, kind]) => kind,
  );
  expect(kinds).toEqual(["NPV", "Loss", "Gain", "NPV"]);
});

it("judges a solution on its held-out realizations, and pairs only like with like", () => {
  expect(barsOf(plotWaterfall([solution]))[0][3]).toBeCloseTo(solution.heldOut.npv.mean, 1);
  const mixed = () => plotWaterfall({ unseen: solution, seen: solution.training });
  expect(mixed).toThrow(InputError);
  expect(mixed).toThrow('"unseen" and "seen" cannot be paired');
});
