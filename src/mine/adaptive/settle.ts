/** Fits the thresholds of a drafted tree again, on its final schedules. */

import { agreementOf, observe, ruleInvests } from "../../core/branching/rule";
import { sum } from "../../core/math/lists";
import { leavesOf } from "../../core/model/tree";
import { sentenceOf } from "../../core/plan/sentence";
import type { Job } from "../../engine/search/job";
import type { AdaptiveNode } from "./grow";
import { bestThreshold, type PolicyLimits } from "./policy";
import { readingsOf } from "./readings";
import { groupsOf, objectivesOf, type Sample, type Valued, valueSamples } from "./samples";

export interface Settled {
  node: AdaptiveNode;
  /** For every sample of the tree: its objective if it came here, and followed the rules from then on. */
  objectives: number[];
}

/**
 * A fork that no longer pays is replaced by its better side. Each node's samples are then those that the
 * rules send.
 */
export function settleRules(job: Job, root: AdaptiveNode, limits: PolicyLimits): Settled {
  const { source } = job;
  const { complex } = source;
  const { samples } = root;
  const groups = groupsOf(samples);
  const accounts = new Map<AdaptiveNode["decisions"], Valued[]>();
  const valued = ({ decisions, firstFree }: AdaptiveNode): Valued[] => {
    if (!accounts.has(decisions)) accounts.set(decisions, valueSamples(job, decisions, samples, firstFree));
    return accounts.get(decisions) as Valued[];
  };

  const settle = (node: AdaptiveNode, reaching: Sample[]): Settled => {
    if (!node.fork) return { node: { ...node, samples: reaching }, objectives: objectivesOf(valued(node)) };
    const { period, reading, investIf } = node.fork;
    const ledgers = valued(leavesOf(node).at(-1) as AdaptiveNode).map(({ ledger }) => ledger);
    const { quantity } = readingsOf(complex, ledgers, groups, period)[reading];
    const values = ledgers.map((ledger) => observe(complex, ledger, quantity));
    const [bought, passed] = node.children.map((child) => settle(child, child.samples).objectives);
    const gains = bought.map((objective, at) => objective - passed[at]);
    const thresholdAmong = (positions: number[], fewest: number): ReturnType<typeof bestThreshold> =>
      bestThreshold(
        positions.map((at) => values[at]),
        positions.map((at) => gains[at]),
        investIf,
        fewest,
      );
    const here = reaching.map((sample) => samples.indexOf(sample));
    const found = thresholdAmong(here, limits.fewest);
    const ifAllBuy = sum(here.map((at) => gains[at]));
    if (!found || found.total <= Math.max(0, ifAllBuy))
      return settle(node.children[ifAllBuy > 0 ? 0 : 1], reaching);

    const test = { quantity, threshold: found.threshold, investIf };
    const buys = values.map((value) => ruleInvests(test, value));
    const children = node.children.map((child, side) =>
      settle(
        child,
        here.filter((at) => buys[at] === (side === 0)).map((at) => samples[at]),
      ),
    );
    // The adaptive method has no votes. To measure a rule's agreement, a realization's better side counts as its vote.
    const voters = here.filter((at) => !samples[at].isDrawn);
    const hits = voters.filter((leftOut) => {
      const others = thresholdAmong(
        here.filter((at) => samples[at].orebody !== samples[leftOut].orebody),
        1,
      );
      return others !== null && ruleInvests({ ...others, investIf }, values[leftOut]) === gains[leftOut] > 0;
    });
    const rule = {
      ...test,
      sentence: sentenceOf(source, node.fork.option.action, period + 1, test),
      ...agreementOf(
        test,
        hits.length,
        voters.map((at) => gains[at] > 0),
      ),
    };
    const objectives = buys.map((isBuying, at) => children[isBuying ? 0 : 1].objectives[at]);
    const fork = { ...node.fork, rule };
    return {
      node: { ...node, samples: reaching, fork, children: children.map((child) => child.node) },
      objectives,
    };
  };
  return settle(root, samples);
}
