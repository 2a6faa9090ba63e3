import { InputError } from "../core/errors";
import { Random } from "../core/math/random";
import type { Period } from "../core/model/complex";
import { perPeriod } from "./compile-site";
import type { CaseSpec } from "./schema";

/** Whether some price follows a random process, so that more paths can be drawn than there are realizations. */
export const hasPriceProcess = ({ prices }: CaseSpec): boolean =>
  Object.values(prices).some(
    (price) => typeof price === "object" && "volatility" in price && price.volatility > 0,
  );

/**
 * Every price in every period of one realization, as `prices[period][price]`. A `draw` above 0 gives each price
 * that follows a process another path, which no realization has.
 */
export function pricePath(spec: CaseSpec, periods: Period[], realization: number, draw = 0): number[][] {
  const byPrice = Object.entries(spec.prices).map(([name, price]) => {
    const field = `prices.${name}`;
    if (typeof price === "number" || Array.isArray(price)) return perPeriod(spec, price, field);
    if ("paths" in price) {
      if (realization < price.paths.length)
        return perPeriod(spec, price.paths[realization], `${field}.paths[${realization}]`);
      throw new InputError(
        `Realization ${realization + 1} has no price path. Give one for each, held-out ones too.`,
        { field },
      );
    }
    // The logarithm follows an Ornstein-Uhlenbeck process, stepped exactly from the start of one period to the next.
    const { start, longRun = start, reversion, volatility } = price;
    const random = new Random(price.seed).derive(
      `${draw > 0 ? `draw ${draw}` : "price"}/${name}/${realization}`,
    );
    let gap = Math.log(start / longRun);
    return periods.map(({ length }) => {
      const current = longRun * Math.exp(gap);
      const kept = Math.exp(-reversion * length);
      const variance = reversion > 0 ? (1 - kept * kept) / (2 * reversion) : length;
      gap = gap * kept + volatility * Math.sqrt(variance) * random.normal();
      return current;
    });
  });
  return periods.map((_, period) => byPrice.map((path) => path[period]));
}
