/** The tables of what plans are worth. */
import { publishedCredit, publishedNpv } from "../../charts/parts/published";
import type { Comparison } from "../../studies/comparison";
import type { BranchChoiceRow, Solution } from "../../studies/solution";
import type { Profile } from "../../support/statistics";
import { FORESIGHT } from "../advice";
import { evaluationsOf, type Judged, type LabelledEvaluation, SET_NAMES, trainingLabel } from "../judged";
import { type MoneyFormat, share } from "../numbers";
import { type Column, field, figures, type Table, words } from "../table";

const PERCENTILES = ["p10", "p50", "p90"] as const;
const PUBLISHED = "published";

/** A published NPV has no mean. */
type Npv = Omit<Profile, "mean"> & { mean?: number };

interface NpvRow {
  /** Blank below a plan's first row. */
  plan: string;
  label: string;
  npv: Npv;
  npvAtCapacity?: Profile;
  objective?: number;
}

const npvRows = (judged: Judged): NpvRow[] =>
  evaluationsOf(judged).map(({ label, evaluation }, index) => ({
    plan: index === 0 ? evaluation.plan.method : "",
    label,
    ...evaluation.values(),
  }));

const labelColumns = (planHeading: string, labelHeading: string): Column<NpvRow>[] => [
  words(planHeading, ({ plan }) => plan),
  words(labelHeading, ({ label }) => label),
];

const percentileColumns = (money: MoneyFormat): Column<NpvRow>[] =>
  PERCENTILES.map((percentile) =>
    figures(percentile.toUpperCase(), ({ npv }) => npv[percentile], money.amount),
  );

/** The NPV of some plans, each above its published counterpart if the case gives one. */
export function npvTable(plans: Judged[], money: MoneyFormat): Table<NpvRow> {
  const rows = plans.flatMap((judged) => {
    const published = publishedNpv(judged.training);
    return [...npvRows(judged), ...(published ? [{ plan: "", label: PUBLISHED, npv: published }] : [])];
  });
  return {
    columns: [
      ...labelColumns(money.heading("NPV"), ""),
      ...percentileColumns(money),
      figures("mean", ({ npv }) => npv.mean, money.amount),
    ],
    rows,
    notes: [
      ...(plans.some(({ training }) => training.byRule) ? [FORESIGHT] : []),
      ...(rows.some(({ label }) => label === PUBLISHED)
        ? [publishedCredit(plans[0].training.case.spec)]
        : []),
    ],
  };
}

/** The NPV of some plans beside their NPV at capacity and objective. It is too wide for a terminal. */
export const valuesTable = (plans: Judged[], money: MoneyFormat): Table<NpvRow> => ({
  columns: [
    ...labelColumns("Plan", "Realizations"),
    figures("Mean NPV", ({ npv }) => npv.mean, money.amount),
    ...percentileColumns(money),
    figures("Mean NPV at capacity", ({ npvAtCapacity }) => npvAtCapacity?.mean, money.amount),
    field("Objective", "objective", money.amount),
  ],
  rows: plans.flatMap(npvRows),
});

export const publishedTable = (plans: Judged[], money: MoneyFormat): Table<NpvRow> => ({
  columns: [...labelColumns("Plan", "NPV"), ...percentileColumns(money)],
  rows: plans.flatMap(({ training }) => {
    const published = publishedNpv(training);
    if (!published) return [];
    return [
      { plan: training.plan.method, label: PUBLISHED, npv: published },
      { plan: "", label: `here, in ${trainingLabel(training)}`, npv: training.npv },
    ];
  }),
});

/** One plan's mean NPV, NPV at capacity and objective, together so that none is taken for another. */
export const meansTable = (judged: Judged, money: MoneyFormat): Table<LabelledEvaluation> => ({
  columns: [
    field(money.heading(`Means of the ${judged.training.plan.method} plan`), "label"),
    figures("NPV", ({ evaluation }) => evaluation.npv.mean, money.amount),
    figures(
      "NPV if feed above a limit earns nothing",
      ({ evaluation }) => evaluation.npvAtCapacity.mean,
      money.amount,
    ),
    figures(
      judged.training.risk ? "objective (with the worst tail)" : "objective (NPV less penalties)",
      ({ evaluation }) => evaluation.objective,
      money.amount,
    ),
  ],
  rows: evaluationsOf(judged),
  transposed: true,
});

interface UpliftRow {
  label: string;
  before: Npv;
  after: Npv;
  /** Stands in place of the gain that the two P50s give. */
  gainP50?: number;
}

export function upliftTable({ twoStage, dynamic }: Comparison): Table<UpliftRow> {
  const { twoStage: before, dynamic: after, gainP50 } = dynamic.training.case.spec.published ?? {};
  const rows = evaluationsOf(dynamic).map(({ label, evaluation }) => ({
    label,
    before: (evaluation === dynamic.heldOut && twoStage.heldOut ? twoStage.heldOut : twoStage).npv,
    after: evaluation.npv,
  }));
  const uplift = (row: UpliftRow, key: (typeof PERCENTILES)[number]): string => {
    if (key === "p50" && row.gainP50 !== undefined) return share(row.gainP50, 1, true);
    const [from, to] = [row.before[key], row.after[key]];
    return from === 0 ? "-" : share((to - from) / Math.abs(from), 1, true);
  };
  return {
    columns: [
      words("Dynamic over two-stage", ({ label }) => `  ${label}`),
      ...PERCENTILES.map((key) => figures(key.toUpperCase(), (row: UpliftRow) => uplift(row, key))),
    ],
    rows: before && after ? [...rows, { label: PUBLISHED, before, after, gainP50 }] : rows,
  };
}

const BRANCH_BY = { vote: "by its own vote", rule: "by the rules", hindsight: "with hindsight" };

export const branchChoicesTable = (
  { branchChoices }: Solution,
  money: MoneyFormat,
): Table<BranchChoiceRow> => ({
  columns: [
    words("Realizations", ({ on }) => SET_NAMES[on]),
    words("Each takes its branch", ({ branchBy }) => BRANCH_BY[branchBy]),
    field(money.heading("Mean NPV"), "npv", money.amount),
    field("Objective", "objective", money.amount),
  ],
  rows: branchChoices,
  notes: [
    `${branchChoices.some(({ branchBy }) => branchBy === "vote") ? "A vote and hindsight both know" : "Hindsight knows"} a realization's whole future. A mine does not, so only the rules can be followed.`,
    "The difference is what that knowledge would be worth.",
  ],
});

export const boundsTable = (solutions: Solution[], money: MoneyFormat): Table<Solution> => ({
  columns: [
    words(money.heading("Upper bound"), ({ name }) => name),
    field("objective", "objective", money.amount),
    field("bound", "bound", money.amount),
    field("gap", "gap", (gap) => share(gap, 2)),
  ],
  rows: solutions.filter(({ bound }) => bound !== null),
});
