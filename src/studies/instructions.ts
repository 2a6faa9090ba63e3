/** A plan's forks as instructions: what to measure, when, what to buy, and what that choice is worth. */

import type { Case } from "../case/case";
import { nameOfPeriods } from "../core/model/complex";
import { nodesOf } from "../core/model/tree";
import type { Plan, PlanNode } from "../core/plan/plan";
import { conditionOf, inWords, nameOfTurn } from "../core/plan/sentence";
import type { Evaluation } from "../plan/evaluation";
import { type Branch, branchesOf, follow } from "../plan/follow";
import { type Gain, pairedGain } from "../support/statistics";
import { formatMoney } from "../support/wording";

/** What taking one side of a fork adds to the NPV, against the other, in the realizations that the rule sends there. */
export interface ChoiceWorth extends Gain {
  realizations: number;
}

/** What to do at one fork. */
export interface Instruction {
  /** The branch in which it applies; "all" before any fork. */
  branch: string;
  investment: string;
  units: number;
  /** The period in which to buy, counted from 1. The measurement is known when it begins. */
  period: number;
  /** What to measure, in words. */
  measure: string;
  threshold: number;
  investIf: "above" | "below";
  /** Each is null if the rule sends no such realization that way. */
  worth: Record<"buy" | "wait", Record<"training" | "heldOut", ChoiceWorth | null>>;
  sentence: string;
}

/** Of buying, and of waiting. Beyond the fork, every realization follows the rules on either side. */
function worthAt(node: PlanNode, paths: Branch[], evaluation: Evaluation | null): (ChoiceWorth | null)[] {
  return node.children.map((child, side) => {
    const sent = evaluation?.branches.flatMap(({ realizations }, path) =>
      paths[path].nodes.includes(child) ? realizations : [],
    );
    if (!evaluation || !sent?.length) return null;
    const npvsBeyond = (root: PlanNode): number[] => {
      const open = paths.filter(({ nodes }) => nodes.includes(root));
      return sent.map(
        (realization) =>
          follow(evaluation.case, { ...evaluation.plan, root }, open, realization, "rule").ledger.npv,
      );
    };
    return {
      ...pairedGain(npvsBeyond(node.children[1 - side]), npvsBeyond(child)),
      realizations: sent.length,
    };
  });
}

function worthInWords(
  { spec }: Case,
  { training, heldOut }: Instruction["worth"]["buy"],
  other: string,
): string {
  // A single realization gives no interval.
  const [worth, set] =
    heldOut && (heldOut.low !== null || !training) ? [heldOut, "held-out"] : [training, "training"];
  if (!worth) return "";
  const money = (amount: number): string => formatMoney(amount, spec.currency);
  const interval =
    worth.low === null || worth.high === null
      ? ""
      : ` (95% interval ${money(worth.low)} to ${money(worth.high)})`;
  const cases = `${worth.realizations} ${set} realization${worth.realizations === 1 ? "" : "s"}`;
  return ` In the ${cases} like that, this changes the NPV by ${money(worth.mean)}${interval} against ${other}.`;
}

function turnsTo(source: Case, plan: Plan, target: PlanNode): string[] {
  return nodesOf(plan.root).flatMap(({ fork, children }) => {
    const side = children.findIndex((child) => nodesOf(child).includes(target));
    return fork && side >= 0 ? nameOfTurn(source.complex, fork.investment, fork.period, side === 0) : [];
  });
}

/** One for each fork, from the root down. Both evaluations must have branched by rule. */
export function instructionsOf(training: Evaluation, heldOut: Evaluation | null): Instruction[] {
  const { case: source, plan } = training;
  const paths = plan.root.fork ? branchesOf(source, plan) : [];
  return nodesOf(plan.root).flatMap((node): Instruction[] => {
    const { investment = "", period = 0, rule } = node.fork ?? {};
    if (!rule?.quantity || (rule.investIf !== "above" && rule.investIf !== "below")) return [];
    const { threshold, investIf } = rule;
    const [seen, unseen] = [training, heldOut].map((evaluation) => worthAt(node, paths, evaluation));
    const worth = {
      buy: { training: seen[0], heldOut: unseen[0] },
      wait: { training: seen[1], heldOut: unseen[1] },
    };
    const [{ periods }] = paths.filter(({ nodes }) => nodes.includes(node.children[0]));
    const units = periods[period - 1].purchases[investment];
    const { subject, unit } = inWords(source, rule.quantity);
    const branch = turnsTo(source, plan, node).join(", ");
    const sentence =
      `At the start of ${nameOfPeriods(source.complex, period)}${branch && `, after ${branch}`}, look at ${subject}. ` +
      `If it ${conditionOf(rule, unit)}, buy ${units > 1 ? `${units} of ` : ""}"${investment}".` +
      `${worthInWords(source, worth.buy, "not buying then")} Otherwise do not buy it then.${worthInWords(source, worth.wait, "buying")}`;
    return [
      {
        branch: branch || "all",
        investment,
        units,
        period,
        measure: subject,
        threshold,
        investIf,
        worth,
        sentence,
      },
    ];
  });
}
