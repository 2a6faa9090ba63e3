/** The few figures that a board decides on. All are from the same futures: those of the outlook, or else the held-out realizations. */

import { bestOf, mean, sum } from "../core/math/lists";
import { leavesOf } from "../core/model/tree";
import { yearsOf } from "../mine/finance/stopping";
import { type Interval, type Profile, profileOf } from "../support/statistics";
import { type Return, returnOf } from "./economics";
import type { Evaluation } from "./evaluation";
import { gainIn } from "./outlook";
import { internalRate, payback } from "./returns";

export interface Overview {
  npv: Profile;
  /** Of the mean NPV. */
  interval: Interval;
  irr: Return;
  payback: Return;
  /** In years. */
  life: Profile;
  /** By period, up to the last with any cash. */
  netCash: Profile[];
  /** The mean cost of all purchases, not discounted. */
  purchases: number;
  /** By branch, and the position of the likeliest. */
  chances: number[];
  likeliest: number;
}

/** Every future follows the rules, whichever set of realizations the evaluation is of. */
export function overviewOf({ case: source, judged }: Evaluation): Overview {
  const { complex } = source;
  const { futures, outcomes, root } = judged;
  const leaves = leavesOf(root);
  const accounts = futures.map((future, index) => {
    const { periods, life } = leaves[outcomes[index].leaf].path.accounts(future);
    const netCash = complex.periods.map((_, period) => periods[period]?.netCash ?? 0);
    return { netCash, life, spent: sum(periods.map(({ investmentCost }) => investmentCost)) };
  });
  const cash = accounts.map(({ netCash }) => netCash);
  const last = complex.periods.findLastIndex((_, period) => cash.some((own) => own[period] !== 0));
  const chances = judged.outlook.branches.map(({ probability }) => probability);
  return {
    npv: judged.outlook.npv,
    interval: gainIn(
      source,
      futures,
      outcomes.map(({ npv }) => npv),
    ),
    irr: returnOf(complex, cash, internalRate),
    payback: returnOf(complex, cash, payback),
    life: profileOf(accounts.map(({ life }) => yearsOf(complex, life))),
    netCash: complex.periods
      .slice(0, Math.max(1, last + 1))
      .map((_, period) => profileOf(cash.map((own) => own[period]))),
    purchases: mean(accounts.map(({ spent }) => spent)),
    chances,
    likeliest: bestOf([...chances.keys()], (branch) => chances[branch]),
  };
}
