import { yearsOf } from "../mine/finance/stopping";
import type { ChartOptions, Figure } from "./figure";
import { evaluationOf, foresightNote, namedResults, type Results, sampleOf } from "./parts/choices";
import { fan } from "./parts/fan";
import { classColour } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { moneyScale, rounded, withUnit } from "./parts/units";

/** How the NPV of each plan builds up over time, from P10 to P90. It is the counterpart of the paper's Figure 9. */
export function plotCumulativeNpv(results: Results, { title = "Cumulative NPV" }: ChartOptions = {}): Figure {
  const named = namedResults(results);
  const life = Math.max(...named.map(([, result]) => evaluationOf(result).life));
  const plans = named.map(([name, result]) => {
    const evaluation = evaluationOf(result);
    const outlay = 0 - (evaluation.case.complex.finance?.capital ?? 0);
    const start = { year: 0, mean: outlay, p10: outlay, p50: outlay, p90: outlay };
    const rows = evaluation
      .cumulativeNpv()
      .map((row) => ({ ...row, year: yearsOf(evaluation.case.complex, row.period) }));
    const last = Math.max(
      life,
      1 + rows.findLastIndex(({ mean }, period) => mean !== (rows[period - 1] ?? start).mean),
    );
    return { name, evaluation, rows: [start, ...rows.slice(0, last)] };
  });
  const scale = moneyScale(
    plans[0].evaluation.case,
    plans.flatMap(({ rows }) => rows.flatMap(({ p10, p90 }) => [p10, p90])),
  );
  const samples = [...new Set(plans.map(({ evaluation }) => sampleOf(evaluation)))].join(" or ");
  return figureOf(
    {
      title,
      note: `Lines are P50, and bands run from P10 to P90, over ${samples}.${foresightNote(plans.map(({ evaluation }) => evaluation))}`,
    },
    [
      {
        x: { title: "Years from the start", showgrid: false },
        y: {
          title: withUnit(
            plans[0].evaluation.case.complex.finance
              ? "Discounted net cash"
              : "Discounted cash less investments",
            scale.unit,
          ),
        },
        traces: plans.flatMap(({ name, rows }, index) =>
          fan(
            rows.map(({ year }) => rounded(year)),
            rows,
            scale,
            { name, colour: classColour(index) },
          ),
        ),
      },
    ],
  );
}
