/** Turns a tree of routes into a tree of decisions, with an option and a rule at each fork. */

import { bestThresholds } from "../../core/branching/best-threshold";
import { type Option, purchaseOption } from "../../core/branching/option";
import { agreementOf } from "../../core/branching/rule";
import type { SearchNode } from "../../core/branching/tree";
import { bestOf, sum } from "../../core/math/lists";
import { type Decisions, workingShare } from "../../core/model/decisions";
import { leavesOf } from "../../core/model/tree";
import type { Quantity } from "../../core/plan/plan";
import { breakEvenBetween } from "../drilling/evidence";
import { END, type Route } from "./backward";
import type { FittedTree } from "./fit-tree";
import { closing, finalPit, resuming, suspending, tonnesIn } from "./options";
import type { Prospects } from "./prospects";
import { readable, ruleInWords } from "./quantity";
import { earnedIn, futuresAt, type RouteTree, type Split } from "./reduce";
import { decisionsAlong, isSuspended } from "./routes";

/** Final pits whose tonnes differ by less than this share count as the same. */
const SAME_PIT = 0.02;
const FOLDS = 10;

/** A branch that never works again has closed, so from period `first` on a route loses the idle periods at its end. */
const trimmed = (route: Route, first: number): Route => [
  ...route.slice(
    0,
    Math.max(first, 1 + route.findLastIndex((state) => state !== END && !isSuspended(state))),
  ),
  END,
];

function withLeavesTrimmed(node: RouteTree, first: number): RouteTree {
  const children = node.children.map((child) => withLeavesTrimmed(child, node.fork?.period ?? 0));
  return { ...node, route: children[0]?.route ?? trimmed(node.route, first), children };
}

/** A leaf's decisions, without the purchases from period `first` on that would arrive after it has closed. */
export function decisionsOfLeaf({ job, steps }: Prospects, route: Route, first: number): Decisions {
  const { complex } = job.problem;
  const { investments, periods } = complex;
  const decisions = decisionsAlong(complex, steps.all, route);
  const open = [...periods.keys()].slice(0, route.length - 1);
  for (const bought of open.slice(first))
    for (const [index, investment] of investments.entries())
      if (open.every((period) => workingShare(complex, investment, bought, period) === 0))
        decisions.units[bought * investments.length + index] = 0;
  return decisions;
}

/** What a fork decides, and which of its sides takes that option. Each side has the decisions of its leaves, and a count of futures. */
function optionAt(
  prospects: Prospects,
  node: RouteTree,
  { period, state }: Split,
  sides: Decisions[][],
  counts: number[],
): { option: Option; taker: number } {
  const { problem } = prospects.job;
  const { investments, periods } = problem.complex;
  const moves = node.children.map((child) => leavesOf(child).map(({ route }) => route[period]));
  const closer = moves.findIndex((side) => side.every((next) => next === END));
  if (closer >= 0) return { option: closing(problem), taker: closer };
  const stops = moves.map((side) => side.map((next) => next === END || isSuspended(next)));
  const stopper = stops.findIndex((side, index) => !side.includes(false) && stops[1 - index].includes(false));
  if (stopper >= 0)
    return isSuspended(state) && !stops[1 - stopper].includes(true)
      ? { option: resuming(problem), taker: 1 - stopper }
      : { option: suspending(problem), taker: stopper };
  for (const [index, { branching }] of investments.entries()) {
    const buys = sides.map((side) => side.map(({ units }) => units[period * investments.length + index] > 0));
    const buyer = buys.findIndex((side, at) => !side.includes(false) && !buys[1 - at].includes(true));
    if (branching && buyer >= 0) return { option: purchaseOption(problem, index), taker: buyer };
  }
  // The less likely side is the departure from the plan. A side's pit is the largest that it may come to.
  const taker = Number(counts[0] >= counts[1]);
  const tonnesOf = ({ period: mined }: Decisions): number =>
    tonnesIn(problem, (block) => mined[block] < periods.length);
  const [taken, other] = [taker, 1 - taker].map((side) => bestOf(sides[side], tonnesOf));
  const change = tonnesOf(taken) / tonnesOf(other) - 1;
  const name = change > SAME_PIT ? "larger pit" : change < -SAME_PIT ? "smaller pit" : "new schedule";
  return {
    option: finalPit(
      problem,
      name,
      Uint8Array.from(taken.period, (at) => Number(at < periods.length)),
    ),
    taker,
  };
}

/** A quantity of some steps, as a quantity of the periods in which a route does them. Idle periods mine nothing. */
function alongRoute(quantity: Quantity, route: Route, period: number): Quantity {
  const { forecast } = quantity;
  let step = 0;
  const weights = route
    .slice(0, period)
    .map((state) => (isSuspended(state) ? 0 : (forecast?.weights[step++] ?? 0)));
  return { ...quantity, through: period, ...(forecast && { forecast: { ...forecast, weights } }) };
}

/** How many futures a threshold sends to their better side, when it is fitted without their orebodies. */
function hitsOf(values: number[], gains: number[], orebodies: number[]): number {
  return sum(
    Array.from({ length: FOLDS }, (_, fold) => {
      const isSeen = (_: number, at: number): boolean => orebodies[at] % FOLDS !== fold;
      const [threshold] = bestThresholds(values.filter(isSeen), gains.filter(isSeen), "above", 1).thresholds;
      return values.filter((value, at) => !isSeen(value, at) && value > threshold === gains[at] > 0).length;
    }),
  );
}

export function draftOf(
  prospects: Prospects,
  { tree: fitted, stages, knowledge }: Omit<FittedTree, "reductionCost">,
): SearchNode {
  const { job, all, orebodies, valuesOf } = prospects;
  const tree = withLeavesTrimmed(fitted, 0);
  const reaching = futuresAt(stages, tree, all);
  const convert = (node: RouteTree, first: number): SearchNode => {
    const { fork, route } = node;
    const scenarios = job.training;
    if (!fork) return { scenarios, decisions: decisionsOfLeaf(prospects, route, first), children: [] };
    const { period, state, signal, threshold } = fork;
    const children = node.children.map((child) => convert(child, period));
    const { option, taker } = optionAt(
      prospects,
      node,
      fork,
      children.map((child) => leavesOf(child).map(({ decisions }) => decisions)),
      node.children.map((child) => reaching.get(child)?.length ?? 0),
    );
    const news = prospects.newsAt(period, state, knowledge)[signal];
    const futures = reaching.get(node) ?? [];
    const [above, below] = node.children.map((child) => earnedIn({ stages, valuesOf }, child, futures));
    const gains = futures.map((future) => above[future] - below[future]);
    const readings = futures.map((future) => news.values[future]);
    const test = {
      quantity: alongRoute(news.quantity, route, period),
      threshold: readable(
        news.quantity.samples ? breakEvenBetween(threshold, readings, gains) : threshold,
        news.values,
      ),
      investIf: taker === 0 ? ("above" as const) : ("below" as const),
    };
    const hits = hitsOf(
      readings,
      gains,
      futures.map((future) => orebodies[future]),
    );
    const rule = {
      ...test,
      sentence: ruleInWords(job.source, option.action, period + 1, test),
      ...agreementOf(
        test,
        hits,
        gains.map((gain) => gain > 0),
      ),
    };
    const ordered = taker === 0 ? children : children.toReversed();
    return { scenarios, decisions: ordered[0].decisions, fork: { option, period, rule }, children: ordered };
  };
  return convert(tree, 0);
}
