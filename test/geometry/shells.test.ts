import { describe, expect, it } from "vitest";
import { loadCase, nestedPits, plotPitByPit, ultimatePits } from "../../dist";
import { dice, range } from "../support/dice.mjs";
import { boxCase } from "./support.mjs";

/**
 * Two columns with vertical walls. Ore of CU 10 lies at the top of one: 1000 f - 300 > 0 from f = 0.3. Ore of CU 8 lies
 * under one block of waste in the other: 800 f - 400 > 0 from f = 0.5.
 */
const twoColumns = (mine = {}) =>
  boxCase(
    [2, 1, 2],
    ({ ix, iz }) => ({
      CU: [
        [0, 10],
        [8, 0],
      ][ix][iz],
    }),
    { slope: { angle: 90 }, ...mine },
  );

describe("nested pits", () => {
  it("open at the factors worked by hand, and are valued at full revenue", async () => {
    const { pits, shell } = nestedPits(await loadCase(twoColumns()), { factors: [0.51, 0.29, 0.31, 0.49] });
    expect([...shell]).toEqual([0, 4, 2, 4]);
    expect(
      pits.map(({ revenueFactor, oreTonnes, wasteTonnes, value, bestCase }) => [
        revenueFactor,
        oreTonnes,
        wasteTonnes,
        Math.round(value),
        bestCase,
      ]),
    ).toEqual([
      [0.29, 0, 0, 0, null],
      [0.31, 100, 0, 700, null],
      [0.49, 100, 0, 700, null],
      [0.51, 200, 100, 1100, null],
    ]);
  });

  it("are discounted shell by shell, and bench by bench", async () => {
    const source = await loadCase(
      twoColumns({ targets: [{ attribute: "tonnes", max: 100, surplusCost: 99 }] }),
    );
    const nested = nestedPits(source, { factors: [0.4, 1] });
    const [, { bestCase, worstCase }] = nested.pits;
    expect(bestCase).toBeCloseTo(700 / 1.1 - 100 / 1.21 + 500 / 1.331, 3);
    expect(worstCase).toBeCloseTo(300 / 1.1 + 300 / 1.21 + 500 / 1.331, 3);
    const drawn = Object.fromEntries(
      plotPitByPit(nested).data.map(({ name, y }) => [name, y.map(Math.round)]),
    );
    expect(drawn).toEqual({
      Ore: [100, 200],
      Waste: [0, 100],
      Undiscounted: [700, 1100],
      "Best case": [636, 929],
      "Worst case": [636, 896],
    });
  });

  it("keep clear of excluded ground", async () =>
    expect([
      ...nestedPits(await loadCase(twoColumns({ exclude: "x > 10 && z > 10" })), { factors: [1] }).shell,
    ]).toEqual([0, 0, 1, 0]));

  it.each(range(3))("are the ultimate pits of cases whose price is scaled, on deposit %i", async (seed) => {
    const { between, chance } = dice(`shells/${seed}`);
    const spec = boxCase([8, 7, 4], ({ ix, iz }) =>
      seed && iz === 3 && ix < 2 ? null : { CU: chance(0.3) ? between(0, 14) : 0 },
    );
    const factors = [0.4, 0.7, 1, 1.6];
    const { shell, pits } = nestedPits(await loadCase(spec), { factors });
    expect(new Set(pits.map(({ blocks }) => blocks)).size).toBe(4);
    for (const [index, factor] of factors.entries()) {
      spec.locations[0].revenue = `${100 * factor} * copper`;
      const { inside } = ultimatePits(await loadCase(spec)).averageModel;
      expect([...shell].map((pit) => Number(pit > 0 && pit <= index + 1))).toEqual([...inside]);
    }
  });

  it("warn of a revenue that hides its costs, and refuse a factor of nothing", async () => {
    const spec = twoColumns();
    Object.assign(spec.locations[0], { revenue: "100 * copper - 2 * tonnes", cost: 0 });
    const source = await loadCase(spec);
    expect(nestedPits(source).warnings[0]).toMatch(/No processor has a cost/);
    expect(() => nestedPits(source, { factors: [0] })).toThrow(/factors\[0\]/);
  });
});
