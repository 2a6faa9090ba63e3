import { countsLife } from "../case/finance";
import { sum } from "../core/math/lists";
import { type Complex, TONNES, yearsSlot } from "../core/model/complex";
import type { Outcome } from "./follow";
import type { LedgerRow } from "./rows";

const TOTAL = "(total)";
/** A site that is called like the totals is listed with its kind, so that no sum takes in both. */
const listedName = ({ name, kind }: Complex["sites"][number]): string =>
  name === TOTAL ? `${name} ${kind}` : name;
/** The totals that every ledger lists, and those that it adds if the mine's life counts. */
const ALWAYS = ["cash", "cashAtCapacity", "investmentCost"] as const;
const WITH_LIFE = [
  "fixedCost",
  "closureCost",
  "closingValue",
  "depreciation",
  "lossCarried",
  "tax",
  "netCash",
  "netCashAtCapacity",
] as const;

/** One realization's ledger as rows. Capital stands in period 0, which is time 0. */
export function ledgerRows(complex: Complex, { realization, branch, ledger }: Outcome): LedgerRow[] {
  const rows: LedgerRow[] = [];
  const add = (period: number, location: string, values: [string, number][]): void => {
    for (const [attribute, value] of values)
      rows.push({ branch: branch.name, realization, period, location, attribute, value });
  };
  if (complex.finance) {
    const { capital } = complex.finance;
    add(
      0,
      TOTAL,
      Object.entries({ capital, netCash: 0 - capital, netCashAtCapacity: 0 - capital, discountFactor: 1 }),
    );
  }
  const isShared = (slot: number): boolean =>
    slot >= yearsSlot(complex) && slot <= yearsSlot(complex) + complex.priceNames.length;
  ledger.periods.forEach((entry, index) => {
    const period = index + 1;
    const named = (site: number, shared: boolean): [string, number][] =>
      complex.sites[site].slotNames
        .map((name, slot): [string, number] => [name, entry.slots[site][slot]])
        .filter((_, slot) => isShared(slot) === shared);
    complex.sites.forEach(({ overflowTo }, site) => {
      const name = listedName(complex.sites[site]);
      add(period, name, named(site, false));
      if (complex.targets.some((target) => target.site === site))
        add(period, name, [["targetPenalty", entry.penalties[site]]]);
      const spilt = entry.spills.filter(({ from }) => from === site).map(({ amounts }) => amounts[TONNES]);
      if (overflowTo.length > 0) add(period, name, [["overflowTonnes", sum(spilt)]]);
    });
    const { discount: discountFactor, riskDiscount: riskDiscountFactor } = complex.periods[index];
    add(period, TOTAL, [
      ...named(0, true),
      ...[...ALWAYS, ...(countsLife(complex) ? WITH_LIFE : [])].map((name): [string, number] => [
        name,
        entry[name],
      ]),
      ...Object.entries({ discountFactor, riskDiscountFactor }),
    ]);
  });
  return rows;
}
