import { sum } from "../../core/math/lists";
import { TIME_TOLERANCE } from "../../core/model/complex";
import type { Evaluation } from "../../plan/evaluation";
import { whole, withDecimals } from "../numbers";
import { field, figures, type Table, words } from "../table";

interface Term {
  branch: string;
  period: number;
  endYear: number;
}

/** The modes and blocks of each term in the first `years` of a mid-term plan. */
export function termsTable(evaluation: Evaluation, years: number): Table<Term> {
  const mined = evaluation.mineability();
  const activeModes = evaluation.modes().filter(({ active }) => active);
  const during = <Row extends Omit<Term, "endYear">>(term: Term, rows: Row[]): Row[] =>
    rows.filter(({ branch, period }) => branch === term.branch && period === term.period);
  const periods = evaluation.branches.flatMap(({ name: branch }) =>
    evaluation.case.complex.periods.map(({ start, length }, index) => ({
      branch,
      period: index + 1,
      endYear: start + length,
    })),
  );
  return {
    columns: [
      words("Branch", ({ branch, period }) => (period === 1 ? branch : "")),
      words(
        "modes",
        (term) =>
          during(term, activeModes)
            .map(({ mode }) => mode)
            .join(", ") || "-",
      ),
      field("period", "period"),
      figures("ends at year", ({ endYear }) => withDecimals(endYear, 2)),
      figures("blocks", (term) => sum(during(term, mined).map(({ blocks }) => blocks)), whole),
    ],
    rows: periods.filter(({ endYear }) => endYear <= years + TIME_TOLERANCE),
  };
}
