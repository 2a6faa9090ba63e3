import type { MoveRecord } from "../core/anneal/annealer";
import type { Solution } from "../studies/solution";
import type { ChartOptions, Figure } from "./figure";
import { evaluationOf } from "./parts/choices";
import { emptyFigure, type Mark } from "./parts/layout";
import { classColour, GREY, INK, RED } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { amountScale, moneyScale, withUnit } from "./parts/units";

/** The course of a solution's last annealing: the objective under its bound, and each move's temperature and probability. */
export function plotAnnealing(
  solution: Solution,
  { title = "The course of the annealing" }: ChartOptions = {},
): Figure {
  const source = evaluationOf(solution).case;
  const { annealing: steps = [], bound } = solution;
  if (steps.length === 0) return emptyFigure(title, "This plan was not annealed.");
  const drawn = amountScale(
    "",
    steps.map(({ moves }) => moves),
  );
  const money = moneyScale(
    source,
    steps.map(({ best }) => best),
  );
  const x = steps.map(({ moves }) => drawn.of(moves));
  const axis = { title: withUnit("Moves drawn", drawn.unit), range: [0, x[x.length - 1]] };
  const line = (name: string, y: (number | null)[], style: Mark): Mark => ({
    name,
    x,
    y,
    mode: "lines",
    line: { width: 1.5, ...style },
  });
  const names = [...new Set(steps.flatMap(({ byMove }) => byMove.map(({ name }) => name)))];
  // Zero has no place on a logarithmic axis.
  const ofMoves = (read: (record: MoveRecord) => number): Mark[] =>
    names.map((name, index) => {
      const records = steps.map(({ byMove }) => byMove.find((record) => record.name === name));
      return line(
        name,
        records.map((record) => (record && Number(read(record).toPrecision(3))) || null),
        { color: classColour(index) },
      );
    });
  const objective = [
    line(
      "Current plan",
      steps.map((step) => money.of(step.objective)),
      { color: GREY, width: 1 },
    ),
    line(
      "Best so far",
      steps.map(({ best }) => money.of(best)),
      { color: INK, width: 2 },
    ),
    ...(bound === null
      ? []
      : [
          {
            ...line("Upper bound", [bound, bound].map(money.of), { color: RED, dash: "dash" }),
            x: axis.range,
          },
        ]),
  ];
  return figureOf(
    {
      title,
      note: "Moves of one size share a temperature, so their lines coincide. A line ends where its temperature drops to zero.",
      columns: 1,
      height: 160,
      left: 84,
    },
    [
      { x: axis, y: { title: withUnit("Objective", money.unit) }, traces: objective },
      {
        x: axis,
        y: {
          title: withUnit("Temperature", source.spec.currency),
          type: "log",
          dtick: 1,
          exponentformat: "power",
        },
        traces: ofMoves(({ temperature }) => temperature),
      },
      {
        x: axis,
        y: { title: "Chance of being drawn (%)", type: "log", dtick: 1 },
        traces: ofMoves(({ probability }) => 100 * probability),
      },
    ],
  );
}
