// k-means++ one step at a time, on the copper and gold of a made-up deposit.
import { BLUE, classColour, INK } from "../../src/charts/parts/palette";
import { mean, sum } from "../../src/core/math/lists";
import { Random } from "../../src/core/math/random";
import { kMeansBy, squaredDistance } from "../../src/core/model/k-means";
import { labelFromLast } from "../../src/deposit/nearest-centroid";
import { chart, line, tag } from "./parts/draw";
import { type Lab, percent, steps } from "./parts/lab";

const BLOCKS = 250;
const LAST_STEP = 30;

/** Standardised grades: most blocks are poor, and a few are rich in copper, in gold or in both. */
function blockGrades(): number[][] {
  const random = new Random("grades");
  const grades = Array.from({ length: BLOCKS }, () => {
    const shared = random.normal();
    return [0, 1].map(() => Math.exp(0.5 * shared + 0.35 * random.normal()));
  });
  const centre = [0, 1].map((axis) => mean(grades.map((point) => point[axis])));
  const spread = centre.map((middle, axis) =>
    Math.sqrt(mean(grades.map((point) => (point[axis] - middle) ** 2))),
  );
  return grades.map((point) => point.map((grade, axis) => (grade - centre[axis]) / spread[axis]));
}

const points = blockGrades();
const distancesTo = (centroids: number[][]): number[] =>
  points.map((point) => Math.min(...centroids.map((centroid) => squaredDistance(point, centroid))));

/** The library's k-means, with a note of each round. The first round has the seeds. */
function roundsOf(count: number, seed: number): { centroids: number[][]; labels: number[] }[] {
  const rounds: ReturnType<typeof roundsOf> = [];
  kMeansBy(
    (all, centroids, before) => {
      const labels = labelFromLast(all, centroids, before);
      rounds.push({ centroids, labels });
      return labels;
    },
    points,
    count,
    seed,
  );
  return rounds;
}

export const lab: Lab<"k" | "step" | "seed"> = {
  introduction:
    "Step through k-means++. It first draws k seeds, and a larger dot has a greater chance of being the next. Then it moves each centroid to the mean of its points, until nothing changes.",
  sliders: {
    k: { label: "Clusters, k", values: steps(1, 10), start: 5 },
    step: {
      label: "Step",
      values: steps(1, LAST_STEP),
      start: 1,
      text: (step) => (step < LAST_STEP ? `${step}` : "the end"),
    },
    seed: { label: "Random seed", values: steps(1, 10), start: 1 },
  },
  run({ k, step, seed }) {
    const rounds = roundsOf(k, seed);
    const stages = [
      ...steps(1, k - 1).map((drawn) => ({
        centroids: rounds[0].centroids.slice(0, drawn),
        labels: undefined,
      })),
      ...rounds,
    ];
    const now = Math.min(step < LAST_STEP ? step : stages.length, stages.length);
    const { centroids, labels } = stages[now - 1];
    const distances = distancesTo(centroids);
    const inertias = stages.map((stage) => sum(distancesTo(stage.centroids)));
    const [inertia, ofOne] = [inertias[now - 1], sum(distancesTo([[0, 0]]))];
    const doing =
      now <= k
        ? `Seed ${now} of ${k} is drawn.`
        : `The centroids have moved ${now - k === 1 ? "once" : `${now - k} times`}${now === stages.length ? ", and no point changes its cluster any more" : ""}.`;
    const stepTicks = steps(1, stages.length)
      .filter((at) => at % Math.ceil(stages.length / 10) === 0)
      .map((at): [number, string] => [at, `${at}`]);
    const [x, y] = ["copper", "gold"].map((metal, axis) => ({
      title: `${metal} (standard deviations)`,
      range: [-1.6, 0.3 + Math.max(...points.map((point) => point[axis]))] as [number, number],
    }));
    return {
      summary: `${doing} The inertia is ${percent(inertia / ofOne)} of that of one cluster.`,
      panels: [
        chart({ title: "Blocks, and the centroids as rings", x, y, height: 280 }, (place) => [
          ...points.map(([copper, gold], at) => {
            const [cx, cy] = place(copper, gold);
            const r = labels ? 2.5 : 1.2 + 28 * Math.sqrt(distances[at] / inertia);
            return tag("circle", { cx, cy, r, fill: labels ? classColour(labels[at]) : BLUE, opacity: 0.7 });
          }),
          ...centroids.flatMap(([copper, gold], cluster) => {
            const [cx, cy] = place(copper, gold);
            const path = rounds.slice(0, Math.max(0, now - k + 1)).map((round) => round.centroids[cluster]);
            return [
              line(
                path.map(([across, up]) => place(across, up)),
                INK,
              ),
              tag("circle", { cx, cy, r: 5, fill: "white", stroke: INK, "stroke-width": 2 }),
            ];
          }),
        ]),
        chart(
          {
            title: "Inertia, step by step",
            x: { title: "step", range: [0, 1 + stages.length], ticks: stepTicks },
            y: { title: "% of one cluster's", range: [0, (105 * inertias[0]) / ofOne] },
            height: 280,
          },
          (place) => {
            const path = inertias.slice(0, now).map((own, at) => place(at + 1, (100 * own) / ofOne));
            return [line(path, BLUE), ...path.map(([cx, cy]) => tag("circle", { cx, cy, r: 3, fill: BLUE }))];
          },
        ),
      ],
    };
  },
};
