/** Cuts an order of extraction into periods, each as full as its capacities allow in the mean scenario. */

import { settingsOf } from "../ledger/settings";
import { addTo, dot } from "../math/lists";
import { TONNES } from "../model/complex";
import { copyDecisions, type Decisions } from "../model/decisions";
import { byCluster, clusterTotalsOf, type Problem } from "../model/problem";
import { fillToCapacity } from "./capacity";
import { capacitiesOf, type Route } from "./routes";

/** Blocks of one mine that follow each other in the order. They are mined in one period. */
export interface Slice {
  mine: number;
  blocks: Int32Array;
  /** By cluster, as a mean over the scenarios. */
  tonnes: number[];
}

/** An order is cut into about this many slices for each period, so a period is filled to within about 1%. */
const SLICES_PER_PERIOD = 80;

export function slicesOf(problem: Problem, order: Int32Array): Slice[] {
  const { complex, mineOf } = problem;
  const size = Math.ceil(order.length / (SLICES_PER_PERIOD * complex.periods.length));
  const runs: number[][] = [];
  const latest: number[][] = [];
  for (const block of order) {
    if ((latest[mineOf[block]]?.length ?? size) === size) {
      latest[mineOf[block]] = [];
      runs.push(latest[mineOf[block]]);
    }
    latest[mineOf[block]].push(block);
  }
  return runs.map((run) => ({
    mine: mineOf[run[0]],
    blocks: Int32Array.from(run),
    tonnes: byCluster(problem, clusterTotalsOf(problem, run)).map((amounts) => amounts[TONNES]),
  }));
}

/** The few choices from which `fillPeriods` makes a whole plan. */
export interface Draft {
  /** The purchases and modes, and all that is past. */
  decisions: Decisions;
  slices: Slice[];
  /** The share of the slices that the final pit holds. */
  pit: number;
  /** By period: ore that would pay is mined up to this many times a plant's capacity. More means a higher cut-off. */
  oreRatio: number[];
  /** The share of a plant's capacity that is filled. Less than all leaves room for the scenarios with more ore. */
  fill: number;
}

/** The slices that can be mined in turn before some capacity is full, if each cluster takes its route. */
function dig(slices: Slice[], routes: Route[], room: number[]): Slice[] {
  const uses = room.map((_, capacity) => routes.map(({ use }) => use[capacity]));
  const used = new Float64Array(room.length);
  const isStopped: boolean[] = [];
  return slices.filter(({ mine, tonnes }) => {
    if (isStopped[mine]) return false;
    const use = uses.map((perTonne) => dot(perTonne, tonnes));
    isStopped[mine] = use.some((amount, index) => amount > 0 && used[index] + amount / 2 > room[index]);
    if (!isStopped[mine]) addTo(used, use);
    return !isStopped[mine];
  });
}

/** The cut-offs. The clusters that earn most for the capacity that they take choose first, among routes that have room. */
function chooseRoutes(slices: Slice[], routes: Route[][], room: number[]): Route[] {
  const merit = routes.map((options) => {
    const shareOf = ({ use }: Route): number =>
      use.reduce((share, amount, index) => share + (amount / room[index] || 0), 0);
    const fallback = options.find((route) => shareOf(route) < shareOf(options[0])) ?? options[0];
    return (options[0].cash - fallback.cash) / (shareOf(options[0]) - shareOf(fallback)) || Number.MAX_VALUE;
  });
  const used = new Float64Array(room.length);
  const chosen: Route[] = [];
  for (const cluster of [...routes.keys()].sort((a, b) => merit[b] - merit[a])) {
    const tonnes = slices.reduce((total, slice) => total + slice.tonnes[cluster], 0);
    const halfFits = ({ use }: Route): boolean =>
      use.every(
        (amount, index) =>
          amount <= 0 || used[index] + Math.min(amount * tonnes, room[index]) / 2 < room[index],
      );
    chosen[cluster] = routes[cluster].find(halfFits) ?? routes[cluster][0];
    addTo(used, chosen[cluster].use, tonnes);
  }
  return chosen;
}

/** The plan that follows from a draft, in the periods from `first` on. */
export function fillPeriods(problem: Problem, routes: Route[][], first: number, draft: Draft): Decisions {
  const { complex } = problem;
  const never = complex.periods.length;
  const decisions = copyDecisions(draft.decisions);
  decisions.period = decisions.period.map((period) => (period < first ? period : never));
  const [capacities, best] = [capacitiesOf(complex), routes.map((options) => options[0])];
  let left = draft.slices.slice(0, Math.round(draft.pit * draft.slices.length));
  for (let period = first; period < never; period++) {
    const { upper } = settingsOf(complex, decisions, period);
    const roomOf = (ofMines: number, ofPlants: number): number[] =>
      capacities.map(
        (index) => upper[index] * (complex.targets[index].site < complex.mineCount ? ofMines : ofPlants),
      );
    const offered = dig(left, best, roomOf(1, draft.oreRatio[period]));
    const chosen = chooseRoutes(offered, routes, roomOf(Number.POSITIVE_INFINITY, draft.fill));
    const dug = new Set(dig(left, chosen, roomOf(1, draft.fill)));
    for (const { blocks } of dug) for (const block of blocks) decisions.period[block] = period;
    decisions.destination.set(
      chosen.map(({ site }) => site),
      period * chosen.length,
    );
    left = left.filter((slice) => !dug.has(slice));
  }
  fillToCapacity(problem, decisions, first);
  return decisions;
}
