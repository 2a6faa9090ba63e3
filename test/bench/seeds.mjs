// How far five seeds differ, and what the worst of them gains over the conventional plan. All plans are static.

import { fileURLToPath } from "node:url";
import { audit, loadCase, solve } from "../../dist/index.js";
import { mean, sum } from "../support/dice.mjs";
import { outOfOrder } from "../support/layers.mjs";
import { outsideData, printHead, printRow, runParts, whole } from "./command.mjs";
import { hardCase, readCase, withOverflow } from "./hard-cases.mjs";

const SEEDS = [1, 2, 3, 4, 5];
const SMALL = [
  "narrow-pit",
  "narrow-pit-loose",
  "narrow-pit-mirrored",
  "worse-than-nothing",
  "two-terms",
  "costly-option",
  "needless-crusher",
];

const withMine = (spec, change) => ({
  ...spec,
  mines: spec.mines.map((mine) => ({ ...mine, ...change(mine) })),
});
const limitedTo = (spec, mineable) => withMine(spec, () => ({ mineable }));
const caseStudy = () => limitedTo(hardCase("case-study"), { width: 100, sinkingRate: 96 });

/** The case study's complex on another orebody. */
const porphyry = (angle, more) => () =>
  withMine(caseStudy(), ({ deposit }) => ({
    deposit: { porphyry: { ...deposit.porphyry, ...more } },
    slope: { angle },
  }));

const bundled = (name) => readCase(fileURLToPath(new URL(`../../data/${name}.json`, import.meta.url)));
const replica = () =>
  limitedTo(
    withOverflow(bundled("replica"), ["mill", "stockpile", "sulphide heap leach", "sulphide dump leach"]),
    { width: 100, sinkingRate: 100 },
  );
const withoutMinimums = (spec) => ({
  ...spec,
  locations: spec.locations.map((place) => ({
    ...place,
    targets: place.targets?.map(({ min, shortageCost, ...target }) => target),
  })),
});

const MINES = {
  replica: () => withoutMinimums(replica()),
  "replica-full-mill": replica,
  "case-study": caseStudy,
  marvin: () => readCase(outsideData("mines", "marvin.json")),
  babbitt: () => readCase(outsideData("mines", "babbitt.json")),
  "marvin-bands": () =>
    withMine(MINES.marvin(), () => ({ cutOffOn: "0.88 * copperPrice * CU / 100 + 0.6 * goldPrice * AU" })),
  "babbitt-bands": () => withMine(MINES.babbitt(), () => ({ cutOffOn: "CU" })),
  "porphyry-2": porphyry(41, { seed: 2, grid: [58, 38, 23], blockSize: [20, 30, 15] }),
  "porphyry-3": porphyry(50, { seed: 3, grid: [34, 34, 17], blockSize: [34, 34, 20] }),
  "porphyry-4": porphyry(45, {
    seed: 4,
    grid: [34, 34, 17],
    blockSize: [34, 34, 20],
    zones: [
      { radius: 330, top: 30, bottom: 300, copper: 0.35, gold: 0.12 },
      { radius: 190, top: 110, bottom: 260, copper: 0.45, gold: 1.1 },
    ],
  }),
};

const millions = (amount) => (amount / 1e6).toFixed(Math.abs(amount) < 1e8 ? 2 : 1);
const percent = (share) => `${(100 * share).toFixed(Math.abs(share) < 0.01 ? 2 : 1)}%`;
const span = (values, format) =>
  [...new Set([Math.min(...values), Math.max(...values)].map(format))].join(" to ");

/** The locations of all these mines, from the worst place for any material to the best. */
const PLACES = [
  "dump",
  "oxide dump",
  "oxide heap leach",
  "transition heap leach",
  "sulphide dump leach",
  "sulphide heap leach",
  "stockpile",
  "mill",
];

/** Marvin has one plant, and so one worth for each cluster. Elsewhere a cluster is richer if it is so in every grade. */
const routesOutOfOrder = (plan) =>
  outOfOrder(
    plan,
    (at) =>
      plan.caseName === "Marvin" && "CU" in at ? 0.88 * 12.8 * at.CU + 0.6 * 11.8 * at.AU : Object.values(at),
    PLACES,
  ).length;

async function solved(spec, seeds = SEEDS) {
  const [source, runs] = [await loadCase(spec), []];
  for (const seed of seeds) {
    const began = performance.now();
    const { plan, objective, heldOut, training, conventional } = await solve(source, {
      method: "static",
      seed,
    });
    const seconds = (performance.now() - began) / 1000;
    const [violation] = audit(source, plan);
    if (violation) throw new Error(`${spec.name}, seed ${seed}: ${violation.message}`);
    const [npv, baseline] = [heldOut.npv.mean, conventional?.heldOut.npv.mean];
    runs.push({
      objective,
      npv,
      baseline,
      seconds,
      workings: training.workings(),
      misrouted: routesOutOfOrder(plan),
    });
  }
  return (key) => runs.map((run) => run[key]);
}

const SPREAD = ["objective", "spread", "seconds"];
function spreadOf(all) {
  const [least, most] = [Math.min(...all("objective")), Math.max(...all("objective"))];
  return [
    span([least, most], millions),
    percent((most - least) / Math.abs(most)),
    span(all("seconds"), whole),
  ];
}

async function spreads(title, cases) {
  printHead(title, "case", ...SPREAD);
  for (const [name, spec] of cases) printRow(name, ...spreadOf(await solved(spec)));
}

async function gains(name) {
  const gainColumns = [
    "held-out NPV",
    "conventional",
    "gain",
    "free",
    "with a narrow wall",
    "with a pushback in pieces",
    "mean held-out NPV",
    "routes out of order",
  ];
  printHead(name, "case", ...SPREAD, ...gainColumns);
  const all = await solved(MINES[name]());
  const free = await solved(limitedTo(MINES[name](), undefined), [1]);
  const gain = all("npv").map((npv, run) => npv / all("baseline")[run] - 1);
  const seedsWith = (has) => all("workings").filter((rows) => rows.some(has)).length;
  printRow(
    name,
    ...spreadOf(all),
    span(all("npv"), millions),
    span(all("baseline"), millions),
    span(gain, percent),
    span(free("npv"), millions),
    seedsWith(({ narrowWalls }) => narrowWalls.length > 0),
    seedsWith(({ splitPushbacks }) => splitPushbacks > 0),
    millions(mean(all("npv"))),
    sum(all("misrouted")),
  );
}

await runParts(
  {
    small: () =>
      spreads("Small cases", [
        ...SMALL.map((name) => [name, readCase(outsideData("hard-cases", `${name}.json`))]),
        ["teaching", limitedTo(bundled("teaching"), { width: 50, sinkingRate: 80 })],
      ]),
    ...Object.fromEntries(Object.keys(MINES).map((name) => [name, () => gains(name)])),
    free: () =>
      spreads(
        "Without mineable",
        ["marvin", "babbitt"].map((name) => [name, limitedTo(MINES[name](), undefined)]),
      ),
  },
  process.argv.slice(2),
);
