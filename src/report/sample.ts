/** How far the realizations can be trusted, as the sample that they are. */

import { sampleOf } from "../charts/parts/choices";
import type { Interval } from "../support/statistics";
import { profileOf } from "../support/statistics";
import { formatMoney } from "../support/wording";
import { evaluationsOf, type Judged, type LabelledEvaluation } from "./judged";
import type { MoneyFormat } from "./numbers";
import { figures, type Table, words } from "./table";

/** With fewer realizations, the chance that all miss a tenth of the outcomes is over one in twenty. */
const SMALL_SAMPLE = 29;

/** A caution, if the realizations that a plan is judged on are too few to show its range. */
export function smallSample({ training, heldOut }: Judged): string | undefined {
  const judged = heldOut ?? training;
  if (judged.realizations.length >= SMALL_SAMPLE) return undefined;
  if (!heldOut && judged.realizations.length === 1)
    return "There is only one realization, so nothing is known of the geological risk.";
  const opening = `A sample of ${sampleOf(judged)} is small, so the true P10 and P90 may lie far from those shown.`;
  if (!heldOut || training.outlook) return opening;
  const all = [training.byRule ?? training, heldOut].flatMap(({ realizations }) =>
    realizations.map(({ npv }) => npv),
  );
  const { p10, p90 } = profileOf(all);
  const money = (amount: number): string => formatMoney(amount, training.case.spec.currency);
  return `${opening} Over all ${all.length}, with those that the plan was fitted to, they are ${money(p10)} and ${money(p90)}.`;
}

export function intervalsTable(judged: Judged, money: MoneyFormat): Table<LabelledEvaluation> {
  const written = ({ low, high }: Interval): string => {
    if (low === null) return high === null ? "unknown" : `${money.amount(high)} or less`;
    return high === null ? `${money.amount(low)} or more` : `${money.amount(low)} to ${money.amount(high)}`;
  };
  return {
    caption: money.heading(`How sure the ${judged.training.plan.method} plan's NPV is: 95% intervals`),
    columns: [
      words("Realizations", ({ label, evaluation }) => `${evaluation.realizations.length} ${label}`),
      ...(["mean", "p10", "p50", "p90"] as const).map((key) =>
        figures(
          key.replace("p", "P"),
          ({ evaluation }: LabelledEvaluation) => evaluation.npvIntervals()[key],
          written,
        ),
      ),
    ],
    rows: evaluationsOf(judged),
  };
}
