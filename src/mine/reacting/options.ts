/** The options beyond purchases, as the core's seam asks for them: closing, suspending, resuming and another pit. */

import { buying, type Option, purchaseOption } from "../../core/branching/option";
import { sum } from "../../core/math/lists";
import { type Complex, TONNES } from "../../core/model/complex";
import { copyDecisions, type Decisions, miningLife } from "../../core/model/decisions";
import type { Problem } from "../../core/model/problem";
import type { Fork } from "../../core/plan/plan";
import { fillToCapacity } from "../../core/start/capacity";
import { orderOfSchedule } from "../../engine/lp/chain";
import { fillPeriods } from "../../engine/pit/extraction-order";
import type { FullProblem } from "../../engine/problem/problem";
import { routingOf, setRouting } from "./cut-off-rule";
import type { OptionKind } from "./format";

declare module "../../core/branching/option" {
  interface Option {
    /** Absent for a purchase. */
    kind?: OptionKind;
  }
}

declare module "../../core/model/decisions" {
  interface Decisions {
    /** The periods in which a fork has stopped the mine, so that no search may put work in them. */
    stopped?: number[];
  }
}

export function reclaimNothing({ links, sites }: Complex, decisions: Decisions, period: number): void {
  for (const [link, { from }] of links.entries())
    if (sites[from].kind === "stockpile") decisions.flow[period * links.length + link] = 0;
}

/** Reclaims nothing in a period, runs no mode, and buys nothing. */
function standStill(complex: Complex, decisions: Decisions, period: number): void {
  const { investments, modes } = complex;
  reclaimNothing(complex, decisions, period);
  decisions.mode.fill(0, period * modes.length, (period + 1) * modes.length);
  decisions.units.fill(0, period * investments.length, (period + 1) * investments.length);
}

/** By period: whether some decisions mine anything. */
function workOf({ periods }: Complex, { period }: Decisions): boolean[] {
  const works = periods.map(() => false);
  for (const at of period) if (at < periods.length) works[at] = true;
  return works;
}

const orNever = (period: number): number | null => (period < 0 ? null : period);

/** Nothing is done from the start of the period on. */
export const closing = ({ complex }: Pick<Problem, "complex">): Option => ({
  kind: "close",
  name: "closing",
  action: "close",
  periodIn: ({ period }) =>
    miningLife(complex, period) < complex.periods.length ? miningLife(complex, period) : null,
  takeIn(given, first) {
    const [decisions, never] = [copyDecisions(given), complex.periods.length];
    decisions.period = given.period.map((period) => (period < first ? period : never));
    for (let period = first; period < never; period++) standStill(complex, decisions, period);
    return decisions;
  },
});

/** Nothing is done in the period, and all that was to come is done a period later. */
export const suspending = ({ complex }: Pick<Problem, "complex">): Option => ({
  kind: "suspend",
  name: "suspension",
  action: "suspend",
  periodIn: (decisions) =>
    orNever(workOf(complex, decisions).slice(0, miningLife(complex, decisions.period)).indexOf(false)),
  takeIn(given, idle) {
    const [decisions, never] = [copyDecisions(given), complex.periods.length];
    if (idle >= never) return decisions;
    decisions.period = given.period.map((period) => (period < idle ? period : Math.min(never, period + 1)));
    for (const table of [decisions.destination, decisions.flow, decisions.mode, decisions.units]) {
      const width = table.length / never;
      table.copyWithin((idle + 1) * width, idle * width);
    }
    standStill(complex, decisions, idle);
    return decisions;
  },
});

/** The first suspension lasts until the period. It can only be made longer. */
export function resuming(problem: Pick<Problem, "complex">): Option {
  const suspension = suspending(problem);
  const periodIn = (decisions: Decisions): number | null => {
    const idle = suspension.periodIn(decisions);
    return idle === null ? null : workOf(problem.complex, decisions).indexOf(true, idle);
  };
  return {
    kind: "resume",
    name: "restart",
    action: "resume",
    periodIn,
    takeIn(given, period) {
      let decisions = given;
      for (let idle = periodIn(given) ?? period; idle < period; idle++)
        decisions = suspension.takeIn(decisions, idle);
      return decisions;
    },
  };
}

const PIT_WORDS = {
  "larger pit": { kind: "pushback", action: "go on to a larger pit" },
  "smaller pit": { kind: "pushback", action: "keep to a smaller pit" },
  "new schedule": { kind: "schedule", action: "change to another schedule" },
} as const;
export type PitChange = keyof typeof PIT_WORDS;

export const tonnesIn = ({ scenarios }: Problem, isIn: (block: number) => boolean): number =>
  scenarios[0].amounts[TONNES].reduce((total, tonnes, block) => (isIn(block) ? total + tonnes : total), 0);

/**
 * From the period on, the final pit is the blocks marked in `inside`. Those that it adds are spread evenly from then
 * until their ore is needed, or over a `share` of that time. The result is legal, but only a start for retiming.
 */
export const finalPit = (problem: FullProblem, name: PitChange, inside: Uint8Array, share = 1): Option => ({
  name,
  ...PIT_WORDS[name],
  periodIn({ period }) {
    const never = problem.complex.periods.length;
    if (period.some((at, block) => inside[block] && at === never)) return null;
    return miningLife(
      problem.complex,
      period.map((at, block) => (inside[block] ? never : at)),
    );
  },
  takeIn(given, first) {
    const { complex, rules, scenarios } = problem;
    const [decisions, never] = [copyDecisions(given), complex.periods.length];
    const life = miningLife(complex, given.period);
    const dug = rules.underDesign(problem, given);
    const order = [...orderOfSchedule(dug, given.period)];
    const added = order.filter((block) => inside[block] && given.period[block] === never);
    const tonnes = scenarios[0].amounts[TONNES];
    const [old, extra] = [
      tonnesIn(problem, (block) => given.period[block] < never),
      sum(added.map((block) => tonnes[block])),
    ];
    const end = old > 0 ? Math.min(never, Math.max(life, first) + Math.ceil((life * extra) / old)) : never;
    const wanted = given.period.map((period, block) => (period < first || inside[block] ? period : never));
    for (const [rank, block] of added.entries())
      wanted[block] = first + Math.floor((share * rank * (end - first)) / added.length);
    decisions.period = fillPeriods(
      dug.predecessors,
      Int32Array.from(order),
      never,
      (block, period) => period >= wanted[block],
    );
    for (let period = Math.max(life, first); life > 0 && period < end; period++)
      setRouting(decisions, period, routingOf(complex, given, life - 1));
    if (added.length > 0) fillToCapacity(problem, decisions, Math.max(life, first));
    return rules.withinDigLimits(problem, decisions, first);
  },
});

const changeOf = ({ option, investment }: Fork): PitChange =>
  option === "schedule" ? "new schedule" : investment === "smaller pit" ? investment : "larger pit";

/** What the first branch of a saved fork does, for its rule's sentence. */
export function actionOfFork(fork: Fork): string {
  const { option, investment } = fork;
  if (!option) return buying(investment);
  return option === "pushback" || option === "schedule" ? PIT_WORDS[changeOf(fork)].action : option;
}

/** The option of a saved fork, given the decisions of a branch that takes it. */
export function optionOfFork(problem: FullProblem, fork: Fork, taken: Decisions): Option {
  const { option, investment } = fork;
  const { investments, periods } = problem.complex;
  if (!option)
    return purchaseOption(
      problem,
      investments.findIndex(({ name }) => name === investment),
    );
  if (option === "close" || option === "suspend" || option === "resume")
    return {
      ...{ close: closing, suspend: suspending, resume: resuming }[option](problem),
      name: investment,
    };
  return {
    ...finalPit(
      problem,
      changeOf(fork),
      Uint8Array.from(taken.period, (at) => Number(at < periods.length)),
    ),
    name: investment,
  };
}
