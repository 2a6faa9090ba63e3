/** Moves that change when cuts are dug, and leave the walls as they are. */

import type { Move } from "../../core/anneal/annealer";
import { freeInvestments, type Scope } from "../../core/anneal/scope";
import type { Random } from "../../core/math/random";
import { purchasesClash } from "../../core/model/decisions";
import type { FullProblem } from "../../engine/problem/problem";
import type { CutSchedule, Sequence } from "./cut-schedule";

/** What these moves need of a search. */
export interface SequenceState {
  readonly problem: FullProblem;
  readonly scope: Scope;
  readonly cuts: CutSchedule;
  sequence: Sequence;
  period: number;
}

/** In search of a cut that holds blocks. The limit matters only if nearly all are empty. */
const MOST_DRAWS = 100;
/** In periods: from swapping two cuts within a period to moving them by several periods. */
const [LEAST_SHIFT, MOST_SHIFT] = [0.1, 3];

/** A log-uniform draw, so that small values are tried as often as large ones. */
export const drawBetween = (random: Random, low: number, high: number): number =>
  low * Math.exp(random.uniform() * Math.log(high / low));

/** A run of periods, as its first and the one after its last. It also sets `search.period`. */
function drawPeriods(search: SequenceState, random: Random): [number, number] {
  const count = search.problem.complex.periods.length;
  search.period = random.below(Math.min(count, search.cuts.life + 1));
  return [search.period, Math.min(count, search.period + Math.floor(drawBetween(random, 1, count + 1)))];
}

/** Digs some benches of one pushback sooner or later, against the other pushbacks. */
const shiftBenches: Move<SequenceState> = {
  name: "shift benches",
  weight: 3,
  propose(search, random) {
    const { benches, pushbacks, blocks } = search.cuts;
    let cut = -1;
    for (let draws = 0; draws < MOST_DRAWS && !(blocks[cut] > 0); draws++)
      cut = random.below(pushbacks * benches);
    const priority = search.sequence.priority.slice();
    const step = (2 * random.below(2) - 1) * drawBetween(random, LEAST_SHIFT, MOST_SHIFT);
    const count = Math.floor(drawBetween(random, 1, benches));
    const [top, first] = [cut - (cut % benches), cut - random.below(count)];
    search.period = Math.max(0, Math.floor(priority[cut]));
    for (let other = Math.max(top, first); other < Math.min(top + benches, first + count); other++)
      priority[other] += step;
    // The benches above must come no later, or they would hold these back.
    for (let other = Math.max(top, first) - 1; other >= top; other--)
      priority[other] = Math.min(priority[other], priority[other + 1]);
    search.sequence = { ...search.sequence, priority };
    return true;
  },
};

/** Where another limit binds first, the pace has no effect and would drift without end. These bounds stop that. */
const [LEAST_PACE, MOST_PACE] = [0.7, 6];
/** As logarithms: a move changes the pace by anything from 1% to a factor of two. */
const [LEAST_PACE_STEP, MOST_PACE_STEP] = [0.01, 0.7];

/** Mines more ore in some periods and raises their cut-off, or less and lowers it. */
const changePace: Move<SequenceState> = {
  name: "change pace",
  propose(search, random) {
    const [first, end] = drawPeriods(search, random);
    const factor = Math.exp((2 * random.below(2) - 1) * drawBetween(random, LEAST_PACE_STEP, MOST_PACE_STEP));
    const pace = search.sequence.pace.slice();
    for (let period = first; period < end; period++)
      pace[period] = Math.max(LEAST_PACE, Math.min(MOST_PACE, pace[period] * factor));
    search.sequence = { ...search.sequence, pace };
    return search.cuts.model.mainLimit >= 0;
  },
};

/** Changes how many of the best clusters may be stockpiled, in some periods. */
const changeStocking: Move<SequenceState> = {
  name: "change stocking",
  weight: 0.3,
  propose(search, random) {
    const stocked = search.sequence.stocked
      .slice()
      .fill(random.below(search.cuts.model.oreClusters + 1), ...drawPeriods(search, random));
    search.sequence = { ...search.sequence, stocked };
    return true;
  },
};

/** Buys `count` units in a period, and cancels the purchases that would be too close. */
function buy(
  search: SequenceState,
  units: Int32Array,
  index: number,
  period: number,
  count: number,
): boolean {
  const { complex } = search.problem;
  const investment = complex.investments[index];
  if (period < (investment.firstPeriod ?? 0) || period >= complex.periods.length) return false;
  for (const other of complex.periods.keys())
    if (count > 0 && purchasesClash(complex, investment, period, other))
      units[other * complex.investments.length + index] = 0;
  units[period * complex.investments.length + index] =
    count < investment.minUnits ? 0 : Math.min(count, investment.maxUnits);
  search.sequence = { ...search.sequence, units };
  return true;
}

const addPurchase: Move<SequenceState> = {
  name: "add purchase",
  weight: 0.4,
  propose(search, random) {
    const { complex } = search.problem;
    const free = freeInvestments(complex, search.scope);
    if (free.length === 0) return false;
    const [index, [period]] = [free[random.below(free.length)], drawPeriods(search, random)];
    const { minUnits, maxUnits } = complex.investments[index];
    return buy(
      search,
      search.sequence.units.slice(),
      index,
      period,
      Math.floor(drawBetween(random, minUnits, maxUnits + 1)),
    );
  },
};

/** Makes a purchase a period sooner or later, or a unit larger or smaller. */
const adjustPurchase: Move<SequenceState> = {
  name: "adjust purchase",
  weight: 0.6,
  propose(search, random) {
    const { length } = search.problem.complex.investments;
    const units = search.sequence.units.slice();
    const made = [...units.keys()].filter((entry) => units[entry] > 0);
    if (made.length === 0) return false;
    const entry = made[random.below(made.length)];
    const count = units[entry] + random.below(3) - 1;
    units[entry] = 0;
    search.period = Math.floor(entry / length);
    return buy(search, units, entry % length, search.period + random.below(3) - 1, count);
  },
};

export const purchaseMoves: Move<SequenceState>[] = [addPurchase, adjustPurchase];
export const sequenceMoves: Move<SequenceState>[] = [
  shiftBenches,
  changePace,
  changeStocking,
  ...purchaseMoves,
];
