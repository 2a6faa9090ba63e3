import { freeInvestments, type Scope } from "../../core/anneal/scope";
import { addTo, bestOf } from "../../core/math/lists";
import { copyDecisions, type Decisions, workingShare } from "../../core/model/decisions";
import { buyBaseUnits, fillToCapacity } from "../../core/start/capacity";
import { extractionOrder, fillPeriods, greedyRank } from "../../engine/pit/extraction-order";
import { blockWorth, referenceMargins, worthPerUnit } from "../../engine/problem/block-worth";
import { CASH } from "../../engine/problem/margins";
import type { FullProblem } from "../../engine/problem/problem";
import { byCluster, clusterTotalsOf } from "../problem/cluster-totals";

/**
 * The paper's start. Each cluster goes where it earns most, the base fleet is kept up, and the expected pit is
 * mined best blocks first, each in the first period that has room for it on average.
 */
export function greedyStart(problem: FullProblem, blank: Decisions, scope: Scope): Decisions {
  const { clusters, complex, predecessors, scenarios, shell } = problem;
  const decisions = copyDecisions(blank);
  const margins = referenceMargins(problem, problem.reference, blank);
  const rocks = byCluster(problem, clusterTotalsOf(problem, Int32Array.from(shell.keys())));
  const sites = clusters.map(({ destinations }, cluster) => {
    const direct = destinations.filter((site) => margins.treatedAt(site) === site);
    return bestOf(
      [...direct, ...destinations],
      (site) => margins.effect(0, margins.treatedAt(site), rocks[cluster])[CASH],
    );
  });
  for (const period of complex.periods.keys()) decisions.destination.set(sites, period * clusters.length);
  buyBaseUnits(complex, decisions, freeInvestments(complex, scope), complex.periods.length);
  fillToCapacity(problem, decisions, 0);

  const excess = margins.idle.map((idle) => idle.slice());
  decisions.units.forEach((units, entry) => {
    const [bought, investment] = [
      Math.floor(entry / complex.investments.length),
      complex.investments[entry % complex.investments.length],
    ];
    for (const period of complex.periods.keys())
      for (const { target, amount } of investment.adds)
        addTo(
          excess[period],
          margins.ofCapacity(period, target),
          units * amount * workingShare(complex, investment, bought, period),
        );
  });
  const isCapacity = [
    false,
    ...margins.limits.map(({ target, sign }) => sign > 0 && complex.targets[target].isRate),
  ];
  const useOf = (block: number): Float64Array => {
    const use = margins.effect(0, 0, []);
    byCluster(problem, clusterTotalsOf(problem, [block])).forEach((rock, cluster) => {
      if (rock.some((amount) => amount !== 0))
        for (const site of [clusters[cluster].mine, margins.treatedAt(sites[cluster])])
          addTo(use, margins.effect(0, site, rock));
    });
    return use;
  };

  const worth = new Float64Array(shell.length);
  for (const scenario of scenarios) addTo(worth, blockWorth(problem, scenario, worthPerUnit(margins, 0)));
  const order = extractionOrder(predecessors, greedyRank(predecessors, worth)).filter(
    (block) => shell[block] < problem.expectedShells,
  );
  let last: { block: number; use: Float64Array } = { block: -1, use: excess[0] };
  decisions.period = fillPeriods(predecessors, order, complex.periods.length, (block, period) => {
    if (last.block !== block) last = { block, use: useOf(block) };
    if (
      last.use.some(
        (amount, entry) => isCapacity[entry] && amount > 0 && excess[period][entry] + amount / 2 > 0,
      )
    )
      return false;
    addTo(excess[period], last.use);
    return true;
  });
  return decisions;
}
