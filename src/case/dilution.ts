/**
 * Dilution and ore loss. A scenario holds each block as a plant would get it. The mine still digs the block as it lies, and
 * its waste dump takes the difference. So rock that goes to that dump arrives whole, and no tonne is made or lost.
 */

import { InputError } from "../core/errors";
import type { Complex, Site } from "../core/model/complex";
import type { CaseSpec } from "./schema";

export interface Dilution {
  /** By primary attribute: what a plant gets for each unit in the ground. */
  factors: number[];
  dump: number;
}

declare module "../core/model/complex" {
  interface Site {
    /** Only for a mine with dilution or ore loss. */
    dilution?: Dilution;
  }
}

/** Whether a location earns nothing and sends nothing on. */
export function isWaste({ links, sites }: Pick<Complex, "links" | "sites">, site: number): boolean {
  const { attributes, revenueSlot, kind }: Site = sites[site];
  const earns = attributes.some(
    ({ slot, formula }) => slot === revenueSlot && !(formula.kind === "number" && formula.value === 0),
  );
  return kind !== "mine" && !earns && !links.some(({ from }) => from === site);
}

/** The places that earn nothing, are never full, and take some material of a mine. */
export const wasteDumpsOf = (
  spec: CaseSpec,
  complex: Pick<Complex, "links" | "sites">,
  mine: number,
): number[] =>
  [...complex.sites.keys()].filter(
    (site) =>
      isWaste(complex, site) &&
      complex.sites[site].overflowTo.length === 0 &&
      spec.mines[mine].materials.some(({ name }) => complex.sites[site].accepts.includes(name)),
  );

export function dilutionOf(spec: CaseSpec, complex: Complex, mine: number): Dilution | undefined {
  const { dilution = 0, oreLoss = 0, grades } = spec.mines[mine];
  if (dilution === 0 && oreLoss === 0) return undefined;
  const [dump] = wasteDumpsOf(spec, complex, mine);
  if (dump === undefined)
    throw new InputError(
      "Lost ore goes to a waste dump, and dilution comes from its rock. Add a dump with no revenue that accepts one of this mine's materials.",
      { field: `mines[${mine}].${dilution > 0 ? "dilution" : "oreLoss"}` },
    );
  const factors = complex.primaries.map(
    (name) => (1 - oreLoss) * (Object.hasOwn(grades, name) ? 1 : 1 + dilution),
  );
  return { factors, dump };
}

/** Corrects a period's arrivals, by site, once its blocks have been added up. */
export function balanceDilution({ sites }: Complex, arrivals: Float64Array[]): void {
  for (const [mine, { dilution }] of sites.entries())
    dilution?.factors.forEach((factor, primary) => {
      const inGround = arrivals[mine][primary] / factor;
      arrivals[dilution.dump][primary] += inGround - arrivals[mine][primary];
      arrivals[mine][primary] = inGround;
    });
}
