import { expect, it } from "vitest";
import { annealPlan, loadCase } from "../../dist/index";
import { mean, sum } from "../support/dice.mjs";
import { lensCase, lensMine } from "./support.mjs";

it("fits the routes of panels before it moves a face, and tries every kind of decision in a short run", async () => {
  const { annealing } = await annealPlan(await loadCase(lensCase(1)), { moves: 5000 });
  const chance = (step, pattern) =>
    sum(annealing[step].byMove.map(({ name, probability }) => (pattern.test(name) ? probability : 0)));
  expect([chance(0, /face|investment/), chance(0, /destination|reclaim/)]).toEqual([0, expect.closeTo(1)]);
  expect(chance(50, /face/)).toBeGreaterThan(0.1);
  expect(chance(50, /reclaim/)).toBeGreaterThan(0.01);
  expect(chance(50, /investment/)).toBeGreaterThan(0.004);
});

// Designs are ranked by these plans, so one that a cold search can still improve would be ranked by luck.
it("fits the design of a tiny pit so well that a cold search adds next to nothing", async () => {
  const gains = [];
  for (const seed of [1, 2, 3, 4, 5, 6]) {
    const mine = lensMine(seed, "pit", {
      mineable: { width: 40 },
      targets: [{ attribute: "tonnes", max: 5e5, surplusCost: 100 }],
    });
    mine.deposit.blocks = mine.deposit.blocks.filter(
      ({ ix, iy, iz }) => ix > 1 && ix < 12 && iy > 1 && iy < 10 && iz > 0,
    );
    const spec = lensCase(seed, [mine], { investments: [] });
    spec.locations[0].targets[0].max = 2e5;
    const source = await loadCase(spec);
    const start = await annealPlan(source, { moves: 0 });
    const cold = await annealPlan(source, { from: start.plan, moves: 5000, heat: 0 });
    gains.push(cold.objective / start.objective - 1);
  }
  expect(mean(gains)).toBeLessThan(0.005);
});
