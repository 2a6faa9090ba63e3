/** A cut-off that follows the price: each period has other destinations and reclaim levels for some ranges of it. */

import type { Complex } from "../../core/model/complex";
import { copyDecisions, type Decisions } from "../../core/model/decisions";
import type { CutOffRule } from "./format";
import { priceIn } from "./quantity";

/** One period's rows of the decisions' tables. */
export type Routing = Pick<Decisions, "destination" | "flow">;

declare module "../../core/model/decisions" {
  interface Decisions {
    /** By period. A search ignores it, and it is never changed in place. */
    byPrice?: (CutOffRule<Routing> | undefined)[];
  }
}

export function routingOf({ periods }: Complex, decisions: Decisions, period: number): Routing {
  const [clusters, links] = [decisions.destination, decisions.flow].map(
    ({ length }) => length / periods.length,
  );
  return {
    destination: decisions.destination.slice(period * clusters, (period + 1) * clusters),
    flow: decisions.flow.slice(period * links, (period + 1) * links),
  };
}

export function setRouting(decisions: Decisions, period: number, { destination, flow }: Routing): void {
  decisions.destination.set(destination, period * destination.length);
  decisions.flow.set(flow, period * flow.length);
}

/** By period: the position of the band that a path of prices falls in, or -1 for none. */
export const bandsAt = (complex: Complex, { byPrice }: Decisions, prices: number[][]): number[] =>
  complex.periods.map((_, period) => {
    const rule = byPrice?.[period];
    if (!rule) return -1;
    const price = priceIn(complex, prices, rule.quantity);
    return rule.bands.findIndex(
      ({ above, upTo }) => (above === null || price > above) && (upTo === null || price <= upTo),
    );
  });

/** The decisions with each period routed as in one of its bands. */
export function inBands(given: Decisions, bands: number[]): Decisions {
  if (!given.byPrice) return given;
  const decisions = copyDecisions(given);
  for (const [period, band] of bands.entries()) {
    const routing = given.byPrice[period]?.bands[band];
    if (routing) setRouting(decisions, period, routing);
  }
  return decisions;
}

/** What a path of a plan does under one path of prices. */
export const atPrices = (complex: Complex, decisions: Decisions, prices: number[][]): Decisions =>
  inBands(decisions, bandsAt(complex, decisions, prices));
