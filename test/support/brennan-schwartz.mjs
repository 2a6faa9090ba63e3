/**
 * The copper mine of Brennan and Schwartz (1985), "Evaluating natural resource investments", as stages for the backward
 * step. Its figures are as Maier (2021) quotes them. Money is in US$M, and copper in millions of pounds.
 */
import { END } from "../../dist/mine/reacting/backward.js";
import { dice, range } from "./dice.mjs";

const MINE = { output: 10, reserve: 150, cost: 0.5, switching: 0.2, idling: 0.5, tax: 0.5 };
const MARKET = { drift: 0.01, variance: 0.08, discount: 0.04 };

/** The value of the open mine, by the price of a pound. */
export const PUBLISHED = {
  0.3: 1.25,
  0.4: 4.15,
  0.5: 7.95,
  0.6: 12.52,
  0.7: 17.56,
  0.8: 22.88,
  0.9: 28.38,
  1: 34.01,
};

/** A state is twice the steps of output so far, plus 1 while the mine is shut. The price of a step is known when it begins. */
export function copperMine(start, { futures, stepsAYear, years, seed = 1 }) {
  const [length, roll] = [1 / stepsAYear, dice(`copper/${seed}`)];
  const normal = () =>
    Math.sqrt(-2 * Math.log(1 - roll.between(0, 1))) * Math.cos(roll.between(0, 2 * Math.PI));
  const prices = [new Float64Array(futures).fill(start)];
  for (const step of range(years * stepsAYear - 1)) {
    const shocks = range(futures / 2).flatMap(() => [normal()].flatMap((shock) => [shock, -shock]));
    const grown = prices[step].map(
      (price, future) => price * Math.exp(Math.sqrt(MARKET.variance * length) * shocks[future]),
    );
    // The mean of so skewed a sample wanders, so each step's is set to what it should be.
    const scale =
      (futures * start * Math.exp(MARKET.drift * length * (step + 1))) / grown.reduce((a, b) => a + b);
    prices.push(grown.map((price) => price * scale));
  }
  const signals = prices.map((values) => [values]);
  const profits = prices.map((values) =>
    values
      .map((price) => MINE.output * length * (price - MINE.cost))
      .map((profit) => profit - MINE.tax * Math.max(0, profit)),
  );
  const last = (2 * MINE.reserve * stepsAYear) / MINE.output;
  return {
    futures,
    signals: (step) => signals[step] ?? [],
    next: (step, state) =>
      step === prices.length || state === last ? [END] : [(state | 1) + 1, state | 1, END],
    reward(step, state, next) {
      const rewards = new Float64Array(futures);
      if (next === END) return rewards;
      const switching = next % 2 === state % 2 ? 0 : MINE.switching;
      const [now, midway] = [step, step + 0.5].map((at) => Math.exp(-MARKET.discount * length * at));
      if (next % 2) return rewards.fill(-now * switching - midway * MINE.idling * length);
      for (let future = 0; future < futures; future++)
        rewards[future] = midway * profits[step][future] - now * switching;
      return rewards;
    },
  };
}
