/** Checks a finished plan against every hard constraint, independently of the search that made it. */

import type { Case } from "../case/case";
import type { Complex } from "../core/model/complex";
import { miningLife, purchasesClash } from "../core/model/decisions";
import { nodesOf } from "../core/model/tree";
import type { PeriodPlan, Plan, PlanNode } from "../core/plan/plan";
import { blockFinder, centroidOf } from "../deposit/block-model";
import { arrivesTooLate } from "../mine/finance/stopping";
import { keepLedger } from "../mine/ledger";
import { drillingViolations } from "./audit-drilling";
import { groundViolations } from "./audit-ground";
import { structuralViolations, type Violation } from "./fit";
import { type Branch, branchesOf } from "./follow";
import { cellsOf, decisionsOf, pathsOf, stoppedPeriods, underEachBand, unitsBought } from "./tree";

type Report = (constraint: Violation["constraint"], message: string) => void;

/** One badly placed block can break thousands of arcs; a few show the fault. */
const MOST_PER_CONSTRAINT = 20;
/** Shares and probabilities may be out by this much, from rounding. */
const ROUNDING = 1e-9;

function auditBlocks(source: Case, periods: PeriodPlan[], period: Int16Array, report: Report): void {
  source.mines.forEach(({ name, model, firstBlock }, mine) => {
    const place = (block: number): string => `block at (${centroidOf(model, block).join(", ")}) of "${name}"`;
    const blockIn = blockFinder(model);
    const seen = new Uint8Array(model.blockCount);
    const { start, blocks } = source.predecessors(mine);
    for (const entry of periods)
      for (const block of cellsOf(entry, name).map(blockIn)) {
        if (seen[block]) report("reserve", `The ${place(block)} is mined again in period ${entry.period}.`);
        seen[block] = 1;
        const above = blocks
          .subarray(start[block], start[block + 1])
          .find((other) => period[firstBlock + other] >= entry.period);
        if (above !== undefined)
          report(
            "slope",
            `The ${place(block)} is mined in period ${entry.period}, before the ${place(above)}.`,
          );
      }
  });
}

function auditPolicy({ links, modes, sites }: Complex, plan: Plan, entry: PeriodPlan, report: Report): void {
  const when = `In period ${entry.period}`;
  const materials = plan.clusters.flatMap(({ material, centroids }) => centroids.map(() => material));
  entry.destinations.forEach((location, cluster) => {
    if (!sites.some(({ name, accepts }) => name === location && accepts.includes(materials[cluster])))
      report(
        "destination",
        `${when}, ${materials[cluster]} goes to "${location}", which does not accept it.`,
      );
  });
  for (const { from, level } of entry.reclaim)
    if (level < 0) report("reclaim", `${when}, "${from}" has a negative reclaim level.`);
  for (const [constraint, arcs] of [
    ["reclaim", entry.reclaim],
    ["stream", entry.streams],
  ] as const)
    for (const [index, { from, to }] of arcs.entries())
      if (arcs.findIndex((arc) => arc.from === from && arc.to === to) < index)
        report(constraint, `${when}, the ${constraint} from "${from}" to "${to}" is listed twice.`);
  sites.forEach(({ name, kind }, site) => {
    const active = modes.filter((mode) => mode.site === site && entry.modes.includes(mode.name));
    if (active.length > 1) report("mode", `${when}, "${name}" has ${active.length} modes active at once.`);
    if (kind !== "processor" || !links.some(({ from }) => from === site)) return;
    const shares = entry.streams.filter(({ from }) => from === name).map(({ share }) => share);
    if (
      shares.some((share) => share < 0) ||
      Math.abs(shares.reduce((sum, share) => sum + share, 0) - 1) > ROUNDING
    )
      report("stream", `${when}, the streams from "${name}" are not shares that add up to 1.`);
  });
}

function auditPurchases(complex: Complex, periods: PeriodPlan[], report: Report): void {
  for (const investment of complex.investments) {
    const { name, minUnits, maxUnits } = investment;
    const bought = periods.filter((period) => unitsBought(period, name) !== 0);
    bought.forEach(({ period, purchases }, index) => {
      const units = purchases[name];
      if (!Number.isInteger(units) || units < minUnits || units > maxUnits)
        report(
          "units",
          `In period ${period}, ${units} of "${name}" are bought; a purchase is ${minUnits} to ${maxUnits} whole units.`,
        );
      if (period <= (investment.firstPeriod ?? 0))
        report(
          "periodicity",
          `"${name}" is bought in period ${period}, which the case's earlier purchase does not allow.`,
        );
      const last = bought[index - 1]?.period;
      if (index > 0 && purchasesClash(complex, investment, last - 1, period - 1))
        report(
          investment.branching ? "once only" : "periodicity",
          `"${name}" is bought in period ${last} and again in period ${period}.`,
        );
    });
  }
}

/** Reports a purchase that could begin work only when the mine has closed, in every training realization and on every branch. */
function auditClosure(source: Case, plan: Plan, report: Report): void {
  const { complex, training } = source;
  const branches = branchesOf(source, plan);
  const lifeOf = (branch: Branch): number =>
    Math.max(
      ...training.map(
        (realization) =>
          keepLedger(source, branch.decisions, source.scenario(realization, plan.clusters), undefined, branch)
            .life,
      ),
    );
  for (const node of nodesOf(plan.root)) {
    const through = branches.filter(({ nodes }) => nodes.includes(node));
    const mining = Math.max(...through.map(({ decisions }) => miningLife(complex, decisions.period)));
    for (const { period, purchases } of node.periods)
      for (const [index, { name }] of complex.investments.entries()) {
        const isForked = through[0].nodes.some(
          ({ fork }) => fork?.investment === name && fork.period === period,
        );
        const isBought = unitsBought({ purchases }, name) > 0;
        if (!isBought || isForked || !arrivesTooLate(complex, index, period - 1, mining)) continue;
        const life = Math.max(...through.map(lifeOf));
        if (arrivesTooLate(complex, index, period - 1, life))
          report(
            "closed",
            `"${name}" is bought in period ${period}, and cannot work before the mine closes after period ${life}.`,
          );
      }
  }
}

function auditFork(node: PlanNode, total: number, report: Report): void {
  if (Math.abs(node.probability - node.realizations.length / total) > ROUNDING)
    report(
      "non-anticipativity",
      `A branch of ${node.realizations.length} in ${total} realizations has the probability ${node.probability}.`,
    );
  if (!node.fork) return;
  const { investment, period, rule } = node.fork;
  const refuse = (problem: string): void =>
    report("non-anticipativity", `The fork on "${investment}" in period ${period} ${problem}.`);
  if (period < 2) refuse("comes before anything is known");
  if (rule.quantity && rule.quantity.through >= period)
    refuse(`has a rule that reads period ${rule.quantity.through}`);
  const sorted = (realizations: number[]): string => realizations.toSorted((a, b) => a - b).join();
  if (sorted(node.children.flatMap((child) => child.realizations)) !== sorted(node.realizations))
    refuse("does not send each of its realizations down exactly one branch");
  if (node.fork.option) return;
  node.children.forEach((child, side) => {
    const entries = nodesOf(child).flatMap(({ periods }) =>
      periods.filter((entry) => entry.period === period),
    );
    if (entries.some(({ purchases }) => purchases[investment] > 0 !== (side === 0)))
      refuse("must buy in its first branch, and only there");
  });
}

/**
 * Checks every hard constraint of a plan: Eq. 4 to 6, 14 to 17 and 22 to 24, its mines' limits on shape and ground, and
 * that nothing is bought for a mine that has closed. A sound plan gives an empty list.
 */
export function audit(source: Case, plan: Plan): Violation[] {
  const violations = structuralViolations(source, plan);
  if (violations.length > 0) return violations;
  const report: Report = (constraint, message) => {
    const alike = violations.filter((violation) => violation.constraint === constraint);
    if (alike.length < MOST_PER_CONSTRAINT && !alike.some((violation) => violation.message === message))
      violations.push({ constraint, message });
  };
  for (const node of nodesOf(plan.root)) {
    auditFork(node, plan.root.realizations.length, report);
    for (const entry of node.periods.flatMap(underEachBand)) auditPolicy(source.complex, plan, entry, report);
    for (const { period, byPrice } of node.periods)
      if (byPrice && byPrice.quantity.through >= period)
        report(
          "non-anticipativity",
          `The cut-off of period ${period} reads period ${byPrice.quantity.through}.`,
        );
  }
  for (const path of pathsOf(source.complex, plan)) {
    const { name, periods } = path;
    for (const stopped of stoppedPeriods(path))
      if (
        underEachBand(periods[stopped]).some(
          ({ blocks, reclaim }) =>
            Object.values(blocks).flat().length > 0 || reclaim.some(({ level }) => level > 0),
        )
      )
        report(
          "non-anticipativity",
          `The branch "${name}" works in period ${stopped + 1}, when its fork has it closed or suspended.`,
        );
    const { period } = decisionsOf(source, plan, periods);
    auditBlocks(source, periods, period, report);
    for (const { constraint, message } of groundViolations(source, period, name)) report(constraint, message);
    auditPurchases(source.complex, periods, report);
    for (const { constraint, message } of drillingViolations(source, path)) report(constraint, message);
  }
  // It needs the ledger, which only a plan that is otherwise sound is sure to have.
  if (source.complex.finance && violations.every(({ constraint }) => constraint === "width"))
    auditClosure(source, plan, report);
  return violations;
}
