/** Says when a finished plan stops. A search sees only the training orebodies, and leaves to chance what they never reach. */

import type { Case } from "../../case/case";
import type { Finance } from "../../case/finance";
import { riskAdjusted } from "../../case/risk";
import type { Leaf } from "../../core/anneal/plan-search";
import { type SearchNode, withDecisions } from "../../core/branching/tree";
import { bestOf, sum } from "../../core/math/lists";
import { type Complex, reclaimedSlot, TIME_TOLERANCE } from "../../core/model/complex";
import { copyDecisions, type Decisions, miningLife } from "../../core/model/decisions";
import { keepLedger, type Ledger, type PathTerms } from "../ledger";
import { reclaimNothing } from "../reacting/options";

/** The least stocks that are tried, as multiples of the stock that just pays for a period. Of equals the first is taken. */
const MULTIPLES = [1, 2, 0.5, 0.1, Number.POSITIVE_INFINITY];

/** The years until a life of so many periods ends. */
export const yearsOf = ({ periods }: Complex, life: number): number =>
  life > 0 ? periods[life - 1].start + periods[life - 1].length : 0;

/** Whether a unit that is bought in a period would begin work only after a life of so many periods. */
export function arrivesTooLate(complex: Complex, investment: number, bought: number, life: number): boolean {
  const { investments, periods } = complex;
  return periods[bought].start + investments[investment].leadTime >= yearsOf(complex, life) - TIME_TOLERANCE;
}

/** The tonnes of stock whose cash covers the fixed cost of period `first`, less the interest on closing a period later. */
function breakEvenStock(
  complex: Complex,
  { fixedCost, closureCost }: Finance,
  ledgers: Ledger[],
  first: number,
): number {
  const { periods, sites } = complex;
  const entries = ledgers.flatMap((ledger) => ledger.periods.slice(first, ledger.life));
  const tonnes = sum(
    entries.flatMap(({ slots }) =>
      sites.map(({ kind }, site) => (kind === "stockpile" ? slots[site][reclaimedSlot(complex)] : 0)),
    ),
  );
  const interest = closureCost * (periods[first - 1].discount / periods[first].discount - 1);
  const stock =
    ((fixedCost * periods[first].length - interest) * tonnes) / sum(entries.map(({ cash }) => cash));
  return stock > 0 && Number.isFinite(stock) ? stock : 0;
}

/** A path that says when it stops, its longest life in training, and what that adds to its objective. */
interface Ended {
  decisions: Decisions;
  life: number;
  gain: number;
}

/**
 * Makes a path over all the case's blocks reclaim nothing after its longest life in training. Where it lives on its stockpiles
 * after mining has ended, it closes as soon as they hold too little to pay for a period.
 */
export function withEnd(source: Case, { scenarios, decisions: given }: Leaf, terms: PathTerms): Ended {
  const { complex, training } = source;
  const { finance, links, periods, sites } = complex;
  const first = Math.max(terms.leastLife ?? 0, finance?.leastLife ?? 0, miningLife(complex, given.period));
  const withLeast = (least: number, end = periods.length): Decisions => ({
    ...copyDecisions(given),
    leastStock: periods.map((_, period) => (period >= first && period < end ? least : 0)),
  });
  const mayReclaimLater = given.flow.some(
    (level, entry) =>
      level > 0 &&
      entry >= first * links.length &&
      sites[links[entry % links.length].from].kind === "stockpile",
  );
  if (!finance || !mayReclaimLater) return { decisions: withLeast(0), life: first, gain: 0 };

  const trialOf = (least: number): { least: number; ledgers: Ledger[]; life: number; objective: number } => {
    const decisions = withLeast(least);
    const ledgers = (scenarios.length > 0 ? scenarios : [...training.keys()]).map((scenario) =>
      keepLedger(source, decisions, source.scenario(training[scenario]), undefined, terms),
    );
    const life = Math.max(...ledgers.map((ledger) => ledger.life));
    return {
      least,
      ledgers,
      life,
      objective: riskAdjusted(
        source.spec.risk,
        ledgers.map(({ npv, penalty }) => npv - penalty),
      ),
    };
  };
  const asGiven = trialOf(0);
  const breakEven =
    first > 0 && asGiven.life > first ? breakEvenStock(complex, finance, asGiven.ledgers, first) : 0;
  const tried =
    breakEven > 0 ? MULTIPLES.map((multiple) => trialOf(Number((multiple * breakEven).toPrecision(2)))) : [];
  const { least, life, objective } = bestOf([...tried, asGiven], (trial) => trial.objective);
  const decisions = withLeast(least, life);
  for (let period = life; period < periods.length; period++) reclaimNothing(complex, decisions, period);
  return { decisions, life, gain: objective - asGiven.objective };
}

/** A tree over all the case's blocks, in which each branch says when it stops, and nothing is bought that would come too late. */
export function withStops(source: Case, tree: SearchNode, { admission }: PathTerms): SearchNode {
  const { complex } = source;
  const { finance, investments, periods } = complex;
  if (!finance) return tree;
  // `kept` are the purchases that forks decide, as positions in `units`.
  const pathsFrom = (node: SearchNode, first: number, kept: number[]): Ended[] => {
    const { fork, children } = node;
    const decided =
      fork?.option.investment === undefined
        ? kept
        : [...kept, fork.period * investments.length + fork.option.investment];
    const paths = fork
      ? children.flatMap((child) => pathsFrom(child, fork.period, decided))
      : [withEnd(source, node, { admission, leastLife: first })];
    const life = Math.max(...paths.map((path) => path.life));
    for (let period = first; period < (fork?.period ?? periods.length); period++)
      for (const investment of investments.keys()) {
        const entry = period * investments.length + investment;
        if (!kept.includes(entry) && arrivesTooLate(complex, investment, period, life))
          for (const { decisions } of paths) decisions.units[entry] = 0;
      }
    return paths;
  };
  return withDecisions(
    tree,
    pathsFrom(tree, 0, []).map(({ decisions }) => decisions),
  );
}
