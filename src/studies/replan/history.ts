/** What a plan has done by the end of some period, on the branch that was taken. */

import type { Case } from "../../case/case";
import { indexOfName } from "../../case/check";
import { outlayIn } from "../../case/finance";
import type { MineState } from "../../case/remaining";
import { InputError } from "../../core/errors";
import { mean } from "../../core/math/lists";
import { type Complex, nameOfPeriods, TIME_TOLERANCE } from "../../core/model/complex";
import { nodesOf } from "../../core/model/tree";
import type { Fork, Plan, PlanNode, Xyz } from "../../core/plan/plan";
import { floorsOf } from "../../deposit/mined-out";
import { yearsOf } from "../../mine/finance/stopping";
import { keepLedger, type Ledger } from "../../mine/ledger";
import { type Branch, branchesOf } from "../../plan/follow";
import { unitsBought } from "../../plan/tree";

export interface History {
  /** The case in which the past was lived. */
  source: Case;
  plan: Plan;
  branch: Branch;
  /** The stretch of the tree that the mine has come to. */
  reached: PlanNode;
  /** The periods that are past. */
  count: number;
  /** Their accounts, in each training realization that took the branch. */
  ledgers: Ledger[];
}

/** The number of periods in so many years. Some must be left. */
export function periodsWithin(complex: Complex, years: number): number {
  const ends = complex.periods.map((_, count) => yearsOf(complex, count));
  const count = ends.findIndex((end) => Math.abs(end - years) < TIME_TOLERANCE);
  if (count >= 0) return count;
  const last = ends[ends.length - 1];
  throw new InputError(
    years > last
      ? `No period of the case is left after ${years} years. Count the years since the plan began, up to ${Number(last.toFixed(6))}.`
      : `No period ends after ${years} years. Give the years until one does, such as ${Number((ends.find((end) => end > years) ?? last).toFixed(6))}.`,
    { field: "after" },
  );
}

/** Whether all that a fork's rule reads is known once `count` periods are past, so that only the user can say how it went. */
export function isDecided(
  { period, rule: { quantity } }: Fork,
  count: number,
  past: Branch["periods"],
): boolean {
  if (period <= count + 1) return true;
  const { samples, through = Number.POSITIVE_INFINITY } = quantity ?? {};
  return samples
    ? past.slice(0, count).some((entry) => unitsBought(entry, samples.campaign) > 0)
    : through <= count;
}

function branchTaken(source: Case, plan: Plan, count: number, name: string | number | undefined): Branch {
  const branches = branchesOf(source, plan);
  const list = branches.map((branch, index) => `${index + 1}, "${branch.name}"`).join("; ");
  if (typeof name === "string") return branches[indexOfName(branches, name, "branch", "branch")];
  if (name !== undefined) {
    if (branches[name - 1]) return branches[name - 1];
    throw new InputError(`The plan has no branch ${name}. It has ${list}.`, { field: "branch" });
  }
  const decided = nodesOf(plan.root).find(({ fork }) => fork && isDecided(fork, count, branches[0].periods));
  if (!decided?.fork) return branches[0];
  throw new InputError(
    `The plan forks in ${nameOfPeriods(source.complex, decided.fork.period)}, on what is known by now. Give the branch that was taken, by its number or name: ${list}.`,
    { field: "branch" },
  );
}

export function historyOf(source: Case, plan: Plan, count: number, name?: string | number): History {
  const branch = branchTaken(source, plan, count, name);
  const reached =
    branch.nodes.find(({ fork }) => !fork || !isDecided(fork, count, branch.periods)) ?? branch.leaf;
  // Other simulations did not vote on this plan, and their numbers mean nothing to it.
  const took = plan.fingerprint.deposit === source.fingerprint.deposit ? reached.realizations : [];
  const ledgers = (took.length > 0 ? took : source.training).map((realization) =>
    keepLedger(source, branch.decisions, source.scenario(realization, plan.clusters), count, branch),
  );
  return { source, plan, branch, reached, count, ledgers };
}

/** The mean of a slot of a site in a past period. */
export const meanSlot = ({ ledgers }: History, period: number, site: number, slot: number): number =>
  mean(ledgers.map(({ periods }) => periods[period].slots[site][slot]));

/** The mine as the past leaves it. What differs between realizations, such as a stock's grade, is taken at its mean. `surveys` are the floors of the mines that have been measured. */
export function stateAfter(history: History, surveys: Map<string, Xyz[]>): MineState {
  const { source, branch, count, ledgers } = history;
  const { complex } = source;
  const { decisions } = branch;
  const past = complex.periods.slice(0, count);
  const floors = source.mines.map(({ name, model, firstBlock }): [string, Xyz[]] => [
    name,
    surveys.get(name) ?? floorsOf(model, (block) => decisions.period[firstBlock + block] < count),
  ]);
  const slots = complex.sites.map(({ name, slotNames }, site): [string, Map<string, number>] => [
    name,
    new Map(slotNames.map((attribute, slot) => [attribute, meanSlot(history, count - 1, site, slot)])),
  ]);
  return {
    count,
    floors: new Map(floors),
    slots: new Map(slots),
    purchases: past.map((_, period) => branch.periods[period].purchases),
    outlays: past.map(
      (_, period) =>
        outlayIn(complex, decisions, period) + (period === 0 ? (complex.finance?.capital ?? 0) : 0),
    ),
    losses: mean(ledgers.map(({ periods }) => periods[count - 1].lossCarried)),
  };
}
