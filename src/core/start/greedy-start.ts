/**
 * The start seam, and the paper's greedy start. Annealing moves a few blocks at a time, so it cannot change the pace of
 * mining, nor make use of a new truck. The start settles such things: it tries them one by one, and keeps what gains.
 */

import { freeInvestments, type Scope } from "../anneal/scope";
import type { OpenOption } from "../branching/open-branch";
import type { Option } from "../branching/option";
import { copyDecisions, type Decisions, purchasesAreLegal, unitsAtWork } from "../model/decisions";
import type { Problem } from "../model/problem";
import { pause } from "../tasks";
import { keepAtWork } from "./capacity";
import { fillPeriods, type Pace, slicesOf } from "./fill-periods";
import { routesOf } from "./routes";

export interface StartRequest extends Scope {
  /** The plan so far. Its past stays, and so does whatever the scope does not free. */
  decisions: Decisions;
  /** Orders in which the blocks could be mined, and what each block is worth. */
  orders: Int32Array[];
  worth: Float64Array;
  /** All the options, and those whose period may be chosen. */
  options: Option[];
  open: OpenOption[];
  /** The objective of any decisions. */
  objectiveOf(decisions: Decisions): number;
  shouldStop(): boolean;
}

/** Makes a plan for the annealer to start from. */
export type Start = (problem: Problem, request: StartRequest) => Promise<Decisions>;

/** The alternatives to a pace in one respect. */
type Change = (pace: Pace) => Pace[];

/** The values that are tried, from the least that makes sense to the most. */
const ORE_RATIOS = [1, 1.25, 1.6, 2, 3, 5, 100];
const FILLS = [0.85, 0.92, 0.96, 1, 1.05, 1.15];
/** Factors by which the final pit, a period's ore ratio and the fleet are tried smaller and larger. */
const STEPS = {
  pit: [0.5, 0.75, 0.9, 0.96, 1.04, 1.1],
  oreRatio: [0.75, 1.33],
  fleet: [0.5, 0.75, 1, 1.25, 1.5, 2, 3],
};
/** The changes are gone through again, since each alters what the others are worth. */
const PASSES = 3;

/** The first blocks of an order, up to where their total worth is highest, and at least all those that are `kept`. */
export function pitAlong(
  order: Int32Array,
  worth: Float64Array,
  isKept = (_block: number) => false,
): Int32Array {
  let [total, most, end] = [0, 0, 0];
  order.forEach((block, index) => {
    total += worth[block];
    if (total > most || isKept(block)) end = index + 1;
    most = Math.max(most, total);
  });
  return order.subarray(0, end);
}

/** For each investment that does not branch: fleets of other sizes, then a unit more or less in each period. */
function fleetChanges({ complex }: Problem, scope: Scope): Change[] {
  const { investments, periods } = complex;
  const fleets = freeInvestments(complex, scope).filter((index) => !investments[index].branching);
  return fleets.flatMap((index) => {
    const { minUnits, maxUnits } = investments[index];
    const free = [...periods.keys()].slice(Math.max(scope.firstFree, scope.freedom.buyFrom[index]));
    const entryOf = (period: number): number => period * investments.length + index;
    const edited = (pace: Pace, edit: (decisions: Decisions) => unknown): Pace[] => {
      const decisions = copyDecisions(pace.decisions);
      edit(decisions);
      return purchasesAreLegal(complex, decisions, index) ? [{ ...pace, decisions }] : [];
    };
    const resize: Change = (pace) => {
      const most = Math.max(1, ...free.map((period) => unitsAtWork(complex, pace.decisions, index, period)));
      const sizes = new Set(
        [0, most - 1, most + 1, ...STEPS.fleet.map((step) => step * most)].map(Math.round),
      );
      return [...sizes].flatMap((size) =>
        edited(pace, (decisions) => {
          for (const period of free) decisions.units[entryOf(period)] = 0;
          keepAtWork(complex, decisions, index, size, free[0], periods.length);
        }),
      );
    };
    const adjust =
      (period: number): Change =>
      (pace) => {
        const now = pace.decisions.units[entryOf(period)];
        const counts = new Set([0, now - 1, Math.max(minUnits, now + 1)]);
        const allowed = [...counts].filter((n) => n !== now && (n === 0 || (n >= minUnits && n <= maxUnits)));
        const moves = free.filter((other) => now > 0 && Math.abs(other - period) === 1);
        return [
          ...allowed.flatMap((count) => edited(pace, ({ units }) => units.set([count], entryOf(period)))),
          ...moves.flatMap((other) =>
            edited(pace, ({ units }) => ([units[entryOf(period)], units[entryOf(other)]] = [0, now])),
          ),
        ];
      };
    return [resize, ...free.toReversed().map(adjust)];
  });
}

/** Each mode on in all free periods, with the others of its site off, or off in all. */
function modeChanges({ complex: { modes } }: Problem, { firstFree, freedom }: Scope): Change[] {
  return (freedom.modes ? modes : []).map(
    (chosen) => (pace) =>
      [1, 0].map((isOn) => {
        const mode = pace.decisions.mode.map((was, entry) => {
          const other = modes[entry % modes.length];
          return entry < firstFree * modes.length || other.site !== chosen.site
            ? was
            : other === chosen
              ? isOn
              : 0;
        });
        return { ...pace, decisions: { ...pace.decisions, mode } };
      }),
  );
}

export const greedyStart: Start = async (problem, request) => {
  const { decisions, firstFree, open, options, orders, objectiveOf } = request;
  const never = problem.complex.periods.length;
  const periods = [...problem.complex.periods.keys()];
  const routes = routesOf(problem);
  // Filling the periods knows nothing of options, so they are taken again afterwards.
  const planOf = (pace: Pace): Decisions =>
    options.reduce(
      (plan, option) => option.takeIn(plan, option.periodIn(plan) ?? never),
      fillPeriods(problem, routes, firstFree, pace),
    );
  const pits = orders.map((order) => {
    const free = order.filter((block) => decisions.period[block] >= firstFree);
    return slicesOf(
      problem,
      pitAlong(free, request.worth, (block) => decisions.period[block] < never),
    );
  });
  const changes: Change[] = [
    (pace) => ORE_RATIOS.map((ratio) => ({ ...pace, oreRatio: periods.map(() => ratio) })),
    (pace) =>
      pits.map((slices) => ({
        ...pace,
        slices,
        end: Math.round((pace.end / pace.slices.length || 1) * slices.length),
      })),
    (pace) =>
      STEPS.pit.map((step) => ({ ...pace, end: Math.min(pace.slices.length, Math.round(step * pace.end)) })),
    (pace) => FILLS.map((fill) => ({ ...pace, fill })),
    ...fleetChanges(problem, request),
    ...modeChanges(problem, request),
    ...open.map(
      ({ option, from }): Change =>
        (pace) =>
          [...periods.slice(from), never].map((period) => ({
            ...pace,
            decisions: option.takeIn(pace.decisions, period),
          })),
    ),
    ...periods.slice(firstFree).map(
      (period): Change =>
        (pace) =>
          STEPS.oreRatio.map((step) => ({
            ...pace,
            oreRatio: pace.oreRatio.with(period, step * pace.oreRatio[period]),
          })),
    ),
  ];

  let best: Pace = {
    decisions,
    slices: pits[0],
    end: pits[0].length,
    oreRatio: periods.map(() => 1),
    fill: 1,
  };
  let most = objectiveOf(planOf(best));
  for (let pass = 0, before = -Infinity; pass < PASSES && most > before; pass++) {
    before = most;
    for (const change of changes) {
      if (request.shouldStop()) break;
      for (const pace of change(best)) {
        const value = objectiveOf(planOf(pace));
        if (value > most) [best, most] = [pace, value];
      }
      await pause();
    }
  }
  return planOf(best);
};
