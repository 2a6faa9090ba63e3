import { describe, expect, it } from "vitest";
import { measureOf, riskAdjusted, utilityAround } from "../../dist/case/risk";
import { solve as solveInCore } from "../../dist/core/index";
import { audit, compare, evaluate, frontier, loadCase, solve, summarise } from "../../dist/index";
import { dice, mean, range, sum } from "../support/dice.mjs";
import { naiveValues } from "../support/naive.mjs";
import { randomCase } from "../support/random-case.mjs";
import { withMoney } from "../support/random-money.mjs";
import { pricePaths, reactingCase } from "../support/reacting-case.mjs";
import { useThisThread } from "../support/this-thread.mjs";
import { bestClosing, blended, deepOre, twoZones, worstMean } from "../support/uncertain-ground.mjs";

useThisThread();
const QUICK = { effort: "quick" };

describe("the measure", () => {
  it("counts the scenario on the edge of the tail in part", () => {
    // The worst 30% of five are the 10, and half of the 20.
    expect(riskAdjusted({ tail: 0.3, weight: 1 }, [50, 10, 40, 20, 30])).toBeCloseTo(20 / 1.5, 12);
    expect(riskAdjusted({ tail: 0.01, weight: 0.5 }, [50, 10, 40, 20, 30])).toBeCloseTo(20, 12);
  });

  it.each(range(5))(
    "agrees with its definition as totals change, and its utility never overstates it: %i",
    (seed) => {
      const roll = dice(`measure/${seed}`);
      const risk = { tail: roll.between(0.02, 1), weight: roll.between(0, 1) };
      const draw = () => range(3 + 4 * seed).map(() => roll.whole(-5, 20));
      const [measure, first] = [measureOf(risk), draw()];
      const utility = utilityAround(risk, first);
      expect(mean(first.map(utility))).toBeCloseTo(blended(first, risk), 9);
      for (const totals of range(30).map(draw)) {
        expect(sum(measure(totals).map((weight, at) => weight * totals[at]))).toBeCloseTo(
          blended(totals, risk),
          9,
        );
        expect(mean(totals.map(utility))).toBeLessThan(blended(totals, risk) + 1e-9);
      }
    },
  );
});

describe("between a rich, erratic zone and a poor, steady one", () => {
  const { spec, mixes } = twoZones(1);
  const bestAt = (risk) => Math.max(...mixes.map((npvs) => blended(npvs, risk)));
  const risk = { tail: 0.2, weight: 0.7 };

  it.each(["two-stage", "static", "dynamic", "adaptive"])(
    "the %s plan has the mix that counting finds",
    async (method) => {
      const solution = await solve(await loadCase({ ...spec, risk }), { ...QUICK, method });
      const best = mixes.find((npvs) => blended(npvs, risk) === bestAt(risk));
      expect(mixes.indexOf(best)).toBeLessThan(8);
      expect(solution.objective).toBeCloseTo(bestAt(risk), 3);
      expect(solution.risk).toEqual({
        ...risk,
        mean: expect.closeTo(mean(best), 3),
        worst: expect.closeTo(worstMean(best, 0.2), 3),
        worstNpv: expect.closeTo(worstMean(best, 0.2), 3),
        inTail: 6,
      });
      expect([solution.bound, solution.gap]).toEqual([null, null]);
      expect(summarise(solution)).toContain("mean NPV of the worst 20%");
    },
  );

  it("a weight of 0 gives the plan and the bound of the case without risk", async () => {
    const [neutral, weightless] = await Promise.all(
      [undefined, { tail: 0.2, weight: 0 }].map(async (own) =>
        solve(await loadCase({ ...spec, risk: own }), { ...QUICK, method: "static" }),
      ),
    );
    expect(neutral).not.toHaveProperty("risk");
    expect(neutral.bound).toBeGreaterThan(0);
    expect([weightless.plan.root, weightless.bound]).toEqual([neutral.plan.root, neutral.bound]);
  });

  it("every step of a comparison weighs the tail, but perfect information is a gain in the mean", async () => {
    const few = twoZones(1, { training: 6, heldOut: 0 });
    const { steps, valueOfPerfectInformation } = await compare(await loadCase({ ...few.spec, risk }), QUICK);
    const best = Math.max(...few.mixes.map((npvs) => blended(npvs, risk)));
    for (const { objective } of steps.slice(1)) expect(objective).toBeCloseTo(best, 3);
    const informed = mean(range(6).map((r) => Math.max(...few.mixes.map((npvs) => npvs[r]))));
    expect(valueOfPerfectInformation.mean).toBeCloseTo(informed - Math.max(...few.mixes.map(mean)), 3);
  });

  it("the frontier has the counted best at each weight, and its changes are those held out", async () => {
    const source = await loadCase(spec);
    const { points, warnings } = await frontier(source, { ...QUICK, tail: 0.2, weights: [1, 0, 0.5, 0.5] });
    expect(points.map(({ weight }) => weight)).toEqual([0, 0.5, 1]);
    const unseen = points.map(({ plan }) => source.heldOut.map((r) => naiveValues(spec, plan, r).npv));
    for (const [index, { weight, training, heldOut, change }] of points.entries()) {
      expect(training.objective).toBeCloseTo(bestAt({ tail: 0.2, weight }), 3);
      expect(heldOut.worstNpv).toBeCloseTo(worstMean(unseen[index], 0.2), 3);
      expect(change.meanNpv.mean).toBeCloseTo(mean(unseen[index]) - mean(unseen[0]), 3);
      expect(change.worstNpv.mean).toBeCloseTo(worstMean(unseen[index], 0.2) - worstMean(unseen[0], 0.2), 3);
    }
    expect(points[2].training.worst).toBeGreaterThan(points[0].training.worst);
    expect(warnings).toEqual([expect.stringMatching(/only 2 of the 10 held-out realizations.*at least 25/)]);
  });

  it.each([
    [{ tail: 0, weight: 0.5 }, /risk\.tail: .*above 0 and up to 1/],
    [{ tail: 10, weight: 0.5 }, /risk\.tail: .*0\.1 for a tenth/],
    [{ tail: 0.1, weight: 1.5 }, /risk\.weight: .*from 0.*to 1/],
    [{ tail: 0.1 }, /risk\.weight/],
  ])("refuses the risk %j", (bad, message) =>
    expect(loadCase({ ...spec, risk: bad })).rejects.toThrow(message),
  );

  it("warns only of a tail that holds too few, and the core says that it has no risk", async () => {
    const warningsAt = async (tail) =>
      (await loadCase({ ...spec, risk: { tail, weight: 1 } })).warnings.join();
    expect(await warningsAt(0.1)).toMatch(/3 of the 30 training realizations and 1 of the 10 held-out/);
    expect(await warningsAt(0.5)).not.toMatch(/tail/);
    await expect(solveInCore(await loadCase({ ...spec, risk }))).rejects.toThrow(/risk: This goes beyond/);
  });
});

it.each(range(2))("is never below the plan made for the mean, in random case %i", async (seed) => {
  const spec = seed % 2 ? withMoney(randomCase(seed, 6), seed, {}) : randomCase(seed, 6);
  const averse = await loadCase({ ...spec, risk: { tail: 0.34, weight: 0.8 } });
  const options = { ...QUICK, method: "static" };
  const [neutral, guarded] = [await solve(await loadCase(spec), options), await solve(averse, options)];
  expect(audit(averse, guarded.plan)).toEqual([]);
  expect(guarded.objective).toBeGreaterThan(evaluate(averse, neutral.plan).objective - 1e-6);
});

it("leaves a pushback that pays on average and loses in the tail", async () => {
  const { spec, upper, deep } = deepOre(1, { heldOut: 0, drilling: [] });
  const risk = { tail: 0.2, weight: 0.8 };
  expect(mean(deep)).toBeGreaterThan(0);
  const { objective } = await solve(await loadCase({ ...spec, risk }), { ...QUICK, method: "static" });
  expect(objective).toBeCloseTo(blended(upper, risk), 2);
});

it.each([
  [65, { tail: 0.25, weight: 0.5 }],
  [60, { tail: 0.25, weight: 0.8 }],
  [70, { tail: 0.25, weight: 0.8 }],
])("closes by the rule that counting finds best for the tail, at a fixed cost of %i", async (size, risk) => {
  const { spec } = reactingCase("closure", size, { years: 6, steps: 4 });
  const averse = await loadCase({ ...spec, risk });
  const options = { ...QUICK, method: "adaptive" };
  const [neutral, guarded] = [await solve(await loadCase(spec), options), await solve(averse, options)];
  const [forMean, best] = [
    evaluate(averse, neutral.plan).objective,
    bestClosing(pricePaths(6, 4), 20 + size, risk),
  ];
  expect(best).toBeGreaterThan(forMean + 1e4);
  expect(guarded.objective).toBeCloseTo(best, 1);
});
