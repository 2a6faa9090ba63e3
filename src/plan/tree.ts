/** Reads a plan's tree: its paths, and each path as arrays of decisions. */

import type { Case } from "../case/case";
import type { Complex } from "../core/model/complex";
import { blankDecisions, type Decisions } from "../core/model/decisions";
import { nodesOf } from "../core/model/tree";
import type { PeriodPlan, Plan, PlanNode } from "../core/plan/plan";
import { nameOfTurn } from "../core/plan/sentence";
import { blockFinder } from "../deposit/block-model";
import { type Routing, setRouting } from "../mine/reacting/cut-off-rule";

/** One way through a plan's tree, from the root to a leaf. */
export interface Path {
  name: string;
  nodes: PlanNode[];
  leaf: PlanNode;
  periods: PeriodPlan[];
}

/**
 * The name of the branch that some nodes lead to. Where a plan forks on more than purchases, most of its turns are
 * options passed over, so only those taken are named.
 */
export function nameOfBranch(complex: Complex, plan: Plan, nodes: PlanNode[]): string {
  const isBrief = nodesOf(plan.root).some(({ fork }) => fork?.option);
  const turns = nodes.slice(0, -1).flatMap(({ fork, children }, depth) => {
    const { investment = "", period = 0 } = fork ?? {};
    const takes = children[0] === nodes[depth + 1];
    const passedOver = nodes
      .slice(0, depth)
      .filter(
        (node, at) =>
          node.fork?.investment === investment &&
          node.fork.period === period &&
          node.children[0] !== nodes[at + 1],
      );
    const name = nameOfTurn(complex, investment, period, takes);
    if (!isBrief) return name;
    return takes ? name + (passedOver.length > 0 ? ` (${passedOver.length + 1})` : "") : [];
  });
  return turns.join(", ") || (nodes.length > 1 ? "no change" : "all");
}

/** The paths of a plan, the investing side of each fork first. */
export function pathsOf(complex: Complex, plan: Plan): Path[] {
  const walk = (nodes: PlanNode[]): Path[] => {
    const leaf = nodes[nodes.length - 1];
    if (leaf.children.length > 0) return leaf.children.flatMap((child) => walk([...nodes, child]));
    return [
      {
        name: nameOfBranch(complex, plan, nodes),
        nodes,
        leaf,
        periods: nodes.flatMap((node) => node.periods),
      },
    ];
  };
  return walk([plan.root]);
}

/** The periods, from 0, in which a path's forks have it closed or suspended. */
export function stoppedPeriods({ nodes, periods }: Path): number[] {
  return nodes.flatMap(({ fork, children }, depth) => {
    const takes = children[0] === nodes[depth + 1];
    if (fork?.option === "close" && takes) return [...periods.keys()].slice(fork.period - 1);
    return fork?.option === (takes ? "suspend" : "resume") ? [fork.period - 1] : [];
  });
}

export const clusterCount = (plan: Pick<Plan, "clusters">): number =>
  plan.clusters.reduce((sum, { centroids }) => sum + centroids.length, 0);

/** How many of an investment or a campaign a period buys. */
export const unitsBought = ({ purchases }: Pick<PeriodPlan, "purchases">, name: string): number =>
  Object.hasOwn(purchases, name) ? purchases[name] : 0;

/** The cells that a period takes from a mine. */
export const cellsOf = ({ blocks }: Pick<PeriodPlan, "blocks">, mine: string): number[] =>
  Object.hasOwn(blocks, mine) ? blocks[mine] : [];

/** A path as arrays of decisions. Its names must have passed `structuralViolations`. */
export function decisionsOf(source: Case, plan: Plan, periods: PeriodPlan[]): Decisions {
  const { campaigns, investments, links, modes, sites } = source.complex;
  const clusters = clusterCount(plan);
  const decisions = blankDecisions(source.complex, source.blockCount, clusters, plan.baseCase);
  const siteOf = (name: string): number => sites.findIndex((site) => site.name === name);
  for (const { name, model, firstBlock } of source.mines) {
    const blockIn = blockFinder(model);
    for (const [period, entry] of periods.entries())
      for (const cell of cellsOf(entry, name)) {
        const block = firstBlock + blockIn(cell);
        decisions.period[block] = Math.min(period, decisions.period[block]);
      }
  }
  const routingOf = ({
    destinations,
    reclaim,
    streams,
  }: Pick<PeriodPlan, "destinations" | "reclaim" | "streams">): Routing => {
    const flow = new Float64Array(links.length);
    for (const arc of [...reclaim, ...streams]) {
      const link = links.findIndex(({ from, to }) => from === siteOf(arc.from) && to === siteOf(arc.to));
      flow[link] = "level" in arc ? arc.level : arc.share;
    }
    return { destination: Uint8Array.from(destinations, siteOf), flow };
  };
  if (periods.some(({ byPrice }) => byPrice))
    decisions.byPrice = periods.map(
      ({ byPrice, streams }) =>
        byPrice && {
          ...byPrice,
          bands: byPrice.bands.map(({ above, upTo, ...band }) => ({
            above,
            upTo,
            ...routingOf({ ...band, streams }),
          })),
        },
    );
  if (periods.some(({ leastStock }) => leastStock))
    decisions.leastStock = periods.map(({ leastStock = 0 }) => leastStock);
  periods.forEach((entry, period) => {
    setRouting(decisions, period, routingOf(entry));
    for (const name of entry.modes)
      decisions.mode[period * modes.length + modes.findIndex((mode) => mode.name === name)] = 1;
    decisions.units.set(
      investments.map(({ name }) => unitsBought(entry, name)),
      period * investments.length,
    );
  });
  if (campaigns)
    decisions.drilled = periods.map((entry) => campaigns.map(({ name }) => unitsBought(entry, name)));
  return decisions;
}

/** A period's own decisions, and those in each band of its cut-off rule. */
export const underEachBand = (entry: PeriodPlan): PeriodPlan[] => [
  entry,
  ...(entry.byPrice?.bands.map(({ destinations, reclaim }) => ({ ...entry, destinations, reclaim })) ?? []),
];
