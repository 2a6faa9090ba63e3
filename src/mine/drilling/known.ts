/** Scenarios in which some ground is known exactly. */

import type { Scenario } from "../../core/model/problem";

export interface Known {
  blocks: Int32Array;
  /** The position of the scenario whose ground is the true one. */
  truth: number;
}

/** The same scenarios, all with the true ground in the blocks that are known. */
export function knowing(scenarios: Scenario[], known?: Known): Scenario[] {
  if (!known) return scenarios;
  const { amounts: real, cluster: realCluster } = scenarios[known.truth];
  const patched = <Values extends Float64Array | Uint16Array>(values: Values, truth: Values): Values => {
    if (values === truth) return values;
    const copy = values.slice() as Values;
    for (const block of known.blocks) copy[block] = truth[block];
    return copy;
  };
  return scenarios.map(({ amounts, cluster, prices }) => ({
    amounts: amounts.map((values, primary) => patched(values, real[primary])),
    cluster: patched(cluster, realCluster),
    prices,
  }));
}
