/** The tables of a plan's economics, cash flow and production. */

import { isAnnual, labelOfPeriod } from "../../case/years";
import { sum } from "../../core/math/lists";
import {
  type CashFlowRow,
  type Economics,
  gradeUnits,
  type Production,
  type Return,
  type Tonnage,
} from "../../plan/economics";
import type { Evaluation } from "../../plan/evaluation";
import { type Judged, SET_NAMES, trainingLabel } from "../judged";
import { type MoneyFormat, share, withDecimals } from "../numbers";
import { type Column, field, figures, type Table, words } from "../table";

export const grade = (value: number | null): string =>
  value === null
    ? "-"
    : value.toLocaleString("en-US", { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

export const ratio = (value: number | null): string => (value === null ? "-" : withDecimals(value, 2));

export const years = (value: number): string => String(Number(value.toFixed(1)));

/** Writes tonnes in the unit that suits the largest, which keeps at least three significant digits in Mt. */
export function tonnesScale(largest: number): { unit: string; amount: (tonnes: number) => string } {
  const [unit, size] = largest >= 1e6 ? (["Mt", 1e6] as const) : (["t", 1] as const);
  return { unit, amount: (tonnes) => withDecimals(tonnes / size, size === 1 ? 0 : largest < 1e8 ? 2 : 1) };
}

function spread({ ofMean, p10, p90 }: Return, write: (value: number) => string, none: string): string {
  const [middle, low, high] = [ofMean, p10, p90].map((value) => (value === null ? none : write(value)));
  return low === middle && high === middle ? middle : `${middle} (${low} to ${high})`;
}

type EconomicsRow = { label: string } & Economics;

/** The life, returns, tonnes and grades of a plan. */
export function economicsTable({ training, heldOut }: Judged, money: MoneyFormat): Table<EconomicsRow> {
  const { finance, sites } = training.case.complex;
  const inTraining = { label: SET_NAMES.training, ...training.economics() };
  const tonnes = tonnesScale(inTraining.mined);
  const units = [...gradeUnits(training.case)];
  const tonnage = ({ tonnes: amount, grades }: Tonnage): string =>
    `${tonnes.amount(amount)} ${tonnes.unit}` +
    (amount > 0 && units.length > 0
      ? ` at ${units.map(([name, unit]) => `${grade(grades[name])}${unit === "%" ? "" : " "}${unit} ${name}`).join(", ")}`
      : "");
  // Without the capital, the only outlay is the first years' stripping, and a return on that would mislead.
  const hasCapital = Boolean(finance?.capital);
  return {
    columns: [
      words("Means (P10 to P90)", ({ label }) => label),
      words("life, years", ({ life }) => spread({ ...life, ofMean: life.mean }, years, "-")),
      hasCapital && words("IRR", ({ irr }) => spread(irr, (rate) => share(rate, 1), "none")),
      hasCapital && words("payback, years", ({ payback }) => spread(payback, years, "never")),
      words("mined", ({ mined }) => `${tonnes.amount(mined)} ${tonnes.unit}`),
      words("ore", ({ ore }) => tonnage(ore)),
      words("strip ratio", ({ stripRatio }) => ratio(stripRatio)),
      ...inTraining.treated.map(({ location }, index) =>
        words(`to ${location}`, ({ treated }: EconomicsRow) => tonnage(treated[index])),
      ),
      ...inTraining.stockLeft.flatMap(({ location }, index): Table<EconomicsRow>["columns"] => [
        words(`left on ${location}`, ({ stockLeft }) => tonnage(stockLeft[index])),
        sites.some(({ name, closingValue }) => name === location && closingValue) &&
          words(money.heading("  its value"), ({ stockLeft }) => money.amount(stockLeft[index].value)),
      ]),
    ],
    rows: heldOut ? [inTraining, { label: SET_NAMES.heldOut, ...heldOut.economics() }] : [inTraining],
    transposed: true,
  };
}

const CASH_ITEMS: [heading: string, cashOf: (row: CashFlowRow) => number][] = [
  ["revenue", (row) => row.revenue],
  ["operating", (row) => -row.operatingCost],
  ["fixed", (row) => -row.fixedCost],
  ["closure", (row) => -row.closureCost],
  ["stock left", (row) => row.closingValue],
  ["tax", (row) => -row.tax],
  ["capital", (row) => -row.capital - row.investmentCost],
  ["net cash", (row) => row.netCash],
  ["discounted", (row) => row.discountedCash],
];

export const periodHeading = ({ case: { complex } }: Evaluation): string =>
  isAnnual(complex) ? "Year" : "Period";

export const periodLabel = ({ case: { complex } }: Evaluation, period: number): string =>
  String(labelOfPeriod(complex, period));

/** One period, or all of them for the total. */
interface CashRow {
  label: string;
  periods: CashFlowRow[];
}

/** Mean cash by period, held out if possible. Items that are always zero, and periods after the last cash, are left out. */
export function cashFlowTable({ training, heldOut }: Judged, money: MoneyFormat): Table<CashRow> {
  const all = (heldOut ?? training).cashFlow();
  const items = CASH_ITEMS.filter(
    ([heading, cashOf]) => heading === "net cash" || all.some((row) => cashOf(row) !== 0),
  );
  const periods = all.slice(0, 1 + all.findLastIndex((row) => items.some(([, cashOf]) => cashOf(row) !== 0)));
  return {
    caption: `Mean cash flow, ${heldOut ? SET_NAMES.heldOut : `in ${trainingLabel(training)}`}`,
    columns: [
      words(money.heading(periodHeading(training)), ({ label }) => label),
      ...items.map(([heading, cashOf]) =>
        figures(heading, (row: CashRow) => sum(row.periods.map(cashOf)), money.amount),
      ),
    ],
    rows: [
      ...periods.map((row) => ({ label: periodLabel(training, row.period), periods: [row] })),
      { label: "total", periods },
    ],
  };
}

type ProductionRow = { label: string } & Production;

/** Mean tonnes, grades and strip ratio by period, with a total. */
export function productionTable(evaluation: Evaluation): Table<ProductionRow> {
  const all = evaluation.production();
  const periods = all.slice(0, 1 + all.findLastIndex(({ mined }) => mined > 0));
  const total = evaluation.economics();
  const { unit, amount } = tonnesScale(total.mined);
  return {
    columns: [
      words(periodHeading(evaluation), ({ label }) => label),
      field(`mined, ${unit}`, "mined", amount),
      field(`waste, ${unit}`, "waste", amount),
      figures(`ore, ${unit}`, ({ ore }) => ore.tonnes, amount),
      ...[...gradeUnits(evaluation.case)].map(
        ([name, gradeUnit]): Column<ProductionRow> =>
          figures(`${name}, ${gradeUnit}`, ({ ore }) => grade(ore.grades[name])),
      ),
      figures("strip ratio", ({ stripRatio }) => ratio(stripRatio)),
    ],
    rows: [
      ...periods.map((row) => ({ ...row, label: periodLabel(evaluation, row.period) })),
      { ...total, label: "total" },
    ],
  };
}
