/** The tonnes, grades and metal that a plan mines, by pushback or by resource class. */

import type { Case } from "../case/case";
import { classesOf } from "../case/classes";
import { dot } from "../core/math/lists";
import type { Plan } from "../core/plan/plan";
import { metalOf, type Production, productionFrom, tonnageOf } from "./economics";
import type { Outcome } from "./follow";
import { oreShares, sharesBySite } from "./ore";
import { pushbacksAt } from "./pushbacks";

/** Means over the realizations. It is not a reserve statement under any reporting code. */
export interface InventoryRow extends Production {
  mine: string;
  /** The pushback's number or the class. Null for rock that has none. */
  part: string | null;
  /** In the ore, by the case's names for its grades, and in their metal units. */
  metal: Record<string, number>;
}

export const NO_RESERVE = "This is not a reserve statement under any reporting code.";

export const INVENTORY_KINDS = ["pushback", "class"] as const;
export type InventoryKind = (typeof INVENTORY_KINDS)[number];

function partsOf(
  source: Case,
  plan: Plan,
  mine: number,
  by: InventoryKind,
): { names: (string | null)[]; ofBlock?: ArrayLike<number> } {
  if (by === "class") return classesOf(source.mines[mine].orebody, `mines[${mine}]`) ?? { names: [null] };
  const numbers = pushbacksAt(source, plan, source.mines[mine]);
  const known = [...new Set(numbers)].filter(Boolean).sort((a, b) => a - b);
  return {
    names: [...known.map(String), null],
    ofBlock: numbers?.map((number) => (number ? known.indexOf(number) : known.length)),
  };
}

export function inventoryOf(
  source: Case,
  plan: Plan,
  outcomes: Outcome[],
  by: InventoryKind,
): InventoryRow[] {
  const { complex, mines } = source;
  const parts = mines.map((_, mine) => partsOf(source, plan, mine, by));
  const totals = parts.map(({ names }) =>
    names.map(() => ({ mined: 0, ore: new Float64Array(complex.primaries.length) })),
  );
  for (const { realization, branch, ledger } of outcomes) {
    const { amounts, cluster } = source.scenario(realization, plan.clusters);
    const tonnes = source.tonnesInGround({ amounts });
    // By period and cluster.
    const isOre = oreShares(complex, ledger).map((bySite, period) =>
      sharesBySite(complex, ledger.periods[period]).map((shares) => dot(shares, bySite)),
    );
    for (const [mine, { firstBlock, model }] of mines.entries())
      for (let block = firstBlock; block < firstBlock + model.blockCount; block++) {
        const share = isOre[branch.decisions.period[block]]?.[cluster[block]];
        if (share === undefined) continue;
        const total = totals[mine][parts[mine].ofBlock?.[block - firstBlock] ?? 0];
        total.mined += tonnes[block] / outcomes.length;
        for (let primary = 0; primary < amounts.length; primary++)
          total.ore[primary] += share * amounts[primary][block];
      }
  }
  return mines.flatMap(({ name }, mine) =>
    totals[mine].flatMap(({ mined, ore }, part) =>
      mined > 0
        ? {
            mine: name,
            part: parts[mine].names[part],
            ...productionFrom(mined, tonnageOf(source, [ore], outcomes.length)),
            metal: metalOf(source, [ore], outcomes.length),
          }
        : [],
    ),
  );
}
