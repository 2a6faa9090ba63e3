/** The tables of what each step of a comparison gains. */
import type { Comparison } from "../../studies/comparison";
import { hasUnpaidUnits } from "../../studies/findings";
import { gainOf, type PairedGain } from "../../studies/gains";
import { type Gain, pairedGain } from "../../support/statistics";
import { type Judged, SET_NAMES, setsOf } from "../judged";
import type { MoneyFormat } from "../numbers";
import { type Column, field, figures, type Table, words } from "../table";

/** If feed above a limit earns less than this share of the NPV, the gains at capacity would only repeat the ladder. */
const NEGLIGIBLE_OVERFILL = 1e-4;

/** Whether some step's NPV counts feed above a limit, so that its gains differ at capacity. */
export const overfills = ({ steps }: Comparison): boolean =>
  steps.some(
    ({ npv, npvAtCapacity }) =>
      Math.abs(npv.mean - npvAtCapacity.mean) > NEGLIGIBLE_OVERFILL * Math.abs(npv.mean),
  );

interface LadderRow {
  name: string;
  judged: Judged;
  gain?: PairedGain;
}

/** The dynamic plan's gain over the static plan when the training realizations follow the rules, not their votes. */
function byRuleRows({ steps, dynamic }: Comparison): LadderRow[] {
  const { byRule } = dynamic.training;
  if (!byRule) return [];
  const staticPlan = steps[steps.length - 2];
  const training = pairedGain(
    staticPlan.training.realizations.map(({ npv }) => npv),
    byRule.realizations.map(({ npv }) => npv),
  );
  return [
    {
      name: "(dynamic, by rule)",
      judged: { training: byRule, heldOut: null },
      gain: { training, heldOut: null },
    },
  ];
}

export function ladderTable(comparison: Comparison, money: MoneyFormat): Table<LadderRow> {
  const { steps, adaptive, twoStageCharged } = comparison;
  return {
    columns: [
      words(money.heading("Ladder: mean NPV"), ({ name }) => name),
      ...setsOf(adaptive).flatMap((set): Column<LadderRow>[] => [
        figures(SET_NAMES[set], ({ judged }) => judged[set]?.npv.mean, money.amount),
        figures("gain (95% interval)", ({ gain }) => gain?.[set], money.gain),
      ]),
    ],
    rows: [
      ...steps.map((step) => ({ name: step.name, judged: step, gain: step.gain?.npv })),
      ...byRuleRows(comparison),
      { name: "(adaptive, over static-investments)", judged: adaptive, gain: adaptive.gain.npv },
      ...(hasUnpaidUnits(adaptive.training.case.complex)
        ? [{ name: "(two-stage, units paid for)", judged: twoStageCharged }]
        : []),
    ],
  };
}

const GAIN_TITLES = {
  npvAtCapacity: "NPV gained at capacity",
  penaltiesAvoided: "Penalties avoided (not money)",
};

type GainRow = { name: string } & PairedGain;

export const gainsTable = (
  { steps }: Comparison,
  value: keyof typeof GAIN_TITLES,
  money: MoneyFormat,
): Table<GainRow> => ({
  columns: [
    words(money.heading(GAIN_TITLES[value]), ({ name }) => name),
    ...setsOf(steps[0]).map((set) => figures(SET_NAMES[set], (row: GainRow) => row[set], money.gain)),
  ],
  rows: steps.slice(1).map((step, index) => ({ name: step.name, ...gainOf(steps[index], step, value) })),
});

export const informationTable = (
  comparison: Comparison,
  money: MoneyFormat,
): Table<{ name: string; gain: Gain }> => ({
  columns: [
    words(money.heading("With perfect information (EVPI)"), ({ name }) => name),
    field(SET_NAMES.training, "gain", money.gain),
  ],
  rows: [
    { name: "NPV gained", gain: comparison.npvOfPerfectInformation },
    { name: "objective gained (NPV and penalties avoided)", gain: comparison.valueOfPerfectInformation },
  ],
  notes: [
    `${comparison.plannedAlone.length} of the ${comparison.dynamic.training.realizations.length} training realizations were each planned alone, and set against the best plan for all.`,
    "No drilling tells so much, so no mine could earn this. It is the ceiling for what any could.",
  ],
});
