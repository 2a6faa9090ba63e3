/** Reads a plan's tree: its paths, and each path as arrays of decisions. */

import type { Case } from "../case/case";
import type { Complex } from "../core/model/complex";
import { blankDecisions, type Decisions } from "../core/model/decisions";
import type { PeriodPlan, Plan, PlanNode } from "../core/plan/plan";
import { nameOfTurn } from "../core/plan/sentence";
import { type BlockLayout, CellIndex } from "../deposit/block-model";

/** One way through a plan's tree, from the root to a leaf. */
export interface Path {
  name: string;
  nodes: PlanNode[];
  leaf: PlanNode;
  periods: PeriodPlan[];
}

/** The paths of a plan, the investing side of each fork first. */
export function pathsOf(complex: Complex, plan: Plan): Path[] {
  const walk = (nodes: PlanNode[], turns: string[]): Path[] => {
    const leaf = nodes[nodes.length - 1];
    if (leaf.children.length === 0)
      return [
        { name: turns.join(", ") || "all", nodes, leaf, periods: nodes.flatMap((node) => node.periods) },
      ];
    const { investment = "", period = 0 } = leaf.fork ?? {};
    return leaf.children.flatMap((child, side) =>
      walk([...nodes, child], [...turns, nameOfTurn(complex, investment, period, side === 0)]),
    );
  };
  return walk([plan.root], []);
}

export const clusterCount = (plan: Pick<Plan, "clusters">): number =>
  plan.clusters.reduce((sum, { centroids }) => sum + centroids.length, 0);

/** Returns a function from a plan's cell number to the block in it, or -1. */
export function blockFinder(layout: BlockLayout): (cell: number) => number {
  const index = new CellIndex(layout);
  const [nx, ny] = layout.grid.size;
  return (cell) => index.blockAt(cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / (nx * ny)));
}

/** A path as arrays of decisions. Its names must have passed `structuralViolations`. */
export function decisionsOf(source: Case, plan: Plan, periods: PeriodPlan[]): Decisions {
  const { investments, links, modes, sites } = source.complex;
  const clusters = clusterCount(plan);
  const decisions = blankDecisions(source.complex, source.blockCount, clusters, plan.baseCase);
  const siteOf = (name: string): number => sites.findIndex((site) => site.name === name);
  for (const { name, model, firstBlock } of source.mines) {
    const blockIn = blockFinder(model);
    for (const [period, { blocks }] of periods.entries())
      for (const cell of Object.hasOwn(blocks, name) ? blocks[name] : []) {
        const block = firstBlock + blockIn(cell);
        decisions.period[block] = Math.min(period, decisions.period[block]);
      }
  }
  periods.forEach((entry, period) => {
    decisions.destination.set(entry.destinations.map(siteOf), period * clusters);
    for (const arc of [...entry.reclaim, ...entry.streams]) {
      const link = links.findIndex(({ from, to }) => from === siteOf(arc.from) && to === siteOf(arc.to));
      decisions.flow[period * links.length + link] = "level" in arc ? arc.level : arc.share;
    }
    for (const name of entry.modes)
      decisions.mode[period * modes.length + modes.findIndex((mode) => mode.name === name)] = 1;
    for (const [name, units] of Object.entries(entry.purchases))
      decisions.units[
        period * investments.length + investments.findIndex((investment) => investment.name === name)
      ] = units;
  });
  return decisions;
}
