// Why the mean model misleads: what it calls ore, against what each realization holds.
import { type BlockRow, blockRows } from "../../src/case/block-rows";
import { BLUE, GREEN, ORANGE, PALE, RED } from "../../src/charts/parts/palette";
import { mean, sum } from "../../src/core/math/lists";
import { bar, chart, type Legend, line, section } from "./parts/draw";
import { type Lab, percent, steps } from "./parts/lab";
import { REALIZATIONS, smallMine } from "./parts/small-mine";

const CUT_OFFS = steps(0.1, 1.2, 0.05);
const OUTCOMES: Legend = [
  ["waste", PALE],
  ["waste, taken for ore", RED],
  ["ore, taken for waste", ORANGE],
  ["ore", GREEN],
];

const oreOf = (rows: BlockRow[], cutOff: number): number =>
  sum(rows.map(({ grades, tonnes }) => (grades.copper > cutOff ? tonnes / 1e6 : 0)));

export const lab: Lab<"cutOff" | "uncertainty" | "realization"> = {
  introduction:
    "The mean model gives each block its average grade. Move the cut-off, and see where it promises too much ore and where too little. Then take away the uncertainty, which is how far a grade may differ from its mean.",
  sliders: {
    cutOff: { label: "Cut-off", values: CUT_OFFS, start: 0.4, text: (grade) => `${grade}% copper` },
    uncertainty: { label: "Uncertainty", values: steps(0, 0.8, 0.1), start: 0.5, text: percent },
    realization: { label: "Realization shown", values: steps(1, REALIZATIONS), start: 1 },
  },
  run({ cutOff, uncertainty, realization }) {
    const mine = smallMine({ uncertainty, range: [80, 80] });
    const [average, orebodies] = [blockRows(mine, "mean"), mine.training.map((own) => blockRows(mine, own))];
    const forecastAt = (grade: number): number => oreOf(average, grade);
    const foundAt = (grade: number): number => mean(orebodies.map((rows) => oreOf(rows, grade)));
    const [forecast, found] = [forecastAt(cutOff), orebodies.map((rows) => oreOf(rows, cutOff))];
    const isOre = (rows: BlockRow[], block: number): number => Number(rows[block].grades.copper > cutOff);
    const y = { title: "ore (Mt)", range: [0, 16] as [number, number] };
    const legend: Legend = [
      ["realizations", BLUE],
      ["mean model", RED],
    ];
    const [least, most] = [Math.min(...found), Math.max(...found)].map((ore) => ore.toFixed(1));
    return {
      summary: `The mean model forecasts ${forecast.toFixed(1)} Mt of ore. The realizations hold ${mean(found).toFixed(1)} Mt on average, and from ${least} to ${most} Mt.`,
      panels: [
        section("The mean model", (block) => OUTCOMES[3 * isOre(average, block)][1], [
          OUTCOMES[0],
          OUTCOMES[3],
        ]),
        section(
          `Realization ${realization}, dug by the mean model`,
          (block) => OUTCOMES[2 * isOre(orebodies[realization - 1], block) + isOre(average, block)][1],
          OUTCOMES,
        ),
        chart(
          {
            title: "Ore at this cut-off",
            x: { title: "realization", range: [0.4, REALIZATIONS + 0.6] },
            y,
            legend,
          },
          (place) => [
            ...found.map((ore, at) => bar(place, at + 1, ore, BLUE)),
            line([place(0.4, forecast), place(REALIZATIONS + 0.6, forecast)], RED, { "stroke-width": 2 }),
          ],
        ),
        chart(
          {
            title: "Mean ore at every cut-off",
            x: { title: "cut-off (% copper)", range: [0.1, 1.2] },
            y,
            legend,
          },
          (place) => [
            line([place(cutOff, 0), place(cutOff, y.range[1])], "black", { "stroke-dasharray": 3 }),
            ...[foundAt, forecastAt].map((oreAt, at) =>
              line(
                CUT_OFFS.map((grade) => place(grade, oreAt(grade))),
                legend[at][1],
                { "stroke-width": 2 },
              ),
            ),
          ],
        ),
      ],
    };
  },
};
