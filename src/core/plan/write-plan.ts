import { fitRule } from "../branching/rule";
import type { SearchNode } from "../branching/tree";
import type { Accounts } from "../ledger/ledger";
import type { Decisions } from "../model/decisions";
import { leavesOf } from "../model/tree";
import type { Outline } from "./outline";
import { type PeriodPlan, PLAN_FORMAT_VERSION, type Plan, type PlanNode } from "./plan";

/** Flat decisions, over all the case's blocks, written out period by period. */
export function periodPlansOf(source: Outline, decisions: Decisions): PeriodPlan[] {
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

/**
 * Writes a tree out as a plan, and fits a rule to each fork that has none. `accountsOf` keeps the accounts of the
 * first `count` periods for a scenario, given by its position among the training realizations.
 */
export function writePlan(
  source: Outline,
  root: SearchNode,
  method: string,
  settings: Plan["settings"],
  accountsOf: (decisions: Decisions, scenario: number, count: number) => Accounts,
): Plan {
  const nodeOf = (node: SearchNode, first: number): PlanNode => {
    const { decisions } = leavesOf(node)[0];
    const stretch = {
      realizations: node.scenarios.map((scenario) => source.training[scenario]),
      probability: node.scenarios.length / source.training.length,
      periods: periodPlansOf(source, decisions).slice(first, node.fork?.period),
    };
    if (!node.fork) return { ...stretch, children: [] };
    const { option, period } = node.fork;
    const known = (): Accounts[] => node.scenarios.map((scenario) => accountsOf(decisions, scenario, period));
    const votes = node.scenarios.map((scenario) => node.children[0].scenarios.includes(scenario));
    const rule = node.fork.rule ?? fitRule(source, option.action, period + 1, known(), votes);
    return {
      ...stretch,
      fork: { investment: option.name, period: period + 1, rule },
      children: node.children.map((child) => nodeOf(child, period)),
    };
  };
  return {
    formatVersion: PLAN_FORMAT_VERSION,
    caseName: source.spec.name,
    method,
    baseCase: root.decisions.baseCase,
    settings,
    fingerprint: source.fingerprint,
    grids: Object.fromEntries(source.mines.map(({ name, model }) => [name, model.grid])),
    clusters: source.clusters,
    root: nodeOf(root, 0),
  };
}
