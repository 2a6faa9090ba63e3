import type { Complex } from "../model/complex";
import { type Decisions, unitsAtWork } from "../model/decisions";

/** How the complex is set up in one period, once modes and investments have had their effect. */
export interface Settings {
  period: number;
  /** The limits of each target (Eq. 10, 11). */
  lower: number[];
  upper: number[];
  /** By site and slot: 1 plus the factors of the active modes (Eq. 13). */
  scale: Float64Array[];
  /** By link: a reclaim level or a stream's share. */
  flow: Float64Array;
}

/** `active` replaces the plan's modes, to show what they change. */
export function settingsOf(
  complex: Complex,
  decisions: Decisions,
  period: number,
  active?: ArrayLike<number>,
): Settings {
  const { investments, links, modes, sites, targets } = complex;
  const scale = sites.map((site) => new Float64Array(site.slotNames.length).fill(1));
  const limitScale = targets.map(() => 1);
  modes.forEach((mode, index) => {
    if (!(active ? active[index] : decisions.mode[period * modes.length + index])) return;
    for (const { site, slot, factor } of mode.attributeEffects) scale[site][slot] += factor;
    for (const { target, factor } of mode.limitEffects) limitScale[target] += factor;
  });
  const added = targets.map(() => 0);
  investments.forEach((investment, index) => {
    const units = unitsAtWork(complex, decisions, index, period);
    for (const { target, amount } of investment.adds) added[target] += units * amount;
  });
  const limits = (side: "lower" | "upper"): number[] =>
    targets.map((target, index) => {
      const base = target[side][period];
      if (!Number.isFinite(base)) return base;
      return (base * limitScale[index] + added[index]) * (target.isRate ? complex.periods[period].length : 1);
    });
  const flow = decisions.flow.slice(period * links.length, (period + 1) * links.length);
  return { period, lower: limits("lower"), upper: limits("upper"), scale, flow };
}
