import { InputError } from "../core/errors";
import { Random } from "../core/math/random";
import type { Period } from "../core/model/complex";
import { perPeriod } from "./compile-site";
import type { CaseSpec } from "./schema";

type Price = CaseSpec["prices"][string];
export type PriceProcess = Extract<Price, { volatility: number }>;

export const isProcess = (price: Price): price is PriceProcess =>
  typeof price === "object" && "volatility" in price;

/** Whether some price follows a random process, so that more paths can be drawn than there are realizations. */
export const hasPriceProcess = ({ prices }: CaseSpec): boolean =>
  Object.values(prices).some((price) => isProcess(price) && price.volatility > 0);

/**
 * By period: the price after the given standard normal shocks, and the variance of its logarithm. The logarithm
 * follows an Ornstein-Uhlenbeck process, stepped exactly from the start of one period to the next.
 */
function walk(
  { start, longRun = start, reversion, volatility, centre }: PriceProcess,
  periods: Period[],
  shocks: number[],
): { price: number; variance: number }[] {
  let [gap, variance] = [Math.log(start / longRun), 0];
  return periods.map(({ length }, period) => {
    // The mean of a lognormal price is exp(variance / 2) times its median.
    const now = { price: longRun * Math.exp(centre === "mean" ? gap - variance / 2 : gap), variance };
    const kept = Math.exp(-reversion * length);
    const added = reversion > 0 ? (1 - kept * kept) / (2 * reversion) : length;
    gap = gap * kept + volatility * Math.sqrt(added) * shocks[period];
    variance = variance * kept * kept + volatility * volatility * added;
    return now;
  });
}

/** The exact median, mean, P10 and P90 of a process in each period. */
export function profilesOfProcess(
  process: PriceProcess,
  periods: Period[],
): { mean: number; p10: number; p50: number; p90: number }[] {
  const calm = periods.map(() => 0);
  return walk(process, periods, calm).map(({ price, variance }) => {
    // The 90th percentile of the normal distribution.
    const spread = Math.exp(1.2815516 * Math.sqrt(variance));
    return { mean: price * Math.exp(variance / 2), p10: price / spread, p50: price, p90: price * spread };
  });
}

function pathWith(
  spec: CaseSpec,
  periods: Period[],
  realization: number,
  shocksOf: (name: string, process: PriceProcess) => number[],
): number[][] {
  const byPrice = Object.entries(spec.prices).map(([name, price]) => {
    const field = `prices.${name}`;
    if (isProcess(price)) return walk(price, periods, shocksOf(name, price)).map((step) => step.price);
    if (typeof price === "number" || Array.isArray(price)) return perPeriod(spec, price, field);
    if (realization < price.paths.length)
      return perPeriod(spec, price.paths[realization], `${field}.paths[${realization}]`);
    throw new InputError(
      `Realization ${realization + 1} has no price path. Give one for each, held-out ones too.`,
      { field },
    );
  });
  return periods.map((_, period) => byPrice.map((path) => path[period]));
}

/**
 * Every price in every period of one realization, as `prices[period][price]`. A `draw` above 0 gives each price
 * that follows a process another path, which no realization has.
 */
export const pricePath = (spec: CaseSpec, periods: Period[], realization: number, draw = 0): number[][] =>
  pathWith(spec, periods, realization, (name, { seed }) => {
    const random = new Random(seed).derive(`${draw > 0 ? `draw ${draw}` : "price"}/${name}/${realization}`);
    return periods.map(() => random.normal());
  });

/** An orebody under one path of prices. */
export interface Future {
  /** Counted from 1. */
  realization: number;
  prices: number[][];
}

/**
 * At least `count` futures, the same number for each realization. Those of one `purpose` share no path with those of
 * another. They come in pairs with opposite shocks, which makes their mean steadier than that of independent paths.
 */
export function drawFutures(
  spec: CaseSpec,
  periods: Period[],
  realizations: number[],
  purpose: string,
  count: number,
): Future[] {
  const streams = new Map<string, Random>();
  const pairs = Math.ceil(count / 2 / realizations.length) * realizations.length;
  return Array.from({ length: pairs }, (_, pair) => {
    const realization = realizations[pair % realizations.length];
    const drawn = new Map<string, number[]>();
    const draw = (name: string, { seed }: PriceProcess): number[] => {
      const random = streams.get(name) ?? new Random(seed).derive(`${purpose}/${name}`);
      const shocks = periods.map(() => random.normal());
      streams.set(name, random);
      drawn.set(name, shocks);
      return shocks;
    };
    const mirror = (name: string): number[] => drawn.get(name)?.map((shock) => -shock) ?? [];
    return [draw, mirror].map((shocksOf) => ({
      realization,
      prices: pathWith(spec, periods, realization - 1, shocksOf),
    }));
  }).flat();
}
