/** Warns of a mine whose life is ended by the case's last period, and not by its ore. */

import type { Case } from "../case/case";
import { addTo, sum } from "../core/math/lists";
import { nameOfPeriods } from "../core/model/complex";
import { blockWorth, referenceMargins, worthPerUnit } from "../engine/problem/block-worth";
import { geologyOf, pitFinderOf } from "../engine/problem/candidate-blocks";
import { referenceOf } from "../engine/problem/reference";
import { formatMoney } from "../support/wording";
import type { Evaluation } from "./evaluation";

/** The ground that is left must be worth this share of the plan's operating cash. */
const NOTABLE = 0.1;

const CUT_SHORT = "The case's horizon cuts the mine's life short.";
export const isOfHorizon = (warning: string): boolean => warning.startsWith(CUT_SHORT);

const worths = new WeakMap<Case, Float64Array>();

/** What each block earns at its best destination, on average, at the last period's prices. */
function worthOf(source: Case): Float64Array {
  const known = worths.get(source);
  if (known) return known;
  const geology = geologyOf(source);
  const perUnit = worthPerUnit(
    referenceMargins(geology, referenceOf(geology)),
    source.complex.periods.length - 1,
  );
  const worth = new Float64Array(source.blockCount);
  for (const scenario of geology.scenarios)
    addTo(worth, blockWorth(geology, scenario, perUnit), 1 / geology.scenarios.length);
  worths.set(source, worth);
  return worth;
}

/** It judges the likeliest branch that still mines in the last period. */
export function horizonWarnings(evaluation: Evaluation): string[] {
  const { case: source, branches } = evaluation;
  const { complex, mines, spec } = source;
  const never = complex.periods.length;
  const byMine = mines.map((mine) => evaluation.periodsMined(mine));
  const [branch] = [...branches.keys()]
    .filter(
      (index) =>
        branches[index].probability > 0 && byMine.some((byBranch) => byBranch[index].includes(never - 1)),
    )
    .sort((a, b) => branches[b].probability - branches[a].probability);
  if (branch === undefined) return [];
  const cash = evaluation
    .cashFlow(branches[branch].name)
    .map((row) => row.revenue - row.operatingCost - row.fixedCost);
  const last = cash[cash.length - 1];
  if (last <= 0) return [];
  // NaN leaves a block out of a pit.
  const left = worthOf(source).slice();
  for (const [mine, { firstBlock }] of mines.entries())
    for (const [block, period] of byMine[mine][branch].entries())
      if (period < never) left[firstBlock + block] = Number.NaN;
  const { value } = pitFinderOf(source)(left);
  if (value <= NOTABLE * Math.abs(sum(cash))) return [];
  const money = (amount: number): string => formatMoney(amount, spec.currency);
  return [
    `${CUT_SHORT} The plan still earns ${money(last)} before tax in ${nameOfPeriods(complex, never)}, the last, and leaves ground ` +
      `worth about ${money(value)} before fixed cost, tax and discounting. Unless the mine must close then, give the case more periods.`,
  ];
}
