import { describe, expect, it } from "vitest";
import { Random } from "../../dist/core/math/random";
import { LinearProgram } from "../../dist/engine/lp/highs";
import { ScheduleClosure } from "../../dist/engine/lp/relaxation/best-schedule";
import { relax } from "../../dist/engine/lp/relaxation/relax";
import { extractionOrder } from "../../dist/engine/pit/extraction-order";
import { directProgram, randomMine, range, respectsSlope, section, toAdjacency } from "./support";

async function solveDirectly(mine) {
  const program = await LinearProgram.create(...directProgram(mine));
  const { status, value } = program.solve();
  program.dispose();
  return status === "infeasible" ? -Infinity : value;
}

async function expectSameOptimum(mine, limits) {
  const [{ bound, value, expectedPeriod }, optimum] = [await relax(mine, limits), await solveDirectly(mine)];
  expect(bound).toBeCloseTo(optimum, 3);
  expect(value).toBeCloseTo(optimum, 3);
  expect(respectsSlope(mine.needs, expectedPeriod)).toBe(true);
  return optimum;
}

describe("the linear relaxation", () => {
  const size = { width: 8, depth: 4, periods: 4 };

  it("equals the whole program's optimum, with lower limits and forbidden destinations", async () => {
    const random = new Random("relax");
    const optima = [];
    for (const trial of range(30)) {
      const mine = randomMine(random, { ...size, destinations: 1 + (trial % 3), lowerLimits: trial % 2 });
      if (trial % 5 < 2) for (const _ of range(5)) mine.profit[random.below(mine.profit.length)] = -Infinity;
      optima.push(await expectSameOptimum(mine));
    }
    expect(optima).toContain(-Infinity);
    expect(optima.filter(Number.isFinite).length).toBeGreaterThan(20);
  });

  it("buys capacity through extra columns and rows, from a start", async () => {
    const random = new Random("extra");
    for (const _ of range(5)) {
      const mine = randomMine(random, { ...size, destinations: 1 });
      const budget = mine.upper.length;
      mine.extra = {
        rows: [{ lower: 1, upper: 9 }],
        columns: range(4).map((period) => ({
          value: -0.5,
          lower: 0,
          upper: period === 0 ? 4 : Infinity,
          entries: [
            [2 * period + 1, -1],
            [budget, 1],
          ],
        })),
      };
      await expectSameOptimum(mine, { start: Int16Array.from(mine.needs, (_, block) => block / 8) });
    }
  });

  it("still brackets the optimum when it is stopped early", async () => {
    const mine = randomMine(new Random("early"), { ...size, destinations: 2 });
    const [{ bound, value }, optimum] = [await relax(mine, { maxIterations: 1 }), await solveDirectly(mine)];
    expect(value).toBeLessThan(optimum);
    expect(bound).toBeGreaterThan(optimum);
    expect(bound).toBeLessThan(Infinity);
  });
});

describe("the best schedule under the slope alone", () => {
  it("is the one that brute force finds", () => {
    const random = new Random("best");
    const needs = section(3, 2);
    const all = range(4 ** 6)
      .map((code) => range(6).map((block) => (code >> (2 * block)) & 3))
      .filter((period) => respectsSlope(needs, period));
    for (const _ of range(40)) {
      const worth = Float64Array.from(range(18), () => random.below(11) - 5);
      const worthOf = (period) =>
        period.reduce((sum, when, block) => sum + (worth[6 * when + block] ?? 0), 0);
      const { value, period } = new ScheduleClosure(toAdjacency(needs), 3).solve(worth);
      expect(value).toBe(Math.max(...all.map(worthOf)));
      expect(worthOf([...period])).toBe(value);
      expect(respectsSlope(needs, period)).toBe(true);
    }
  });
});

describe("the order of extraction", () => {
  it("always takes the open block with the lowest key", () => {
    const random = new Random("order");
    const needs = section(9, 5);
    for (const _ of range(20)) {
      const key = Float64Array.from(needs, () => random.below(6));
      const left = new Set(needs.keys());
      for (const block of extractionOrder(toAdjacency(needs), key)) {
        const open = [...left].filter((other) => !needs[other].some((above) => left.has(above)));
        expect(open).toContain(block);
        expect(key[block]).toBe(Math.min(...open.map((other) => key[other])));
        left.delete(block);
      }
      expect(left.size).toBe(0);
    }
  });

  it("opens one pit, not several, among equal keys", () => {
    const order = [...extractionOrder(toAdjacency(section(15, 5)), new Float64Array(75))];
    for (const count of range(75)) {
      const surface = order.slice(0, count + 1).filter((block) => block < 15);
      expect(Math.max(...surface) - Math.min(...surface)).toBe(surface.length - 1);
    }
  });
});
