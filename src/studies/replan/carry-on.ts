/** What is left of a plan after some periods, as a plan of the case that remains. */

import type { Case, Mine } from "../../case/case";
import { sum } from "../../core/math/lists";
import { listOf } from "../../core/model/adjacency";
import type { Fork, PeriodPlan, Plan, PlanNode, Quantity, Rule } from "../../core/plan/plan";
import { blockFinder, cellOf } from "../../deposit/block-model";
import { versionOf } from "../../mine/reacting/format";
import { actionOfFork } from "../../mine/reacting/options";
import { ruleInWords } from "../../mine/reacting/quantity";
import { sentByRule } from "../../plan/by-rule";
import { cellsOf } from "../../plan/tree";
import { type History, isDecided, meanSlot } from "./history";

/** A rule whose periods count from the new start. What it added up in the past becomes a constant. */
function ruleLeft(rest: Case, history: History, rule: Rule): Rule {
  const { quantity: given } = rule;
  if (!given) return rule;
  const { count, source } = history;
  const quantity: Quantity = { ...given, through: Math.max(1, given.through - count) };
  if (given.samples) {
    const blockIn = blockFinder(rest.mines.filter(({ name }) => name === given.location)[0].model);
    const cells = given.samples.cells.filter((cell) => blockIn(cell) >= 0);
    return { ...rule, quantity: { ...quantity, samples: { ...given.samples, cells } } };
  }
  const site = source.complex.sites.findIndex(({ name }) => name === given.location);
  const slot = source.complex.sites[site].slotNames.indexOf(given.attribute);
  const pastTotal = (weights: number[] = []): number =>
    sum(
      Array.from(
        { length: count },
        (_, period) => (weights[period] ?? 1) * meanSlot(history, period, site, slot),
      ),
    );
  if (given.forecast) {
    const { intercept, weights } = given.forecast;
    quantity.forecast = { intercept: intercept + pastTotal(weights), weights: weights.slice(count) };
  }
  return { ...rule, quantity, threshold: rule.threshold - (given.kind === "total" ? pastTotal() : 0) };
}

function forkLeft(rest: Case, history: History, fork: Fork): Fork {
  const [period, rule] = [fork.period - history.count, ruleLeft(rest, history, fork.rule)];
  return {
    ...fork,
    period,
    rule: { ...rule, sentence: ruleInWords(rest, actionOfFork(fork), period, rule) },
  };
}

/** A cut-off rule that reads a price of the past is dropped, since the case that remains has none. */
function periodLeft({ byPrice, ...entry }: PeriodPlan, count: number): PeriodPlan {
  const through = (byPrice?.quantity.through ?? 0) - count;
  return {
    ...entry,
    period: entry.period - count,
    ...(byPrice && through > 0 && { byPrice: { ...byPrice, quantity: { ...byPrice.quantity, through } } }),
  };
}

/** The tree without its past, and without the forks that are decided. */
function treeLeft(rest: Case, history: History, node: PlanNode, before: PeriodPlan[] = []): PlanNode {
  const { branch, count } = history;
  const { fork, children } = node;
  const all = [...before, ...node.periods];
  if (fork && isDecided(fork, count, branch.periods)) {
    const likelier = children[Number(children[1].probability > children[0].probability)];
    return treeLeft(rest, history, children.find((child) => branch.nodes.includes(child)) ?? likelier, all);
  }
  return {
    realizations: rest.training,
    probability: 1,
    periods: all.filter(({ period }) => period > count).map((entry) => periodLeft(entry, count)),
    ...(fork && { fork: forkLeft(rest, history, fork) }),
    children: children.map((child) => treeLeft(rest, history, child)),
  };
}

/**
 * Fits one mine's blocks to the ground as it stands. Those that are gone are dropped. `late` cells go first, and any
 * other block goes no later than those under it. `isMined` is for the periods before this node.
 */
function onGround(rest: Case, mine: Mine, node: PlanNode, late: number[], isMined: Uint8Array): PlanNode {
  const { model, name } = mine;
  const [blockIn, above] = [blockFinder(model), rest.predecessors(rest.mines.indexOf(mine))];
  const periods = node.periods.map((entry, index) => {
    const [wanted, dug] = [
      [...(index === 0 ? late : []), ...cellsOf(entry, name)].map(blockIn),
      [] as number[],
    ];
    for (const block of wanted) {
      if (block < 0 || isMined[block]) continue;
      isMined[block] = 1;
      dug.push(cellOf(model, block));
      wanted.push(...listOf(above, block).filter((other) => !isMined[other]));
    }
    return { ...entry, blocks: { ...entry.blocks, [name]: dug.sort((a, b) => a - b) } };
  });
  const children = node.children.map((child) =>
    onGround(rest, mine, child, periods.length > 0 ? [] : late, isMined.slice()),
  );
  return { ...node, periods, children };
}

/** A mine's panels, less what is gone. Pushbacks that the case gives are counted anew, and others keep their numbers. */
function pushbacksLeft(rest: Case, mine: Mine, pushbacks: number[][][]): number[][][] {
  const blockIn = blockFinder(mine.model);
  const left = pushbacks.map((panels) =>
    panels.map((cells) => cells.filter((cell) => blockIn(cell) >= 0)).filter(({ length }) => length > 0),
  );
  const { pushback, pushbackNumbers } = rest.ground(rest.mines.indexOf(mine));
  return (
    pushbackNumbers?.map((_, rank) => left.flat().filter(([cell]) => pushback?.[blockIn(cell)] === rank)) ??
    left
  );
}

/** A plan with as many periods as a case. It stands idle in any that are added. */
export function withPeriodsOf({ complex }: Case, plan: Plan): Plan {
  const count = complex.periods.length;
  const fitted = (node: PlanNode): PlanNode => {
    const last = node.periods.at(-1);
    if (node.fork || !last) return { ...node, children: node.children.map(fitted) };
    const idle = Array.from(
      { length: Math.max(0, count - last.period) },
      (_, more): PeriodPlan => ({
        period: last.period + 1 + more,
        blocks: {},
        destinations: last.destinations,
        reclaim: last.reclaim.map((arc) => ({ ...arc, level: 0 })),
        streams: last.streams,
        modes: [],
        purchases: {},
      }),
    );
    return { ...node, periods: [...node.periods.filter(({ period }) => period <= count), ...idle] };
  };
  return { ...plan, root: fitted(plan.root) };
}

/** The old plan from here on. The forks that still lie ahead keep their rules. */
export function carriedOn(rest: Case, history: History): Plan {
  const { plan } = history;
  const past = history.branch.periods.slice(0, history.count);
  const root = rest.mines.reduce(
    (node, mine) =>
      onGround(
        rest,
        mine,
        node,
        past.flatMap((entry) => cellsOf(entry, mine.name)),
        new Uint8Array(mine.model.blockCount),
      ),
    treeLeft(rest, history, plan.root),
  );
  const pushbacks = rest.mines.flatMap((mine) =>
    plan.pushbacks && Object.hasOwn(plan.pushbacks, mine.name)
      ? [[mine.name, pushbacksLeft(rest, mine, plan.pushbacks[mine.name])]]
      : [],
  );
  const left = withPeriodsOf(rest, {
    ...plan,
    formatVersion: versionOf({ root }),
    method: "carry-on",
    caseName: rest.spec.name,
    fingerprint: rest.fingerprint,
    grids: Object.fromEntries(rest.mines.map(({ name, model }) => [name, model.grid])),
    ...(plan.pushbacks && { pushbacks: Object.fromEntries(pushbacks) }),
    root,
  });
  return sentByRule(rest, left);
}
