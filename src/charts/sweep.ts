import type { SweepPoint } from "../studies/sweep";
import type { ChartOptions, Figure } from "./figure";
import { emptyFigure, type Mark } from "./parts/layout";
import { GREEN, GREY, HELD_OUT, TRAINING } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { countAxis, moneyScale, rounded, withUnit } from "./parts/units";

/** How the probability of investing, the number of branches and the objective respond to the parameter of a `sweep`. */
export function plotSweep(points: readonly SweepPoint[], { title }: ChartOptions = {}): Figure {
  if (points.length === 0) return emptyFigure(title ?? "Sensitivity", "The sweep has no points.");
  const sorted = points.toSorted((a, b) => a.value - b.value);
  const [{ parameter, investment, solution }] = sorted;
  const source = solution.training.case;
  const values = sorted.map(({ value }) => value);
  const cost = moneyScale(source, values);
  const x = {
    title: {
      threshold: "Threshold R",
      window: "Window ω (years)",
      cost: withUnit("Cost of one unit", cost.unit),
    }[parameter],
  };
  const line = (y: number[], color: string, name?: string): Mark => ({
    name,
    x: parameter === "cost" ? values.map(cost.of) : values,
    y,
    mode: "lines+markers",
    line: { color, width: 2 },
    cliponaxis: false,
  });
  const training = sorted.map((point) => point.solution.objective);
  const heldOut = sorted.flatMap((point) => point.solution.heldOut?.objective ?? []);
  const branches = sorted.map((point) => point.solution.branches.length);
  const hasVotes = sorted.some((point) => point.solution.byRule);
  const byRule = sorted.map((point) => (point.solution.byRule ?? point.solution).objective);
  const scale = moneyScale(source, [...training, ...heldOut]);
  // Training and held-out objectives get separate panels, as they differ by far more than the parameter moves either.
  const objective = (name: string, objectives: number[], colour: string) => ({
    title: name,
    x,
    y: { title: withUnit("Objective", scale.unit) },
    traces: [line(objectives.map(scale.of), colour)],
  });
  return figureOf(
    { title: title ?? `Sensitivity of ${investment} to the ${parameter}`, columns: 2, height: 170 },
    [
      {
        title: "Probability of investing",
        x,
        y: { title: "Training realizations (%)", range: [0, 105] },
        traces: [
          line(
            sorted.map(({ probability }) => rounded(100 * probability)),
            GREEN,
            "Buy it in the plan",
          ),
          ...(solution.name === "adaptive"
            ? []
            : [
                {
                  ...line(
                    sorted.map(({ voteShare }) => rounded(100 * voteShare)),
                    GREY,
                    "Vote for it",
                  ),
                  line: { color: GREY, width: 1.5, dash: "dot" },
                },
              ]),
        ],
      },
      {
        title: "Size of the tree",
        x,
        y: countAxis("Branches", Math.max(...branches)),
        traces: [line(branches, GREEN)],
      },
      {
        ...objective("Training", training, TRAINING),
        ...(hasVotes && {
          traces: [
            {
              ...line(training.map(scale.of), TRAINING, "By vote, which has seen the future"),
              line: { color: TRAINING, width: 1.5, dash: "dash" },
            },
            line(byRule.map(scale.of), TRAINING, "By rule"),
          ],
        }),
      },
      ...(heldOut.length > 0 ? [objective("Held out", heldOut, HELD_OUT)] : []),
    ],
  );
}
