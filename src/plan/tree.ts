import type { Case } from "../case/case";
import type { PeriodPlan, Plan, PlanNode } from "../core/branching/plan";
import { type Complex, TIME_TOLERANCE } from "../core/model/complex";
import { blankDecisions, type Decisions } from "../core/model/decisions";
import { type BlockLayout, CellIndex } from "../deposit/block-model";

/** One way through a plan's tree, from the root to a leaf. */
export interface Path {
  name: string;
  nodes: PlanNode[];
  leaf: PlanNode;
  periods: PeriodPlan[];
}

/** "year 4" or "years 1 to 3" where periods are years, else "period 4". Periods count from 1. */
export function nameOfPeriods(complex: Complex, first: number, last = first): string {
  const annual = complex.periods.slice(0, last).every(({ length }) => Math.abs(length - 1) < TIME_TOLERANCE);
  const unit = annual ? "year" : "period";
  return first === last ? `${unit} ${first}` : `${unit}s ${first} to ${last}`;
}

/** One side of a fork, such as "no crusher in year 4". */
export const nameOfTurn = (complex: Complex, investment: string, period: number, invests: boolean): string =>
  `${invests ? "" : "no "}${investment} in ${nameOfPeriods(complex, period)}`;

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

/** The flat form of a path whose names the audit has found to be the case's. */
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

/** Flat decisions, over all the case's blocks, written out period by period. */
export function periodPlansOf(source: Case, decisions: Decisions): PeriodPlan[] {
  const { investments, links, modes, periods, sites } = source.complex;
  const clusters = decisions.destination.length / periods.length;
  const cells = source.mines.map(({ model, firstBlock }) => {
    const [nx, ny] = model.grid.size;
    const byPeriod = periods.map((): number[] => []);
    for (let block = 0; block < model.blockCount; block++)
      byPeriod[decisions.period[firstBlock + block]]?.push(
        model.ix[block] + nx * (model.iy[block] + ny * model.iz[block]),
      );
    return byPeriod;
  });
  return periods.map((_, period) => {
    const entry: PeriodPlan = {
      period: period + 1,
      blocks: Object.fromEntries(source.mines.map(({ name }, mine) => [name, cells[mine][period]])),
      destinations: [...decisions.destination.subarray(period * clusters, (period + 1) * clusters)].map(
        (site) => sites[site].name,
      ),
      reclaim: [],
      streams: [],
      modes: modes.filter((_, mode) => decisions.mode[period * modes.length + mode]).map(({ name }) => name),
      purchases: {},
    };
    links.forEach((link, index) => {
      const [from, to, value] = [
        sites[link.from].name,
        sites[link.to].name,
        decisions.flow[period * links.length + index],
      ];
      if (sites[link.from].kind === "stockpile") entry.reclaim.push({ from, to, level: value });
      else entry.streams.push({ from, to, share: value });
    });
    investments.forEach(({ name }, index) => {
      const units = decisions.units[period * investments.length + index];
      if (units > 0) entry.purchases[name] = units;
    });
    return entry;
  });
}
