import { sum } from "../core/math/lists";
import { type Complex, TONNES } from "../core/model/complex";
import type { Ledger, LedgerPeriod } from "../mine/ledger";
import type { FlowRow } from "./rows";

/** Mean tonnes along each route, in one period (from 1) or over the whole life. */
export function flowsOf({ links, mineCount, sites }: Complex, ledgers: Ledger[], period?: number): FlowRow[] {
  const entries = ledgers.flatMap((ledger) =>
    period === undefined ? ledger.periods : [ledger.periods[period - 1]],
  );
  const row = (from: number, to: number, tonnes: (entry: LedgerPeriod) => number): FlowRow => ({
    from: sites[from].name,
    to: sites[to].name,
    tonnes: entries.reduce((total, entry) => total + tonnes(entry), 0) / ledgers.length,
  });
  const hauls = sites
    .slice(0, mineCount)
    .flatMap((_, mine) => sites.map((_, site) => row(mine, site, ({ hauled }) => hauled[mine][site])));
  const spiltOutput = sites.flatMap(({ overflowTo }, from) =>
    overflowTo.map((to) =>
      row(from, to, ({ spills }) =>
        sum(
          spills.map((spill) =>
            spill.from === from && spill.to === to && spill.cluster === undefined ? spill.amounts[TONNES] : 0,
          ),
        ),
      ),
    ),
  );
  return [
    ...hauls,
    ...spiltOutput,
    ...links.map(({ from, to }, link) => row(from, to, ({ carried }) => carried[link])),
  ].filter(({ tonnes }) => tonnes > 0);
}
