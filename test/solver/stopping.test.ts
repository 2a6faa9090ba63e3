// The statistics of the adaptive method, on tables of gains that are worked out by hand.
import { describe, expect, it } from "vitest";
import { Random } from "../../dist/core/math/random";
import { learnPolicy } from "../../dist/mine/adaptive/evidence";
import { bestThreshold, gainOf, isThresholdRule, purchaseOf } from "../../dist/mine/adaptive/policy";
import { fitForecast } from "../../dist/mine/adaptive/readings";
import { dice, mean, range } from "../support/dice.mjs";
import { gainsByYear, optionCase, optionValue } from "../support/option-case.mjs";

/** A purchase in year t reads the revenue of year t - 1. */
const chancesOf = (futures, cost) =>
  range(futures[0].length).map((period) => ({
    period,
    gains: futures.map((future) => gainsByYear(future, cost)[period]),
    readings: period > 0 ? [{ values: futures.map((future) => future[period - 1]) }] : [],
  }));
const alone = (count) => range(count).map((scenario) => [scenario]);
const learn = (chances, groups, fewest, seed = 1) =>
  learnPolicy(chances, groups, { fewest, leastGain: 0 }, new Random(seed));
const futuresOf = (kind, options) => optionCase(kind, { blocksAYear: 0.01, heldOut: 1, ...options }).revenues;

describe("on a tree of 64 price paths", () => {
  const futures = futuresOf("price", { cost: 0 }).slice(0, 64);

  it.each([620e6, 650e6, 700e6, 800e6])(
    "the rules earn what backward induction does, at a cost of %d",
    (cost) => {
      const chances = chancesOf(futures, cost);
      const { policy, crossValidated } = learn(chances, alone(64), 1);
      expect(policy.filter(isThresholdRule).length).toBeGreaterThan(1);
      expect(mean(range(64).map((path) => gainOf(policy, chances, path)))).toBeCloseTo(
        optionValue(futures, cost),
        0,
      );
      expect(crossValidated.mean).toBeGreaterThan(0);
    },
  );

  it("no branch has fewer scenarios than it may", () => {
    const chances = chancesOf(futures, 750e6);
    const smallest = (fewest) => {
      const { policy } = learn(chances, alone(64), fewest);
      const bought = range(64).map((path) => purchaseOf(policy, chances, path));
      return Math.min(...bought.map((year) => bought.filter((other) => other === year).length));
    };
    expect(smallest(1)).toBeLessThan(9);
    expect(smallest(9)).toBeGreaterThanOrEqual(9);
  });
});

it("seldom takes noise for news, though half of the scenarios would have liked to buy", () => {
  const forks = range(30).filter((seed) => {
    const futures = futuresOf("placebo", { cost: 0, seed, years: 8, training: 30 }).slice(0, 30);
    return learn(chancesOf(futures, 470e6), alone(30), 3, seed).policy.some(isThresholdRule);
  });
  expect(forks.length).toBeLessThanOrEqual(2);
});

it("counts an orebody once, under however many price paths", () => {
  const hasNews = (isGrouped) =>
    range(20).filter((seed) => {
      const roll = dice(`copies/${seed}`);
      const copied = () => range(10).flatMap(() => new Array(10).fill(roll.between(-1, 1)));
      const chances = [{ period: 1, gains: copied(), readings: [{ values: copied() }] }];
      const groups = isGrouped
        ? range(10).map((orebody) => range(10).map((draw) => 10 * orebody + draw))
        : alone(100);
      return learn(chances, groups, 10, seed).signals[0].length > 0;
    }).length;
  expect(hasNews(false)).toBeGreaterThanOrEqual(6);
  expect(hasNews(true)).toBeLessThanOrEqual(1);
});

it("cuts where the money is, and not where most scenarios are content", () => {
  expect(bestThreshold([1, 2, 3, 4, 5], [-9, 10, -1, -1, 5], "above", 1)).toEqual({
    threshold: 1.5,
    total: 13,
  });
  expect(bestThreshold([1, 2, 3, 4, 5], [-9, 10, -1, -1, 5], "below", 2)).toEqual({
    threshold: 2.5,
    total: 1,
  });
  expect(bestThreshold([0.1 + 0.2, 0.3], [5, -5], "above", 1)).toBeNull();
});

it("forecasts from the periods that tell, and not from those that do not", () => {
  const past = [
    [1, 10],
    [1, 20],
    [3, 10],
    [3, 20],
  ];
  expect(fitForecast(past, [130, 160, 130, 160])).toEqual({ intercept: 100, weights: [0, 3] });
});
