import { expect, it } from "vitest";
import { Random } from "../../dist/core/math/random";
import { wholeBlockBound } from "../bench/minelib-bound.mjs";
import { range, section } from "./support";

it("the benchmark's whole-block bound falls to the sum of each period's best pit, and never below it", () => {
  const random = new Random("bound");
  const needs = section(4, 3);
  const pits = range(1 << needs.length)
    .map((mask) => range(needs.length).filter((block) => (mask >> block) & 1))
    .filter((pit) => pit.every((block) => needs[block].every((above) => pit.includes(above))));
  let tightened = 0;
  for (const _ of range(200)) {
    const size = needs.map(() => random.below(4));
    const profit = needs.map((_, block) => random.below(4 + 2 * block) - 4);
    const capacities = range(2).map(() => 1 + random.below(8));
    const total = (values, pit) => pit.reduce((sum, block) => sum + values[block], 0);
    const best = (capacity) =>
      Math.max(...pits.filter((pit) => total(size, pit) <= capacity).map((pit) => total(profit, pit)));
    const exact = 0.25 * best(capacities[0]) + 0.75 * best(capacities[0] + capacities[1]);
    const bounds = [0, 2, 1000].map((branchings) =>
      wholeBlockBound({ needs, profit, size, capacities, discount: [1, 0.75] }, branchings),
    );
    expect(Math.min(...bounds)).toBeGreaterThan(exact - 1e-9);
    expect(bounds[2]).toBeCloseTo(exact, 9);
    if (bounds[0] > exact + 0.1) tightened++;
  }
  expect(tightened).toBeGreaterThan(50);
});
