/** Fits the thresholds of a drafted tree again, on its final schedules. */

import type { Rule } from "../../core/branching/plan";
import { agreementOf, sentenceOf } from "../../core/branching/rule";
import type { Job } from "../../engine/search/job";
import { observe, ruleInvests } from "../../plan/follow";
import { sum } from "../../support/statistics";
import type { DraftNode } from "./grow";
import { bestThreshold, type PolicyLimits } from "./policy";
import { readingsOf } from "./readings";
import { groupsOf, objectivesOf, type Sample, type Valued, valueSamples } from "./samples";

export interface RuledNode extends DraftNode {
  rule?: Rule;
  children: RuledNode[];
  /** For every sample of the tree: its objective if it came here, and followed the rules from then on. */
  objectives: number[];
}

const lastLeaf = (node: DraftNode): DraftNode => (node.fork ? lastLeaf(node.children[1]) : node);

/** A fork that no longer pays is replaced by its better side. Each node's samples are then those that the rules send. */
export function settleRules(job: Job, root: DraftNode, limits: PolicyLimits): RuledNode {
  const { source } = job;
  const { complex } = source;
  const { samples } = root;
  const groups = groupsOf(samples);
  const accounts = new Map<DraftNode["decisions"], Valued[]>();
  const valued = ({ decisions, firstFree }: DraftNode): Valued[] => {
    if (!accounts.has(decisions)) accounts.set(decisions, valueSamples(job, decisions, samples, firstFree));
    return accounts.get(decisions) as Valued[];
  };

  const settle = (node: DraftNode, reaching: Sample[]): RuledNode => {
    if (!node.fork)
      return { ...node, samples: reaching, children: [], objectives: objectivesOf(valued(node)) };
    const { period, reading, investIf } = node.fork;
    const ledgers = valued(lastLeaf(node)).map(({ ledger }) => ledger);
    const { quantity } = readingsOf(complex, ledgers, groups, period)[reading];
    const values = ledgers.map((ledger) => observe(complex, ledger, quantity));
    const [bought, passed] = node.children.map((child) => settle(child, child.samples).objectives);
    const gains = bought.map((objective, own) => objective - passed[own]);
    const cutAmong = (positions: number[], fewest: number): ReturnType<typeof bestThreshold> =>
      bestThreshold(
        positions.map((own) => values[own]),
        positions.map((own) => gains[own]),
        investIf,
        fewest,
      );
    const here = reaching.map((sample) => samples.indexOf(sample));
    const found = cutAmong(here, limits.fewest);
    const ifAllBuy = sum(here.map((own) => gains[own]));
    if (!found || found.total <= Math.max(0, ifAllBuy))
      return settle(node.children[ifAllBuy > 0 ? 0 : 1], reaching);

    const test = { quantity, threshold: found.threshold, investIf };
    const buys = values.map((value) => ruleInvests(test, value));
    const children = node.children.map((child, side) =>
      settle(
        child,
        here.filter((own) => buys[own] === (side === 0)).map((own) => samples[own]),
      ),
    );
    // Nobody votes here, so the side that is better for a realization stands for its vote.
    const voters = here.filter((own) => !samples[own].isDrawn);
    const hits = voters.filter((left) => {
      const others = cutAmong(
        here.filter((own) => samples[own].orebody !== samples[left].orebody),
        1,
      );
      return others !== null && ruleInvests({ ...others, investIf }, values[left]) === gains[left] > 0;
    });
    const rule = {
      ...test,
      sentence: sentenceOf(source, complex.investments[node.fork.investment].name, period + 1, test),
      ...agreementOf(
        test,
        hits.length,
        voters.map((own) => gains[own] > 0),
      ),
    };
    const objectives = buys.map((isBuying, own) => children[isBuying ? 0 : 1].objectives[own]);
    return { ...node, samples: reaching, rule, children, objectives };
  };
  return settle(root, samples);
}
