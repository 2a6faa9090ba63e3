/** Fits the rule by which each period's cut-off follows the price. */

import { utilityAround } from "../../case/risk";
import { scopeOfChoices } from "../../core/anneal/scope";
import { bestThresholds } from "../../core/branching/best-threshold";
import { type SearchNode, withDecisions } from "../../core/branching/tree";
import { bestOf, mean } from "../../core/math/lists";
import { type Decisions, miningLife } from "../../core/model/decisions";
import { leavesOf } from "../../core/model/tree";
import { portionOf, type Stage, type TaskControl } from "../../core/tasks";
import type { FullProblem, FullSearch } from "../../engine/problem/problem";
import { searchOf } from "../../engine/search/full-search";
import { bandsAt, type Routing, routingOf } from "./cut-off-rule";
import type { CutOffRule, PriceRange } from "./format";
import type { News } from "./news";
import type { Prospects } from "./prospects";
import { readable } from "./quantity";
import { isLattice } from "./regression";
import { leafFor, valuedTree } from "./valuer";

/** The shares of the futures at which their last known price is cut into bands. The cut-off matters most at the extremes. */
const QUANTILES = [0.04, 0.15, 0.35, 0.65, 0.85, 0.96];
/** A band holds this many futures, unless the price takes only a few values. */
const FEWEST = 5;
const MOST_PASSES = 3;
/** The futures in which the bands are tried in the ledger. */
const MOST_TRIED = 800;

type Band = PriceRange & Routing;

/** Changes one destination or reclaim level at a time, in some periods, for as long as that gains more than `least`. */
function descend(search: FullSearch, periods: number[], least: number): void {
  const { clusters, complex } = search.problem;
  const { focus } = search;
  const keepIfBetter = (): boolean => {
    const isBetter = search.gain() > least;
    if (isBetter) search.commit();
    else search.discard();
    return isBetter;
  };
  for (
    let pass = 0, before = Number.NEGATIVE_INFINITY;
    pass < MOST_PASSES && search.objective > before;
    pass++
  ) {
    before = search.objective;
    for (const period of periods) {
      for (const [cluster, { destinations }] of clusters.entries())
        for (const site of destinations) {
          if (site === focus.decisions.destination[period * clusters.length + cluster]) continue;
          search.change(period, (branch) => branch.setDestination(period, cluster, site));
          keepIfBetter();
        }
      for (const [link, { from, to }] of complex.links.entries()) {
        const { capacity } = complex.sites[to];
        for (const level of complex.sites[from].kind === "stockpile" && capacity >= 0
          ? [0, focus.limit(period, capacity)]
          : []) {
          focus.setFlow(period, link, Math.max(0, level));
          keepIfBetter();
        }
      }
    }
  }
}

interface RoutingInput {
  decisions: Decisions;
  scenarios: number[];
  periods: number[];
  /** One path of prices for each band. */
  paths: number[][][];
  least: number;
}

/** For each path of prices, the routing of each period. */
export async function routingTask(
  whole: FullProblem,
  input: RoutingInput,
  { shouldStop }: TaskControl,
): Promise<{ routings: Routing[][] }> {
  const { scenarios, periods, paths, least } = input;
  const scope = scopeOfChoices(whole.complex, "base case");
  const start: Decisions = { ...input.decisions, design: undefined };
  const routings = paths.map((prices) => {
    const problem = { ...whole, scenarios: whole.scenarios.map((scenario) => ({ ...scenario, prices })) };
    const search = searchOf(problem, { ...scope, leaves: [{ scenarios, decisions: start }] });
    if (!shouldStop()) descend(search, periods, least);
    const [decisions] = search.decisions();
    return periods.map((period) => routingOf(whole.complex, decisions, period));
  });
  return { routings };
}

/** Some futures in bands of their last known price, from the lowest. */
function bandsOf(values: Float64Array, futures: number[]): (PriceRange & { futures: number[] })[] {
  const sorted = futures.map((future) => values[future]).sort((a, b) => a - b);
  const levels = [...new Set(sorted)];
  const hasLevels = isLattice(sorted);
  const counts: number[] = [];
  for (const level of hasLevels
    ? levels
    : QUANTILES.map((share) => sorted[Math.floor(share * sorted.length)])) {
    const count = sorted.lastIndexOf(level) + 1;
    if (Math.min(count - (counts.at(-1) ?? 0), sorted.length - count) >= (hasLevels ? 1 : FEWEST))
      counts.push(count);
  }
  const edges = counts
    .flatMap((count) => bestThresholds(sorted.slice(count - 1, count + 1), [0, 0], "above", 1).thresholds)
    .map((edge) => readable(edge, sorted));
  return [...edges, null].map((upTo, band) => {
    const above = edges[band - 1] ?? null;
    return {
      above,
      upTo,
      futures: futures.filter(
        (future) =>
          values[future] > (above ?? Number.NEGATIVE_INFINITY) &&
          values[future] <= (upTo ?? Number.POSITIVE_INFINITY),
      ),
    };
  });
}

const isSame = (a: Routing, b: Routing): boolean =>
  a.destination.join() === b.destination.join() && a.flow.join() === b.flow.join();

/** The same bands, with neighbours that are alike joined. */
function merged(bands: Band[]): Band[] {
  const joined: Band[] = [];
  for (const band of bands) {
    const last = joined.at(-1);
    if (last && last.upTo === band.above && isSame(last, band)) last.upTo = band.upTo;
    else joined.push({ ...band });
  }
  return joined;
}

/**
 * A path whose periods from `first` on have cut-offs for the futures that reach them, given by period in `reaching`.
 * A band's prices are the mean of those that follow it, since the price of the period itself is not yet known.
 */
async function withCutOffRules(
  prospects: Prospects,
  given: Decisions,
  first: number,
  reaching: number[][],
  least: number,
  stage: Stage,
): Promise<Decisions> {
  const { job, prices: news } = prospects;
  const { complex } = job.problem;
  const periods = [...complex.periods.keys()]
    .slice(first, miningLife(complex, given.period))
    .filter((period) => news[period] && given.period.includes(period));
  if (periods.length === 0) return given;
  const bands = reaching.map((some, period) =>
    news[period] ? bandsOf(news[period].values, some) : [{ above: null, upTo: null, futures: some }],
  );
  const pathOf = (pick: (period: number) => number[]): number[][] =>
    complex.periods.map((_, period) => prospects.meanPricesIn(period, pick(period)));
  const count = Math.max(...periods.map((period) => bands[period].length));
  // A period with fewer bands than the most uses some of them for several paths.
  const bandAt = (period: number, level: number): number =>
    Math.round((level * (bands[period].length - 1)) / Math.max(1, count - 1));
  const levels = Array.from({ length: count }, (_, level) => level);
  const paths = levels.map((level) => pathOf((period) => bands[period][bandAt(period, level)].futures));
  const { routings } = await job.run(
    routingTask,
    { decisions: given, scenarios: job.training, periods, paths, least },
    stage,
  );
  const byPrice = complex.periods.map((_, period) => {
    const index = periods.indexOf(period);
    if (index < 0) return undefined;
    const routed = bands[period].map(({ above, upTo }, band) => ({
      above,
      upTo,
      ...routings[levels.findIndex((level) => bandAt(period, level) === band)][index],
    }));
    return {
      quantity: (news[period] as News).quantity,
      bands: routed.filter((band) => !isSame(band, routingOf(complex, given, period))),
    };
  });
  return { ...given, byPrice };
}

/**
 * A band was fitted as if its price would last, and on one branch alone. These are the bands that gain in the ledger,
 * over all the futures that come to them. They are tried period by period, each with the earlier ones that gained.
 */
function bandsThatPay({ job, futures }: Prospects, root: SearchNode, least: number): Set<Band> {
  const { complex } = job.problem;
  const valued = valuedTree(job, root);
  const cases = futures.slice(0, MOST_TRIED).map((future) => {
    const { path } = leafFor(valued, future);
    const used = complex.periods.map(() => -1);
    return {
      future,
      path,
      used,
      called: bandsAt(complex, path.decisions, future.prices),
      objective: path.worth(future, used).objective,
    };
  });
  const utility = utilityAround(
    job.risk,
    cases.map(({ objective }) => objective),
  );
  const paying = new Set<Band>();
  for (const period of complex.periods.keys()) {
    const bandOf = ({ path, called }: (typeof cases)[number]) =>
      path.decisions.byPrice?.[period]?.bands[called[period]];
    for (const band of new Set(cases.flatMap((one) => bandOf(one) ?? []))) {
      const inBand = cases.filter((one) => bandOf(one) === band);
      const tried = inBand.map(
        ({ future, path, used, called }) => path.worth(future, used.with(period, called[period])).objective,
      );
      if (mean(tried.map((objective, at) => utility(objective) - utility(inBand[at].objective))) <= least)
        continue;
      paying.add(band);
      for (const [at, one] of inBand.entries())
        [one.objective, one.used[period]] = [tried[at], one.called[period]];
    }
  }
  return paying;
}

/** The same tree with a rule for the cut-off in every period that gains by one. Null if none does. */
export async function treeWithCutOffRules(
  prospects: Prospects,
  root: SearchNode,
  least: number,
  stage: Stage,
): Promise<SearchNode | null> {
  const { job, all, futures, prices } = prospects;
  const { periods } = job.problem.complex;
  if (!prices.some(Boolean)) return null;
  const [valued, leaves] = [valuedTree(job, root), leavesOf(root)];
  const taken = futures.map((future) => leaves[leavesOf(valued).indexOf(leafFor(valued, future))]);
  const futuresIn = (node: SearchNode): number[] => {
    const below = new Set(leavesOf(node));
    return all.filter((future) => below.has(taken[future]));
  };
  // Shared periods are fitted with the likelier side, and copied to the other.
  const ruled = async (node: SearchNode, first: number, earlier: number[][]): Promise<Decisions[]> => {
    const here = futuresIn(node);
    const reaching = periods.map((_, period) => earlier[period] ?? here).slice(0, node.fork?.period);
    if (!node.fork)
      return [
        here.length > 0
          ? await withCutOffRules(
              prospects,
              node.decisions,
              first,
              reaching,
              least,
              portionOf(stage, 1 / leaves.length),
            )
          : node.decisions,
      ];
    const { period: fork } = node.fork;
    const likelier = bestOf([0, 1], (side) => futuresIn(node.children[side]).length);
    const sides = await Promise.all(
      node.children.map((child, side) => ruled(child, side === likelier ? first : fork, reaching)),
    );
    const [shared] = sides[likelier];
    return sides.flat().map((own) => ({
      ...own,
      byPrice: periods.map((_, period) => (period < fork ? shared : own).byPrice?.[period]),
    }));
  };
  const paths = await ruled(root, 0, []);
  const paying = bandsThatPay(prospects, withDecisions(root, paths), least);
  const ruleOf = (rule?: CutOffRule<Routing>): CutOffRule<Routing> | undefined => {
    const bands = merged(rule?.bands.filter((band) => paying.has(band)) ?? []);
    return rule && bands.length > 0 ? { ...rule, bands } : undefined;
  };
  return paying.size > 0
    ? withDecisions(
        root,
        paths.map((path) => ({ ...path, byPrice: path.byPrice?.map(ruleOf) })),
      )
    : null;
}
