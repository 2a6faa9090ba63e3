/** Keeps a period's destinations in order: richer rock never goes to a worse place than poorer rock. */

import { TONNES } from "../../core/model/complex";
import type { Decisions } from "../../core/model/decisions";
import { clusterTotalsOf, type Problem } from "../../core/model/problem";

/** Two clusters with the same destinations, of which one is the richer. */
export interface RankedPair {
  richer: number;
  poorer: number;
  /** By the richer's site and then the poorer's: whether those destinations are out of order. */
  clashes: boolean[][];
}

export interface RouteOrder {
  pairs: RankedPair[];
  /** By cluster: its destinations from the worst place to the best, and by site what a tonne of it earns there. */
  places: number[][];
  worth: number[][];
}

/** The pairs that one period's destinations, by cluster, have out of order. */
export const outOfOrder = ({ pairs }: RouteOrder, row: ArrayLike<number>): RankedPair[] =>
  pairs.filter(({ richer, poorer, clashes }) => clashes[row[richer]][row[poorer]]);

/** Mends a row by moving richer clusters up, or poorer ones down. They all move one way, so it comes to an end. */
export function restoreOrder(order: RouteOrder, row: Uint8Array, way: "up" | "down"): Uint8Array {
  for (let [pair] = outOfOrder(order, row); pair; [pair] = outOfOrder(order, row))
    if (way === "up") row[pair.richer] = row[pair.poorer];
    else row[pair.poorer] = row[pair.richer];
  return row;
}

/** A row after some clusters were sent elsewhere, with those that must follow them. */
export function withFollowers(order: RouteOrder, before: Uint8Array, after: Uint8Array): Uint8Array {
  const changed = after.findIndex((site, cluster) => site !== before[cluster]);
  if (changed < 0) return after;
  const places = order.places[changed];
  const way = places.indexOf(after[changed]) > places.indexOf(before[changed]) ? "up" : "down";
  return restoreOrder(order, after.slice(), way);
}

/** The same decisions in order from period `first` on. Where two clusters clash, that with fewer tonnes gives way. */
export function inOrder(problem: Problem, order: RouteOrder, given: Decisions, first: number): Decisions {
  const { clusters, complex } = problem;
  const destination = given.destination.slice();
  for (let period = first; period < complex.periods.length; period++) {
    const row = destination.subarray(period * clusters.length, (period + 1) * clusters.length);
    if (outOfOrder(order, row).length === 0) continue;
    const blocks = [...given.period.keys()].filter((block) => given.period[block] === period);
    const totals = clusterTotalsOf(problem, blocks);
    const tonnesOf = (cluster: number): number => totals[cluster * complex.primaries.length + TONNES];
    const isSettled = new Uint8Array(clusters.length);
    for (const cluster of [...clusters.keys()].sort((a, b) => tonnesOf(b) - tonnesOf(a))) {
      for (const { richer, poorer, clashes } of order.pairs) {
        const other = richer === cluster ? poorer : poorer === cluster ? richer : -1;
        if (isSettled[other] && clashes[row[richer]][row[poorer]]) row[cluster] = row[other];
      }
      isSettled[cluster] = 1;
    }
    restoreOrder(order, row, "up");
  }
  return { ...given, destination };
}
