import { describe, expect, it } from "vitest";
import { drawFutures } from "../../dist/case/prices";
import { evaluate, loadCase, plotPrices, solve } from "../../dist/index";
import { mean, range, sum } from "../support/dice.mjs";
import { columnSpec, MINES } from "../support/reacting-case.mjs";
import { useThisThread } from "../support/this-thread.mjs";

useThisThread();
const YEARS = 10;
const [REVERSION, VOLATILITY] = [0.05, 0.3];
/** The variance of the log price in a year, from 0. */
const variance = (year) => (VOLATILITY ** 2 * (1 - Math.exp(-2 * REVERSION * year))) / (2 * REVERSION);
const withPrice = (price, realizations = { training: 4, heldOut: 5 }) =>
  loadCase({ ...columnSpec(MINES.closure(10, YEARS), YEARS), realizations, prices: { price } });
const wandering = (more) => ({ start: 100, reversion: REVERSION, volatility: VOLATILITY, ...more });
const { plan } = await solve(await withPrice(100), { method: "static", effort: "quick" });
/** Every bench is dug, at a cost of 30 a tonne. */
const npvAt = (prices) => sum(prices.map((price, year) => (1e6 * (price - 30)) / 1.1 ** (year + 1)));

describe("an outlook", () => {
  it.each([
    [undefined, (year) => 100 * Math.exp(variance(year) / 2)],
    ["mean", () => 100],
  ])("has the mean that the process implies, with the centre %s", async (centre, meanPrice) => {
    const source = await withPrice(wandering({ centre }));
    const { futures, npv, standardError, on } = evaluate(source, plan).outlook;
    expect([futures, on]).toEqual([5000, "heldOut"]);
    expect(Math.abs(npv.mean - npvAt(range(YEARS).map(meanPrice)))).toBeLessThan(3 * standardError);
    expect(standardError).toBeLessThan(0.01 * npv.mean);
    const drawn = plotPrices(source).data.find(({ name }) => name === "Mean");
    expect(drawn.y).toEqual(range(YEARS).map((year) => expect.closeTo(meanPrice(year), 2)));
  });

  it("states the error by which its mean varies from one seed of prices to another", async () => {
    const outlooks = [];
    for (const seed of range(20)) outlooks.push(evaluate(await withPrice(wandering({ seed })), plan).outlook);
    const means = outlooks.map(({ npv }) => npv.mean);
    const spread = Math.sqrt(sum(means.map((value) => (value - mean(means)) ** 2)) / 19);
    expect(Math.abs(Math.log(spread / outlooks[0].standardError))).toBeLessThan(Math.log(1.5));
  });

  it("values each future as the ledger does", async () => {
    const source = await withPrice(wandering());
    const { futures, outcomes } = evaluate(source, plan).judged;
    for (const index of [0, 1, 4999])
      expect(outcomes[index].npv).toBeCloseTo(npvAt(futures[index].prices.flat()), 3);
  });

  it("shares no path with those that a plan is fitted to", async () => {
    const { spec, complex, training } = await withPrice(wandering());
    const [fitted, judged] = ["fitting/1", "outlook"].map((purpose) =>
      drawFutures(spec, complex.periods, training, purpose, 200).map(({ prices }) => prices[1][0]),
    );
    expect(new Set([...fitted, ...judged]).size).toBe(400);
  });

  it("is null without a process, and is on the training orebodies if none is held out", async () => {
    expect(evaluate(await withPrice(100), plan).outlook).toBeNull();
    expect(evaluate(await withPrice(wandering(), { training: 1 }), plan).outlook).toMatchObject({
      on: "training",
      standardErrorWithOrebodies: null,
    });
  });
});

it("refuses a centre or a cost of idling that means nothing", async () => {
  await expect(withPrice(wandering({ centre: "mode" }))).rejects.toThrow(/prices\.price.*centre.*median/s);
  const { spec } = await withPrice(100);
  await expect(loadCase({ ...spec, finance: { idleCost: -1 } })).rejects.toThrow(
    /finance.idleCost.*positive amount/s,
  );
});

it("warns where idling costs less than the interest on closing", async () => {
  const { spec } = await withPrice(100);
  const { warnings } = await loadCase({
    ...spec,
    finance: { fixedCost: 1e7, idleCost: 1e5, closureCost: 2e7 },
  });
  expect(warnings.join()).toContain("more than the idleCost");
});
