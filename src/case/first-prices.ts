import { mean } from "../core/math/lists";
import type { CaseSpec } from "./schema";

/** Each price in the first period, by name. Where paths differ there, it is the mean of the first `training` of them. */
export function firstPrices({ prices }: CaseSpec, training: number): Record<string, number> {
  const firstOf = (price: CaseSpec["prices"][string]): number => {
    if (typeof price === "number" || Array.isArray(price)) return [price].flat()[0];
    return "paths" in price ? mean(price.paths.slice(0, training).map(([first]) => first)) : price.start;
  };
  return Object.fromEntries(Object.entries(prices).map(([name, price]) => [name, firstOf(price)]));
}
