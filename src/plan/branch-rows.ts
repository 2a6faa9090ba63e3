/** A plan's branches and its cut-off rules, as rows for a manager. */

import type { Case } from "../case/case";
import { sum } from "../core/math/lists";
import { type Complex, nameOfPeriods } from "../core/model/complex";
import { nodesOf } from "../core/model/tree";
import type { Plan, PlanNode } from "../core/plan/plan";
import { nameOfPrice } from "../mine/reacting/quantity";
import { periodsAt } from "./can-be-dug";
import { namesOfClusters } from "./cluster-names";
import type { Branch } from "./follow";
import { pushbacksAt } from "./pushbacks";
import { nameOfBranch, pathsOf } from "./tree";

/** How far one branch takes the mine. Periods count from 1. */
export interface Extent {
  /** The last period that mines anything, or 0. */
  lastPeriod: number;
  /** The periods before it that mine nothing. */
  idlePeriods: number[];
  /** By period, as a mean over the training realizations. */
  tonnes: number[];
  /** The pushbacks that it mines, each with the period in which it starts them. */
  pushbacks: { mine: string; pushback: number; period: number }[];
}

export function extentOf(source: Case, plan: Plan, { decisions }: Branch): Extent {
  const never = source.complex.periods.length;
  const mined = Int32Array.from(decisions.period.keys()).filter((block) => decisions.period[block] < never);
  const tonnes = source.complex.periods.map(() => 0);
  for (const realization of source.training) {
    const own = source.tonnesInGround(source.scenario(realization));
    for (const block of mined) tonnes[decisions.period[block]] += own[block] / source.training.length;
  }
  const pushbacks = source.mines.flatMap((mine) => {
    const [numbers, starts] = [pushbacksAt(source, plan, mine), new Map<number, number>()];
    for (const [block, period] of periodsAt(mine, decisions.period).entries())
      if (numbers?.[block] && period < (starts.get(numbers[block]) ?? never))
        starts.set(numbers[block], period);
    return [...starts]
      .sort(([a], [b]) => a - b)
      .map(([pushback, period]) => ({ mine: mine.name, pushback, period: period + 1 }));
  });
  const lastPeriod = 1 + tonnes.findLastIndex(Boolean);
  const idlePeriods = tonnes.slice(0, lastPeriod).flatMap((mined, period) => (mined > 0 ? [] : period + 1));
  return { lastPeriod, idlePeriods, tonnes, pushbacks };
}

/** Such as "years 4 to 6 and year 9". */
export const listOfPeriods = (complex: Complex, periods: number[]): string =>
  periods
    .filter((period) => !periods.includes(period - 1))
    .map((first) =>
      nameOfPeriods(
        complex,
        first,
        periods.find((last) => last >= first && !periods.includes(last + 1)),
      ),
    )
    .join(" and ");

/** One change that a period's cut-off rule makes while the last known price is in a range. */
export interface CutOffRuleRow {
  /** The turns taken so far; "all" before any fork. */
  branch: string;
  period: number;
  /** The price to watch, and the period whose price it is. */
  watch: string;
  through: number;
  /** Null leaves that end of the range open. */
  above: number | null;
  upTo: number | null;
  /** A cluster, by its position in the plan's `destinations`. Null for a change of reclaim. */
  cluster: number | null;
  /** The cluster's material and typical grades, or the stockpile and its processor. */
  what: string;
  /** The destination or the reclaim level, without the rule and with it. */
  from: string | number;
  to: string | number;
}

/** The name of the stretch of a tree that begins at a node. */
export function nameOfStretch(source: Case, plan: Plan, node: PlanNode): string {
  const { complex } = source;
  const [{ nodes }] = pathsOf(complex, plan).filter((path) => path.nodes.includes(node));
  return nameOfBranch(complex, plan, nodes.slice(0, nodes.indexOf(node) + 1));
}

export function cutOffRulesOf(source: Case, plan: Plan): CutOffRuleRow[] {
  const clusters = namesOfClusters(source, plan);
  return nodesOf(plan.root).flatMap((node) => {
    const branch = nameOfStretch(source, plan, node);
    return node.periods.flatMap(({ period, byPrice, destinations, reclaim }) =>
      (byPrice?.bands ?? []).flatMap(({ above, upTo, ...band }): CutOffRuleRow[] => {
        const { quantity } = byPrice as NonNullable<typeof byPrice>;
        const key = { branch, period, watch: nameOfPrice(quantity), through: quantity.through, above, upTo };
        const levelIn = (arcs: typeof reclaim, { from, to }: (typeof reclaim)[number]): number =>
          sum(arcs.map((arc) => (arc.from === from && arc.to === to ? arc.level : 0)));
        return [
          ...band.destinations.map((to, cluster) => ({
            ...key,
            cluster,
            what: clusters[cluster],
            from: destinations[cluster],
            to,
          })),
          ...reclaim.map((arc) => ({
            ...key,
            cluster: null,
            what: `reclaim from ${arc.from} to ${arc.to}`,
            from: arc.level,
            to: levelIn(band.reclaim, arc),
          })),
        ].filter(({ from, to }) => from !== to);
      }),
    );
  });
}
