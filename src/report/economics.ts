/** A plan's economics and cash flow as rows of text, for the summary and the page alike. The first row is the head. */
import { type CashFlowRow, type Economics, gradeUnits, type Return, type Tonnage } from "../plan/economics";
import type { Evaluation } from "../plan/evaluation";
import { type MoneyScale, share, withDecimals } from "./numbers";

const grade = (value: number | null): string =>
  value === null
    ? "-"
    : value.toLocaleString("en-US", { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

/** Writes tonnes in the unit that suits the largest. */
function tonnesScale(largest: number): { unit: string; amount: (tonnes: number) => string } {
  const [unit, size] = largest >= 1e6 ? (["Mt", 1e6] as const) : (["t", 1] as const);
  return { unit, amount: (tonnes) => withDecimals(tonnes / size, size === 1 ? 0 : largest < 1e8 ? 2 : 1) };
}

function spread({ ofMean, p10, p90 }: Return, write: (value: number) => string, none: string): string {
  const [middle, low, high] = [ofMean, p10, p90].map((value) => (value === null ? none : write(value)));
  return low === middle && high === middle ? middle : `${middle} (${low} to ${high})`;
}

/** One column for the training realizations, and one for any that are held out. */
export function economicsRows(sides: Evaluation[], money: MoneyScale): string[][] {
  const all = sides.map((side) => side.economics());
  const [first] = all;
  const tonnes = tonnesScale(first.mined);
  const units = [...gradeUnits(sides[0].case)];
  const row = (name: string, cell: (economics: Economics) => string): string[] => [name, ...all.map(cell)];
  const tonnage = ({ tonnes: amount, grades }: Tonnage): string =>
    `${tonnes.amount(amount)} ${tonnes.unit}` +
    (amount > 0 && units.length > 0
      ? ` at ${units.map(([name, unit]) => `${grade(grades[name])}${unit === "%" ? "" : " "}${unit} ${name}`).join(", ")}`
      : "");
  const years = (value: number): string => String(Number(value.toFixed(1)));
  // Without the capital, a return is only that on the first years' stripping.
  const hasOutlay = Boolean(sides[0].case.complex.finance?.capital);
  const isPriced = (location: string): boolean =>
    sides[0].case.complex.sites.some(({ name, closingValue }) => name === location && closingValue);
  return [
    ["Means (P10 to P90)", ...["training", "held out"].slice(0, sides.length)],
    row("life, years", ({ life }) => spread({ ...life, ofMean: life.mean }, years, "-")),
    ...(hasOutlay
      ? [
          row("IRR", ({ irr }) => spread(irr, (rate) => share(rate, 1), "none")),
          row("payback, years", ({ payback }) => spread(payback, years, "never")),
        ]
      : []),
    row("mined", ({ mined }) => `${tonnes.amount(mined)} ${tonnes.unit}`),
    row("ore", ({ ore }) => tonnage(ore)),
    row("strip ratio", ({ stripRatio }) => (stripRatio === null ? "-" : withDecimals(stripRatio, 2))),
    ...first.treated.map(({ location }, index) =>
      row(`to ${location}`, ({ treated }) => tonnage(treated[index])),
    ),
    ...first.stockLeft.flatMap(({ location }, index) => [
      row(`left on ${location}`, ({ stockLeft }) => tonnage(stockLeft[index])),
      ...(isPriced(location)
        ? [row(`  its value, ${money.unit}`, ({ stockLeft }) => money.amount(stockLeft[index].value))]
        : []),
    ]),
  ];
}

const MONEY_COLUMNS: [string, (row: CashFlowRow) => number][] = [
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

const labelOf = ({ case: { complex } }: Evaluation): string =>
  complex.periods.every(({ length }) => length === 1) ? "Year" : "Period";

/** Mean cash by period, with a total. Columns that hold nothing, and periods after the last that does, are left out. */
export function cashFlowRows(evaluation: Evaluation, money: MoneyScale): string[][] {
  const all = evaluation.cashFlow();
  const columns = MONEY_COLUMNS.filter(
    ([name, of]) => name === "net cash" || all.some((row) => of(row) !== 0),
  );
  const rows = all.slice(0, 1 + all.findLastIndex((row) => columns.some(([, of]) => of(row) !== 0)));
  return [
    [`${labelOf(evaluation)}, ${money.unit}`, ...columns.map(([name]) => name)],
    ...rows.map((row) => [String(row.period), ...columns.map(([, of]) => money.amount(of(row)))]),
    ["total", ...columns.map(([, of]) => money.amount(rows.reduce((total, row) => total + of(row), 0)))],
  ];
}

/** Mean tonnes, grades and strip ratio by period, with a total. */
export function productionRows(evaluation: Evaluation): string[][] {
  const all = evaluation.production();
  const whole = evaluation.economics();
  const tonnes = tonnesScale(whole.mined);
  const units = [...gradeUnits(evaluation.case)];
  const rows = [
    ...all
      .slice(0, 1 + all.findLastIndex(({ mined }) => mined > 0))
      .map((row) => ({ ...row, label: String(row.period) })),
    { ...whole, label: "total" },
  ];
  return [
    [
      labelOf(evaluation),
      ...["mined", "waste", "ore"].map((name) => `${name}, ${tonnes.unit}`),
      ...units.map(([name, unit]) => `${name}, ${unit}`),
      "strip ratio",
    ],
    ...rows.map(({ label, mined, waste, ore, stripRatio }) => [
      label,
      ...[mined, waste, ore.tonnes].map(tonnes.amount),
      ...units.map(([name]) => grade(ore.grades[name])),
      stripRatio === null ? "-" : withDecimals(stripRatio, 2),
    ]),
  ];
}
