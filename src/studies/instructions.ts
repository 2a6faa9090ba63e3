/** A plan's forks as instructions: what to watch, by when, what to do, and what that choice is worth. */

import type { Case } from "../case/case";
import { bestOf, sum } from "../core/math/lists";
import { nameOfPeriods } from "../core/model/complex";
import { leavesOf, nodesOf } from "../core/model/tree";
import type { PlanNode } from "../core/plan/plan";
import { conditionOf } from "../core/plan/sentence";
import type { OptionKind } from "../mine/reacting/format";
import { quantityInWords } from "../mine/reacting/quantity";
import { followRules } from "../mine/reacting/valuer";
import { extentOf, nameOfStretch } from "../plan/branch-rows";
import type { Evaluation } from "../plan/evaluation";
import { type Branch, branchesOf, follow } from "../plan/follow";
import { gainIn } from "../plan/outlook";
import { type Gain, pairedGain } from "../support/statistics";
import { formatMoney } from "../support/wording";
import { actionsAt } from "./actions";

/** What taking one side of a fork adds to the NPV, against the other, in the realizations that the rule sends there. */
export interface ChoiceWorth extends Gain {
  /** In an outlook, the futures that were valued. */
  realizations: number;
}

/** What to do at one fork. */
export interface Instruction {
  /** The branch in which it applies; "all" before any fork. */
  branch: string;
  option: "purchase" | OptionKind;
  /** What is bought, or else the name of the fork's first branch, such as "closing". */
  investment: string;
  /** 0 unless it is a purchase. */
  units: number;
  /** The period in which to act, counted from 1. The measurement is known when it begins, which is the last date to decide. */
  period: number;
  /** What to measure, in words. */
  measure: string;
  threshold: number;
  investIf: "above" | "below";
  /** What to do if the rule is met, and if it is not, in words. */
  action: string;
  otherwise: string;
  /** The share of all futures that come here and meet the rule: in the outlook, or else held out, or else in training. */
  probability: number;
  /** `buy` is of taking the option, whatever its kind. Each is null if the rule sends no such realization that way. */
  worth: Record<"buy" | "wait", Record<"training" | "heldOut" | "outlook", ChoiceWorth | null>>;
  sentence: string;
}

/** Of taking the option, and of passing it over. Beyond the fork, every realization follows the rules on either side. */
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

/** The most futures in which one side of a fork is valued. */
const MOST_VALUED = 200;

/** The same in the futures of the outlook. */
function worthInOutlook(
  node: PlanNode,
  { case: source, plan, outlook, judged }: Evaluation,
): (ChoiceWorth | null)[] {
  if (!outlook) return [null, null];
  const [valued, leaves] = [nodesOf(judged.root)[nodesOf(plan.root).indexOf(node)], leavesOf(plan.root)];
  return node.children.map((child, side) => {
    const below = leavesOf(child);
    const sent = [...judged.futures.keys()]
      .filter((future) => below.includes(leaves[judged.outcomes[future].leaf]))
      .slice(0, MOST_VALUED);
    const futures = sent.map((future) => judged.futures[future]);
    const gains = followRules(valued.children[1 - side], futures).map(
      ({ npv }, at) => judged.outcomes[sent[at]].npv - npv,
    );
    return sent.length > 0 ? { ...gainIn(source, futures, gains), realizations: sent.length } : null;
  });
}

/** The worth that has the most behind it, and what it was measured on. A single realization gives no interval. */
export function bestMeasured({
  training,
  heldOut,
  outlook,
}: Instruction["worth"]["buy"]): [ChoiceWorth | null, string] {
  if (outlook) return [outlook, "outlook"];
  return heldOut && (heldOut.low !== null || !training) ? [heldOut, "held-out"] : [training, "training"];
}

function worthInWords({ spec }: Case, worths: Instruction["worth"]["buy"], other: string): string {
  const [worth, set] = bestMeasured(worths);
  if (!worth) return "";
  const money = (amount: number): string => formatMoney(amount, spec.currency);
  const interval =
    worth.low === null || worth.high === null
      ? ""
      : ` (95% interval ${money(worth.low)} to ${money(worth.high)})`;
  const cases =
    set === "outlook"
      ? "futures"
      : `the ${worth.realizations} ${set} realization${worth.realizations === 1 ? "" : "s"}`;
  return ` In ${cases} like that, this changes the NPV by ${money(worth.mean)}${interval} against ${other}.`;
}

/** One for each fork, from the root down. Both evaluations must have branched by rule. */
export function instructionsOf(training: Evaluation, heldOut: Evaluation | null): Instruction[] {
  const { case: source, plan } = training;
  const paths = (plan.root.fork ? branchesOf(source, plan) : []).map((path) => ({
    ...path,
    ...extentOf(source, plan, path),
  }));
  const { branches } = training.outlook ?? heldOut ?? training;
  return nodesOf(plan.root).flatMap((node): Instruction[] => {
    const { fork, children } = node;
    if (!fork?.rule.quantity || (fork.rule.investIf !== "above" && fork.rule.investIf !== "below")) return [];
    const { investment, period, option = "purchase" } = fork;
    const { threshold, investIf, quantity } = fork.rule;
    const [seen, unseen, drawn] = [
      worthAt(node, paths, training),
      worthAt(node, paths, heldOut),
      worthInOutlook(node, training),
    ];
    const [buy, wait] = [0, 1].map((side) => ({
      training: seen[side],
      heldOut: unseen[side],
      outlook: drawn[side],
    }));
    const sides = children.map((child) => ({
      ...bestOf(
        paths.filter(({ nodes }) => nodes.includes(child)),
        ({ tonnes }) => sum(tonnes),
      ),
      isLeaf: !child.fork,
    }));
    const units = fork.option ? 0 : sides[0].periods[period - 1].purchases[investment];
    const { actions, against } = actionsAt(source, fork, units, sides);
    const { subject, unit } = quantityInWords(source, quantity);
    const branch = nameOfStretch(source, plan, node);
    const sentence =
      `At the start of ${nameOfPeriods(source.complex, period)}${node === plan.root ? "" : `, after ${branch}`}, look at ${subject}. ` +
      `If it ${conditionOf(fork.rule, unit)}, ${actions[0]}.${worthInWords(source, buy, against[1])} ` +
      `Otherwise ${actions[1]}.${worthInWords(source, wait, against[0])}`;
    const probability = sum(
      paths.map(({ nodes }, path) => (nodes.includes(children[0]) ? branches[path].probability : 0)),
    );
    return [
      {
        branch,
        option,
        investment,
        units,
        period,
        measure: subject,
        threshold,
        investIf,
        action: actions[0],
        otherwise: actions[1],
        probability,
        worth: { buy, wait },
        sentence,
      },
    ];
  });
}
