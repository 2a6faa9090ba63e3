// What it costs to protect the downside, and what information is worth.
// node test/bench/risk.mjs [known] [closing] [information] [frontier] [drilling] [where] [time] [--effort standard] [--seeds 1,2,3] [--case NAME]
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { audit, blockRows, compare, frontier, loadCase, solve, whereToDrill } from "../../dist/index.js";
import { mean } from "../support/dice.mjs";
import { pricePaths, reactingCase } from "../support/reacting-case.mjs";
import { bestClosing, blended, deepOre, twoZones } from "../support/uncertain-ground.mjs";
import { outsideData, printHead, printRow, runParts } from "./command.mjs";

const FILES = {
  replica: () => "replica",
  babbitt: () => outsideData("mines", "babbitt.json"),
  marvin: () => outsideData("mines", "marvin.json"),
  "marvin-crash": () => outsideData("mines", "marvin-crash.json"),
};

/** Holes into the lower half of each pit, at about US$250 a metre from the surface. */
const DEEP_ORE = {
  replica: { cost: 4e6, spacing: 70, samples: "z < 220 && x > 420 && x < 840 && y > 420 && y < 840" },
  babbitt: {
    cost: 19e6,
    spacing: 200,
    samples: "z < 320 && x > 697800 && x < 701400 && y > 127000 && y < 129500",
  },
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    effort: { type: "string", default: "standard" },
    seeds: { type: "string", default: "1,2,3" },
    case: { type: "string", multiple: true },
  },
});
const { effort } = values;
const seeds = values.seeds.split(",").map(Number);
const casesOf = (...names) =>
  names.filter((name) => values.case?.includes(name) ?? (process.env.OREBRANCH_DATA || name === "replica"));

const millions = (amount) => (amount / 1e6).toFixed(1);
const withInterval = ({ mean, low, high }) => `${millions(mean)} (${millions(low)} to ${millions(high)})`;

async function timed(work) {
  const began = performance.now();
  return { ...(await work()), seconds: (performance.now() - began) / 1000 };
}

async function known() {
  printHead(
    `Two zones: the objective less the counted best, in US$, ${effort} effort`,
    "weight",
    ...seeds.map((seed) => `orebody ${seed}`),
  );
  for (const weight of [0.25, 0.5, 1]) {
    const misses = [];
    for (const seed of seeds) {
      const [{ spec, mixes }, risk] = [twoZones(seed), { tail: 0.2, weight }];
      const { objective } = await solve(await loadCase({ ...spec, risk }), { method: "static", effort });
      misses.push(Math.round(objective - Math.max(...mixes.map((npvs) => blended(npvs, risk)))) || 0);
    }
    printRow(weight, ...misses);
  }
  printHead(
    `Deep ore: the share of the gap from no drilling to exact knowledge, held out`,
    "stripping, US$M",
    ...seeds.map((seed) => `orebody ${seed}`),
    "shallow holes bought",
  );
  for (const stripping of [220, 270, 320]) {
    const [shares, wasted] = [[], []];
    for (const seed of seeds) {
      const { spec, fixed, best } = deepOre(seed, { stripping });
      const { heldOut, drilling } = await solve(await loadCase(spec), { method: "adaptive", effort });
      shares.push(
        `${Math.round((100 * (heldOut.npv.mean - fixed)) / (best - fixed))}% of ${millions(best - fixed)}`,
      );
      wasted.push(drilling[1].verdict === "drill");
    }
    printRow(stripping, ...shares, wasted.filter(Boolean).length);
  }
}

async function closing() {
  const risks = [
    [0.125, 0.9],
    [0.25, 0.5],
    [0.25, 0.8],
    [0.5, 1],
  ].map(([tail, weight]) => ({ tail, weight }));
  printHead(
    `A rule for closing: how far the objective is below the counted best, ${effort} effort`,
    "fixed cost, US$M",
    ...risks.map(({ tail, weight }) => `tail ${tail}, weight ${weight}`),
  );
  for (const cost of [55, 60, 65, 70]) {
    const [{ spec }, misses] = [reactingCase("closure", cost, { years: 6, steps: 4 }), []];
    for (const risk of risks) {
      const { objective } = await solve(await loadCase({ ...spec, risk }), { method: "adaptive", effort });
      misses.push(
        `${Math.abs(100 - (100 * objective) / bestClosing(pricePaths(6, 4), 20 + cost, risk)).toFixed(1)}%`,
      );
    }
    printRow(cost, ...misses);
  }
}

/** One realization of Marvin as a case of its own, which shares nothing with the first but its settings. */
function marvinAlone(source, realization, folder) {
  const file = join(folder, `${realization}.csv`);
  const rows = blockRows(source, realization).map(({ x, y, z, tonnes, grades }) => [
    x,
    y,
    z,
    tonnes,
    grades.copper,
    grades.gold,
  ]);
  writeFileSync(file, [["X", "Y", "Z", "TONNES", "CU", "AU"], ...rows].join("\n"));
  const { realizations, mines, ...spec } = source.spec;
  return loadCase({ ...spec, mines: [{ ...mines[0], deposit: { file } }] });
}

async function information() {
  if (casesOf("marvin").length === 0) return;
  printHead(
    `Marvin's value of perfect information, NPV in US$M, ${effort} effort`,
    "seed",
    "compare (95% interval)",
    "separate solves of the same realizations",
    "of the first five",
    "seconds of compare",
  );
  const [source, folder] = [await loadCase(FILES.marvin()), mkdtempSync(join(tmpdir(), "orebranch-"))];
  for (const seed of seeds) {
    const compared = await timed(() => compare(source, { effort, seed }));
    const options = { method: "static", effort, seed };
    const { realizations } = (await solve(source, options)).training;
    const gains = new Map();
    for (const realization of new Set([...compared.plannedAlone, 1, 2, 3, 4, 5])) {
      const { npv } = await solve(await marvinAlone(source, realization, folder), options);
      gains.set(realization, npv.mean - realizations[realization - 1].npv);
    }
    const separately = [compared.plannedAlone, [1, 2, 3, 4, 5]].map((some) =>
      millions(mean(some.map((one) => gains.get(one)))),
    );
    printRow(
      seed,
      withInterval(compared.npvOfPerfectInformation),
      ...separately,
      compared.seconds.toFixed(0),
    );
  }
  rmSync(folder, { recursive: true });
}

async function frontiers() {
  printHead(
    `The frontier for the worst fifth: NPV in US$M, static, ${effort} effort`,
    "case",
    "seed",
    "weight",
    "training: mean",
    "tail",
    "held out: mean",
    "tail",
    "change in the mean",
    "in the tail",
  );
  for (const name of casesOf("replica", "babbitt", "marvin-crash"))
    for (const seed of seeds) {
      const { points } = await frontier(await loadCase(FILES[name]()), {
        tail: 0.2,
        weights: [0, 0.5, 1],
        effort,
        seed,
      });
      for (const { weight, training, heldOut, change } of points)
        printRow(
          name,
          seed,
          weight,
          ...[training, heldOut].flatMap(({ meanNpv, worstNpv }) => [meanNpv, worstNpv].map(millions)),
          ...[change.meanNpv, change.worstNpv].map((gain) => (weight > 0 ? withInterval(gain) : "")),
        );
    }
}

async function drilling() {
  printHead(
    `A campaign in the deep ore, in US$M, ${effort} effort`,
    "case",
    "seed",
    "cost",
    "verdict",
    "at most, in training",
    "held out, after its cost (95% interval)",
    "what it would decide",
    "seconds",
  );
  for (const name of casesOf("replica", "babbitt")) {
    const { published, ...spec } = (await loadCase(FILES[name]())).spec;
    const campaign = { name: "deep holes", leadTime: 1, ...DEEP_ORE[name] };
    const source = await loadCase({ ...spec, mines: [{ ...spec.mines[0], drilling: [campaign] }] });
    for (const seed of seeds) {
      const solution = await timed(() => solve(source, { method: "adaptive", effort, seed }));
      const [violation] = audit(source, solution.plan);
      if (violation) throw new Error(`${name}, seed ${seed}: ${violation.message}`);
      const [{ cost, verdict, atMost, gain, changes }] = solution.drilling;
      printRow(
        name,
        seed,
        millions(cost),
        verdict,
        millions(atMost),
        gain ? withInterval(gain) : "-",
        changes.join(" ") || "-",
        solution.seconds.toFixed(0),
      );
    }
  }
}

async function where() {
  printHead(
    `What knowing each part's grades would be worth: NPV in US$M, ${effort} effort`,
    "case",
    "seed",
    "from the most valuable down",
    "noise",
    "seconds",
  );
  for (const name of casesOf("replica", "babbitt", "marvin"))
    for (const seed of seeds) {
      const { grounds, noise, seconds } = await timed(async () =>
        whereToDrill(await loadCase(FILES[name]()), { effort, seed }),
      );
      printRow(
        name,
        seed,
        grounds.map(({ ground, npv }) => `${ground}: ${millions(npv.mean)}`).join("; "),
        millions(noise),
        seconds.toFixed(0),
      );
    }
}

async function time() {
  printHead(`Seconds of a solve, ${effort} effort`, "case", "method", "without risk", "with risk", "ratio");
  for (const name of casesOf("replica", "babbitt", "marvin")) {
    const neutral = await loadCase(FILES[name]());
    const averse = await loadCase({ ...neutral.spec, risk: { tail: 0.2, weight: 0.5 } });
    for (const method of ["static", "dynamic", "adaptive"]) {
      const seconds = [];
      for (const source of [neutral, averse])
        seconds.push((await timed(() => solve(source, { method, effort }))).seconds);
      printRow(name, method, ...seconds.map((own) => own.toFixed(1)), (seconds[1] / seconds[0]).toFixed(2));
    }
  }
}

await runParts({ known, closing, information, frontier: frontiers, drilling, where, time }, positionals);
