/** The tables of a study: feed, ore by pushback and by class, stockpiles and cut-offs. */

import { amountScale } from "../../charts/parts/units";
import { sum } from "../../core/math/lists";
import { gradeUnits } from "../../plan/economics";
import type { Evaluation } from "../../plan/evaluation";
import type { Feed, StockBalance } from "../../plan/feed";
import { type InventoryKind, type InventoryRow, NO_RESERVE } from "../../plan/inventory";
import type { PeriodKey } from "../../plan/rows";
import { withDecimals } from "../numbers";
import { type Column, field, figures, type Table, words } from "../table";
import { grade, periodHeading, periodLabel, ratio, tonnesScale } from "./economics";

/** A row of a table, or all of them for its total. */
interface Line<Row> {
  label: string;
  rows: Row[];
}

const withTotal = <Row>(rows: Row[], labelOf: (row: Row) => string): Line<Row>[] => [
  ...rows.map((row) => ({ label: labelOf(row), rows: [row] })),
  ...(rows.length > 1 ? [{ label: "total", rows }] : []),
];

const totalOf = <Row>({ rows }: Line<Row>, amount: (row: Row) => number): number => sum(rows.map(amount));

/** A column for each grade: the mean of the rows, weighted by their tonnes. */
const gradeColumns = <Row>(
  { case: source }: Evaluation,
  tonnageOf: (row: Row) => Pick<Feed, "tonnes" | "grades">,
): Column<Line<Row>>[] =>
  [...gradeUnits(source)].map(([name, unit]) =>
    figures(`${name}, ${unit}`, (line: Line<Row>) => {
      const tonnes = totalOf(line, (row) => tonnageOf(row).tonnes);
      return grade(
        tonnes > 0
          ? totalOf(line, (row) => tonnageOf(row).tonnes * (tonnageOf(row).grades[name] ?? 0)) / tonnes
          : null,
      );
    }),
  );

/** A column for each metal that the rows tell of, in a unit that suits their total. */
function metalColumns<Row>(
  { case: source }: Evaluation,
  rows: Row[],
  label: string,
  metalOf: (row: Row) => Feed["recovered"],
): Column<Line<Row>>[] {
  return [...source.metalUnits].flatMap(([name, metalUnit]) => {
    const amountOf = (row: Row): number => metalOf(row)[name] ?? 0;
    const total = sum(rows.map(amountOf));
    // One row holds about a tenth of the total.
    const { unit, of } = amountScale(metalUnit, [total / 10]);
    const decimals = of(total) < 10 ? 3 : of(total) < 100 ? 2 : of(total) < 1e4 ? 1 : 0;
    return total === 0
      ? []
      : figures(`${name}${label}, ${unit}`, (line: Line<Row>) =>
          withDecimals(of(totalOf(line, amountOf)), decimals),
        );
  });
}

/** One for each plant that is fed anything. */
export function feedTables(evaluation: Evaluation): Table<Line<Feed & PeriodKey>>[] {
  const { life } = evaluation;
  const all = evaluation.feed().filter(({ period }) => period <= life);
  return [...new Set(all.filter(({ tonnes }) => tonnes > 0).map(({ location }) => location))].map(
    (location) => {
      const rows = all.filter((row) => row.location === location);
      const { unit, amount } = tonnesScale(sum(rows.map(({ tonnes }) => tonnes)));
      const tonnes = (heading: string, key: "tonnes" | "reclaimed"): Column<Line<Feed & PeriodKey>> =>
        figures(`${heading}, ${unit}`, (line: Line<Feed>) => totalOf(line, (row) => row[key]), amount);
      const unknown = Object.keys(rows[0].recovered).filter((name) => rows[0].recovered[name] === null);
      return {
        caption: `Feed to ${location}`,
        columns: [
          words(periodHeading(evaluation), ({ label }) => label),
          tonnes("feed", "tonnes"),
          rows.some(({ reclaimed }) => reclaimed > 0) && tonnes("of it from stock", "reclaimed"),
          ...gradeColumns(evaluation, (row: Feed) => row),
          ...metalColumns<Feed>(evaluation, rows, " recovered", ({ recovered }) => recovered),
        ],
        rows: withTotal(rows, ({ period }) => periodLabel(evaluation, period)),
        notes: unknown.map(
          (name) =>
            `The revenue does not tell how much ${name} is recovered. Give "${location}" the attribute ${name}Recovered.`,
        ),
      };
    },
  );
}

export function inventoryTable(evaluation: Evaluation, by: InventoryKind): Table<Line<InventoryRow>> {
  const rows = evaluation.inventory(by);
  const { unit, amount } = tonnesScale(sum(rows.map(({ mined }) => mined)));
  const mined = (line: Line<InventoryRow>): number => totalOf(line, (row) => row.mined);
  const waste = (line: Line<InventoryRow>): number => totalOf(line, (row) => row.waste);
  const ore = (line: Line<InventoryRow>): number => totalOf(line, (row) => row.ore.tonnes);
  const nameOf = ({ mine, part }: InventoryRow): string =>
    [
      evaluation.case.mines.length > 1 && mine,
      part ?? (rows.some((row) => row.mine === mine && row.part) ? "none" : "whole pit"),
    ]
      .filter(Boolean)
      .join(": ");
  return {
    caption: `Ore by ${by === "class" ? "resource class" : by}`,
    columns: [
      words(by, ({ label }) => label),
      figures(`mined, ${unit}`, mined, amount),
      figures(`waste, ${unit}`, waste, amount),
      figures(`ore, ${unit}`, ore, amount),
      ...gradeColumns(evaluation, (row: InventoryRow) => row.ore),
      ...metalColumns(evaluation, rows, " in ore", ({ metal }) => metal),
      by === "pushback" &&
        figures("strip ratio", (line) => ratio(ore(line) > 0 ? waste(line) / ore(line) : null)),
    ],
    rows: withTotal(rows, nameOf),
    notes: [NO_RESERVE],
  };
}

/** One for each stockpile that holds anything. */
export function stockTables(evaluation: Evaluation): Table<StockBalance & PeriodKey>[] {
  const { life } = evaluation;
  const all = evaluation.stockBalance().filter(({ period }) => period <= life);
  return [
    ...new Set(all.filter(({ opening, received }) => opening + received > 0).map(({ location }) => location)),
  ].map((location) => {
    const rows = all.filter((row) => row.location === location);
    const { unit, amount } = tonnesScale(
      Math.max(...rows.map(({ opening, received }) => opening + received)),
    );
    return {
      caption: `Balance of ${location}`,
      columns: [
        words(periodHeading(evaluation), ({ period }) => periodLabel(evaluation, period)),
        ...(["opening", "received", "reclaimed", "closing"] as const).map((key) =>
          field<StockBalance & PeriodKey, typeof key>(`${key}, ${unit}`, key, amount),
        ),
        ...[...gradeUnits(evaluation.case)].map(([name, gradeUnit]) =>
          figures(`closing ${name}, ${gradeUnit}`, ({ grades }: StockBalance) => grade(grades[name])),
        ),
      ],
      rows,
    };
  });
}

type CutOffRow = ReturnType<Evaluation["cutOffs"]>[number];

/** One for each material, with a row for each period and columns for each destination. `all` are the cut-offs of one branch. */
export function cutOffTables(evaluation: Evaluation, all: CutOffRow[]): Table<CutOffRow[]>[] {
  const groups = <Key>(rows: CutOffRow[], keyOf: (row: CutOffRow) => Key): CutOffRow[][] =>
    [...new Set(rows.map(keyOf))].map((key) => rows.filter((row) => keyOf(row) === key));
  return groups(all, ({ mine, material }) => JSON.stringify([mine, material])).map((rows) => {
    const [{ mine, material, grade: measure, unit, isExact }] = rows;
    const written = (value: number): string =>
      value.toLocaleString("en-US", { maximumSignificantDigits: isExact ? 4 : 2 });
    const spread = ({ p10, p50, p90 }: CutOffRow): string =>
      written(p50) + (p10 === p90 ? "" : ` (${written(p10)} to ${written(p90)})`);
    return {
      caption: `Cut-offs for ${material}${evaluation.case.mines.length > 1 ? ` of ${mine}` : ""}, on ${measure}${unit ? `, in ${unit}` : ""}`,
      columns: [
        words(periodHeading(evaluation), ([{ period }]) => periodLabel(evaluation, period)),
        ...groups(rows, ({ location }) => location).flatMap((own): Table<CutOffRow[]>["columns"] => {
          const [{ location }] = own;
          const at = (ofPeriod: CutOffRow[]): CutOffRow | undefined =>
            ofPeriod.find((row) => row.location === location);
          return [
            own.some(({ planned }) => planned !== null) &&
              figures(`send to ${location} from`, (ofPeriod: CutOffRow[]) => at(ofPeriod)?.planned, written),
            own.some(({ planned, p10, p90 }) => planned !== p10 || planned !== p90) &&
              figures(`${location} takes from`, at, spread),
          ];
        }),
      ],
      rows: groups(rows, ({ period }) => period),
      notes: isExact
        ? []
        : [
            "Clusters overlap on an equivalent grade, so these are approximate. For grade control, set cutOffOn.",
          ],
    };
  });
}
