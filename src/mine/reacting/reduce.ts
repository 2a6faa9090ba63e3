/** Reduces the best policy to a tree of a few branches, each fork a threshold on one signal. It knows nothing of mines. */

import { bestThresholds } from "../../core/branching/best-threshold";
import { bestOf, mean, sum } from "../../core/math/lists";
import { leavesOf, type Tree } from "../../core/model/tree";
import { type BestPolicy, type Choice, END, type Route, type Stages } from "./backward";

/** The first child is for a signal above the threshold. */
export interface Split {
  period: number;
  state: number;
  signal: number;
  threshold: number;
}

/** A node that forks has the route of one of its leaves. */
export type RouteTree = Tree<{ route: Route }, Split>;

export interface Reduction {
  stages: Stages;
  /** By future: what a whole route earns. It may be more exact than the sum of its rewards. */
  valuesOf(route: Route): Float64Array;
  /** Routes to try for the leaves, besides those that the policy takes. */
  routes: Route[];
  /** The fewest futures on each side of a fork on a signal. */
  fewest(signal: Float64Array): number;
  /** What a fork must add to the mean over all futures. */
  leastGain: number;
  /** By how many standard errors that gain must be above zero. */
  standardErrors: number;
  mostLeaves: number;
  /** Whether a signal foretells what one side of a fork gains over the other, in some futures. Default: it does. */
  foretells?(signal: Float64Array, futures: number[], gains: number[]): boolean;
}

/** While the tree grows, a fork need gain only this share of `leastGain`: it may make room for better ones after it. */
const WHILE_GROWING = 0.05;
/** When there are too many leaves, what a fork must gain is raised by this factor. */
const STRICTER = 1.3;

const totalOver = (values: Float64Array, futures: number[]): number =>
  futures.reduce((total, future) => total + values[future], 0);

const signalOf = (stages: Stages, { period, state, signal }: Split): Float64Array =>
  stages.signals(period, state)[signal];

function sidesOf(stages: Stages, split: Split, futures: number[]): number[][] {
  const values = signalOf(stages, split);
  return [true, false].map((isAbove) =>
    futures.filter((future) => values[future] > split.threshold === isAbove),
  );
}

/** The threshold at which each side's best action is expected to earn most in all. */
function bestCut(
  choices: Choice[],
  values: Float64Array,
  futures: number[],
  fewest: number,
): { threshold: number; total: number } {
  const order = futures.toSorted((a, b) => values[a] - values[b]);
  const totals = choices.map(({ expected }) => totalOver(expected, futures));
  const below = choices.map(() => 0);
  let best = { threshold: 0, total: Number.NEGATIVE_INFINITY };
  for (let rank = 0; rank + fewest < order.length; rank++) {
    for (const [index, { expected }] of choices.entries()) below[index] += expected[order[rank]];
    if (rank + 1 < fewest || values[order[rank]] === values[order[rank + 1]]) continue;
    const total = Math.max(...below) + Math.max(...totals.map((all, index) => all - below[index]));
    if (total > best.total) best = { threshold: values[order[rank]], total };
  }
  return best;
}

/** A large tree that follows the policy as closely as thresholds can. */
function grow(
  given: Reduction,
  policy: BestPolicy,
  start: Route,
  futures: number[],
  leastTotal: number,
): RouteTree {
  const { stages, fewest } = given;
  const route = [...start];
  while (route.at(-1) !== END) {
    const [period, state] = [route.length, route.at(-1) ?? 0];
    const choices = policy.choices(period, state);
    const single = bestOf(choices, ({ expected }) => totalOver(expected, futures));
    const splits = (choices.length > 1 ? stages.signals(period, state) : [])
      .map((values, signal) => ({
        period,
        state,
        signal,
        ...bestCut(choices, values, futures, fewest(values)),
      }))
      .filter((split) => split.total > totalOver(single.expected, futures) + leastTotal);
    if (splits.length > 0) {
      const fork = bestOf(splits, ({ total }) => total);
      const children = sidesOf(stages, fork, futures).map((side) =>
        grow(given, policy, route, side, leastTotal),
      );
      return { route: children[0].route, fork, children };
    }
    route.push(single.next);
  }
  return { route, children: [] };
}

/** What each of some futures earns from a node on. */
export function earnedIn(
  given: Pick<Reduction, "stages" | "valuesOf">,
  node: RouteTree,
  futures: number[],
): Float64Array {
  const earned = new Float64Array(given.stages.futures);
  const visit = ({ fork, children, route }: RouteTree, reaching: number[]): void => {
    if (fork)
      for (const [side, some] of sidesOf(given.stages, fork, reaching).entries()) visit(children[side], some);
    else {
      const values = given.valuesOf(route);
      for (const future of reaching) earned[future] = values[future];
    }
  };
  visit(node, futures);
  return earned;
}

/**
 * Fits a node's threshold to what its branches really earn, and then keeps the best of the fork, either side alone, and
 * a single route. Each leaf is charged `cost`. The first `shared` periods belong to other branches too.
 */
function prune(
  given: Reduction,
  node: RouteTree,
  futures: number[],
  shared: number,
  cost: number,
): RouteTree {
  const { stages, valuesOf, fewest } = given;
  const routes = given.routes.filter(
    (route) =>
      route.slice(0, shared).every((state, period) => state === node.route[period]) && route.length > shared,
  );
  const start = node.route.slice(0, shared);
  const ended = stages.next(shared, start.at(-1) ?? 0).includes(END) ? [[...start, END]] : [];
  const single = bestOf([...ended, node.route, ...routes], (route) => totalOver(valuesOf(route), futures));
  const leaf = { route: single, children: [] };
  if (!node.fork) return leaf;

  const values = signalOf(stages, node.fork);
  const gainsOf = (tree: RouteTree, other: RouteTree): number[] => {
    const [more, less] = [tree, other].map((own) => earnedIn(given, own, futures));
    return futures.map((future) => more[future] - less[future]);
  };
  const known = futures.map((future) => values[future]);
  const [threshold] = bestThresholds(
    known,
    gainsOf(node.children[0], node.children[1]),
    "above",
    fewest(values),
  ).thresholds;
  const fork = { ...node.fork, threshold };
  const children =
    threshold === undefined
      ? node.children
      : sidesOf(stages, fork, futures).map((side, index) =>
          prune({ ...given, routes }, node.children[index], side, fork.period, cost),
        );
  const netOf = (tree: RouteTree): number =>
    totalOver(earnedIn(given, tree, futures), futures) - cost * leavesOf(tree).length;
  const [forked, simpler] = [
    { route: children[0].route, fork, children },
    bestOf([leaf, ...children], netOf),
  ];
  if (
    threshold === undefined ||
    given.foretells?.(values, futures, gainsOf(children[0], children[1])) === false
  )
    return simpler;
  const gains = gainsOf(forked, simpler);
  const centre = mean(gains);
  const error = Math.sqrt(sum(gains.map((gain) => (gain - centre) * (gain - centre))));
  return netOf(forked) > netOf(simpler) && sum(gains) > given.standardErrors * error ? forked : simpler;
}

/** The best tree with one fork between the given routes, by what they really earn. */
function bestSingleFork(
  { stages, routes, valuesOf, fewest }: Reduction,
  futures: number[],
): RouteTree | undefined {
  const starts = new Map(
    routes.flatMap((route) =>
      route.slice(0, -1).map((state, period) => [`${period} ${state}`, { period: period + 1, state }]),
    ),
  );
  const splits = [...starts.values()].flatMap(({ period, state }) => {
    const onward = routes.filter((route) => route[period - 1] === state);
    const choices = onward.map((route) => ({ next: route[period], expected: valuesOf(route) }));
    return (onward.length > 1 ? stages.signals(period, state) : []).map((values, signal) => ({
      fork: { period, state, signal, ...bestCut(choices, values, futures, fewest(values)) },
      onward,
    }));
  });
  // Of forks that earn the same, the latest is taken: its sides do differ when they part.
  const { fork, onward } =
    bestOf(
      splits.toSorted((a, b) => b.fork.period - a.fork.period),
      (split) => split.fork.total,
    ) ?? {};
  if (!fork || !Number.isFinite(fork.total)) return undefined;
  const children = sidesOf(stages, fork, futures).map((side) => ({
    route: bestOf(onward, (route) => totalOver(valuesOf(route), side)),
    children: [],
  }));
  return { route: children[0].route, fork, children };
}

/** Prunes a tree until every fork pays and few enough are left. */
function pruned(given: Reduction, grown: RouteTree, futures: number[]): RouteTree {
  const pooled = { ...given, routes: [...given.routes, ...leavesOf(grown).map(({ route }) => route)] };
  let tree = grown;
  for (
    let cost = given.leastGain * futures.length, before = 0;
    before !== leavesOf(tree).length || before > given.mostLeaves;
  ) {
    before = leavesOf(tree).length;
    tree = prune(pooled, tree, futures, 0, cost);
    if (leavesOf(tree).length > given.mostLeaves) cost *= STRICTER;
  }
  return tree;
}

/**
 * Grows a large tree on some futures, and prunes it. The policy sees tax only roughly, and can miss a fork for that. So where
 * it finds one at most, every single fork is tried too.
 */
export function reducePolicy(given: Reduction, policy: BestPolicy, futures: number[]): RouteTree {
  const least = given.leastGain * futures.length;
  const tree = pruned(given, grow(given, policy, [], futures, WHILE_GROWING * least), futures);
  const single = leavesOf(tree).length <= 2 && bestSingleFork(given, futures);
  return single
    ? bestOf(
        [tree, pruned(given, single, futures)],
        (own) => totalOver(earnedIn(given, own, futures), futures) - least * leavesOf(own).length,
      )
    : tree;
}

/** The futures that reach each node. */
export function futuresAt(stages: Stages, node: RouteTree, futures: number[]): Map<RouteTree, number[]> {
  const below = node.fork
    ? sidesOf(stages, node.fork, futures).flatMap((side, index) => [
        ...futuresAt(stages, node.children[index], side),
      ])
    : [];
  return new Map([[node, futures], ...below]);
}
