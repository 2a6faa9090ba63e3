/** The decision variables of the paper's Table 2. */

import { type Complex, type Investment, TIME_TOLERANCE } from "./complex";

/**
 * Every decision along one path of a plan's tree, in flat arrays. Periods count from 0, and a table by
 * period and item is indexed `period * items + item`.
 */
export interface Decisions {
  /** When each block is mined; the number of periods means never. */
  period: Int16Array;
  /** By period and cluster: the site that it goes to. */
  destination: Uint8Array;
  /** By period and link: the level that a stockpile tops its processor up to, or a stream's share. */
  flow: Float64Array;
  /** By period and mode: 1 if it is active. */
  mode: Uint8Array;
  /** By period and investment: the units bought. */
  units: Int32Array;
  /** The base case has each investment's base units throughout, unpaid, in place of the initial ones. */
  baseCase: boolean;
}

export function blankDecisions(
  complex: Complex,
  blocks: number,
  clusters: number,
  baseCase: boolean,
): Decisions {
  const periods = complex.periods.length;
  return {
    period: new Int16Array(blocks).fill(periods),
    destination: new Uint8Array(periods * clusters),
    flow: new Float64Array(periods * complex.links.length),
    mode: new Uint8Array(periods * complex.modes.length),
    units: new Int32Array(periods * complex.investments.length),
    baseCase,
  };
}

export function copyDecisions({ period, destination, flow, mode, units, ...rest }: Decisions): Decisions {
  return {
    ...rest,
    period: period.slice(),
    destination: destination.slice(),
    flow: flow.slice(),
    mode: mode.slice(),
    units: units.slice(),
  };
}

/** The share of a period that lies between two times. */
function overlap(complex: Complex, period: number, from: number, to: number): number {
  const { start, length } = complex.periods[period];
  const share = (Math.min(to, start + length) - Math.max(from, start)) / length;
  return share < TIME_TOLERANCE ? 0 : share > 1 - TIME_TOLERANCE ? 1 : share;
}

/** The share of a period for which a unit works, if it was bought at the start of period `bought`. */
export function workingShare(
  complex: Complex,
  investment: Investment,
  bought: number,
  period: number,
): number {
  const arrival = complex.periods[bought].start + investment.leadTime;
  return overlap(complex, period, arrival, arrival + investment.life);
}

/** The units that work in a period without being bought. */
export function unitsOwned(
  complex: Complex,
  investment: Investment,
  period: number,
  baseCase: boolean,
): number {
  if (baseCase) return investment.baseUnits;
  const { initial, earlier = [], leadTime, life } = investment;
  return earlier.reduce(
    (total, { units, time }) =>
      total + units * overlap(complex, period, time + leadTime, time + leadTime + life),
    initial.units * overlap(complex, period, 0, initial.life),
  );
}

/** All the units of an investment that work in a period. */
export function unitsAtWork(complex: Complex, decisions: Decisions, index: number, period: number): number {
  const investment = complex.investments[index];
  let units = unitsOwned(complex, investment, period, decisions.baseCase);
  for (let bought = 0; bought <= period; bought++) {
    const count = decisions.units[bought * complex.investments.length + index];
    if (count !== 0) units += count * workingShare(complex, investment, bought, period);
  }
  return units;
}

/** What a period's purchases cost, undiscounted. */
export function purchaseCost(
  { investments }: Complex,
  decisions: Pick<Decisions, "units">,
  period: number,
): number {
  return investments.reduce(
    (sum, { cost }, index) => sum + cost * decisions.units[period * investments.length + index],
    0,
  );
}

/** Whether purchases in two different periods would be too close (Eq. 22) or one too many (Eq. 24). */
export function purchasesClash(complex: Complex, investment: Investment, a: number, b: number): boolean {
  const apart = Math.abs(complex.periods[a].start - complex.periods[b].start);
  return investment.branching || apart < investment.periodicity - TIME_TOLERANCE;
}

export function purchasesAreLegal(complex: Complex, { units }: Decisions, index: number): boolean {
  const { investments, periods } = complex;
  const bought = [...periods.keys()].filter((period) => units[period * investments.length + index] > 0);
  return bought.every(
    (period, i) => i === 0 || !purchasesClash(complex, investments[index], bought[i - 1], period),
  );
}

/** The first period, from `first` on, in which an investment is bought. */
export function purchasePeriod(
  complex: Complex,
  { units }: Decisions,
  index: number,
  first = 0,
): number | null {
  return (
    [...complex.periods.keys()].find(
      (period) => period >= first && units[period * complex.investments.length + index] > 0,
    ) ?? null
  );
}

/** The number of periods up to the last in which a block is mined. */
export function miningLife({ periods }: Complex, period: Int16Array): number {
  let life = 0;
  for (let block = 0; block < period.length; block++)
    if (period[block] < periods.length && period[block] >= life) life = period[block] + 1;
  return life;
}
