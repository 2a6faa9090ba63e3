/** The tables that a plan is written out as: one CSV file each, and all together in a workbook. */

import { hasOverflow } from "../case/overflow";
import { isHeldOut } from "../charts/parts/choices";
import { nodesOf } from "../core/model/tree";
import { type Sheet, sheetOf } from "../io/csv";
import { workbookOf } from "../io/excel";
import {
  cashFlowSheet,
  cutOffsSheet,
  feedSheet,
  inventorySheet,
  npvSheet,
  stockpilesSheet,
} from "../io/money-tables";
import { benchesSheet, destinationsSheet, ledgerSheet, scheduleSheet } from "../io/plan-tables";
import { NO_RESERVE } from "../plan/inventory";
import { givenPercent } from "../support/wording";
import { type Judged, SET_NAMES } from "./judged";

/** By name, each made only when it is asked for. */
export function sheetsOf(judged: Judged): Record<string, () => Sheet> {
  const { training, heldOut } = judged;
  const { complex, spec } = training.case;
  const hasCutOffs = hasOverflow(complex) || spec.mines.some(({ cutOffOn }) => cutOffOn !== undefined);
  return {
    "cash-flow": () => cashFlowSheet(judged),
    feed: () => feedSheet(judged),
    pushbacks: () => inventorySheet(judged, "pushback"),
    ...(spec.mines.some(({ classColumn }) => classColumn !== undefined) && {
      classes: () => inventorySheet(judged, "class"),
    }),
    ...(complex.sites.some(({ kind }) => kind === "stockpile") && {
      stockpiles: () => stockpilesSheet(judged),
    }),
    ...(hasCutOffs && { "cut-offs": () => cutOffsSheet(judged) }),
    ...(training.cutOffRules().length > 0 && { "cut-off-rules": () => sheetOf(training.cutOffRules()) }),
    destinations: () => destinationsSheet(training),
    benches: () => benchesSheet(training),
    schedule: () => scheduleSheet(training),
    ledger: () => ledgerSheet(training),
    ...(heldOut && { "ledger-held-out": () => ledgerSheet(heldOut) }),
  };
}

/** A longer table would make the workbook slow to write and to open, so it is left to its CSV file. */
const MOST_ROWS = 100_000;

function summarySheet({ training, heldOut }: Judged, notes: string[]): Sheet {
  const { case: source, plan, outlook } = training;
  const profiles = [
    ...(outlook ? [{ on: "in the outlook", npv: outlook.npv, risk: outlook.risk }] : []),
    ...[heldOut ?? [], training].flat().map((own) => ({
      on: SET_NAMES[isHeldOut(own) ? "heldOut" : "training"] + (own.byRule ? ", by vote" : ""),
      npv: own.npv,
      risk: own.risk,
    })),
  ];
  const rows = [
    ["Case", source.spec.name],
    ["Description", source.spec.description],
    ["Plan", plan.method],
    ["Currency", source.spec.currency],
    ...profiles.flatMap(({ on, npv, risk }) => [
      ...Object.entries(npv).map(([key, value]) => [`NPV, ${on}: ${key.replace("p", "P")}`, value]),
      ...(risk ? [[`NPV, ${on}: mean of the worst ${givenPercent(risk.tail)}`, risk.worstNpv]] : []),
    ]),
    ...nodesOf(plan.root).flatMap(({ fork }) => (fork ? [["Rule", fork.rule.sentence]] : [])),
    ...[
      NO_RESERVE,
      'Rock is in tonnes. Tables with the column "on" hold means over the training and the held-out realizations.',
      ...notes,
    ].map((note) => ["Note", note]),
  ];
  return sheetOf(rows.filter(([, value]) => value !== undefined).map(([item, value]) => ({ item, value })));
}

/** A summary, each realization's values, the purchases, and then every table. `notes` are for the summary. */
export function resultsWorkbook(judged: Judged, notes: string[]): Promise<Buffer> {
  const all = Object.entries({
    realizations: () => npvSheet(judged),
    purchases: () => sheetOf(judged.training.investments()),
    ...sheetsOf(judged),
  }).map(([name, make]): [string, Sheet] => [name, make()]);
  const tooLong = all
    .filter(([, { rows }]) => rows.length > MOST_ROWS)
    .map(
      ([name]) =>
        `The table "${name}" is too long for this workbook. It is in ${name}.csv, which solve and evaluate write.`,
    );
  const kept = all.filter(([, { rows }]) => rows.length > 0 && rows.length <= MOST_ROWS);
  return workbookOf({ summary: summarySheet(judged, [...notes, ...tooLong]), ...Object.fromEntries(kept) });
}
