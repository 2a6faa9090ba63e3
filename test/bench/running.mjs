// Re-planning, a given schedule and studies, on Marvin and Babbitt.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadCase, loadPlan, replan, solve, study, valueSchedule, writeResults } from "../../dist/index.js";
import { mean } from "../support/dice.mjs";
import { orebranch, outsideData, printHead, printRow, runParts } from "./command.mjs";

const SEEDS = [1, 2, 3, 4, 5];
const file = (name) => outsideData("mines", `${name}.json`);
const millions = (amount) => (amount / 1e6).toFixed(1);
const signed = (share) => `${share < 0 ? "" : "+"}${(100 * share).toFixed(1)}%`;
const span = (values, format) =>
  [...new Set([Math.min(...values), Math.max(...values)].map(format))].join(" to ");

async function timed(work) {
  const began = performance.now();
  return [await work(), (performance.now() - began) / 1000];
}

/** Marvin's plan is one that an earlier release saved. */
async function firstPlan(name) {
  const source = await loadCase(file(name));
  const plan =
    name === "marvin"
      ? await loadPlan(file("marvin.plan"))
      : (await solve(source, { method: "static" })).plan;
  return { source, plan };
}

async function replanning(name, efforts, seeds) {
  printHead(
    `${name} after two years, held out`,
    "effort",
    "promised",
    "carrying on",
    "re-plan",
    "its gain",
    "fresh solve",
    "its gain",
  );
  const { source, plan } = await firstPlan(name);
  for (const effort of efforts) {
    const runs = [];
    for (const seed of seeds) {
      const options = { effort, seed, method: "static" };
      const again = await replan(source, plan, { ...options, after: 2 });
      const fresh = await solve(await loadCase(again.training.case.spec), options);
      const [kept, better, other] = [again.carryOn, again, fresh].map(({ heldOut }) => heldOut.npv.mean);
      runs.push({ promised: again.changes[0].npv, kept, better, other });
    }
    const all = (key) => runs.map((run) => run[key]);
    const withGain = (key) => [
      span(all(key), millions),
      span(
        runs.map((run) => run[key] / run.kept - 1),
        signed,
      ),
    ];
    printRow(
      effort,
      millions(runs[0].promised),
      millions(runs[0].kept),
      ...withGain("better"),
      ...withGain("other"),
    );
  }
}

async function schedules() {
  printHead(
    "A plan's schedule, exported and read back, held out",
    "mine",
    "blocks that differ",
    "the plan",
    "as given",
    "improved",
  );
  for (const name of ["marvin", "babbitt"]) {
    const [{ source, plan }, folder] = [
      await firstPlan(name),
      mkdtempSync(join(tmpdir(), "orebranch-bench-")),
    ];
    const { carryOn: original } = await replan(source, plan, { after: 0, signal: AbortSignal.abort() });
    await writeResults(original.training, folder);
    const mines = [{ ...source.spec.mines[0], scheduleColumn: { file: join(folder, "schedule.csv") } }];
    const scheduled = await loadCase({ ...source.spec, mines });
    rmSync(folder, { recursive: true });
    const [given, improved] = [await valueSchedule(scheduled), await solve(scheduled, { method: "static" })];
    const [before, after] = [original, given].map(
      ({ training }) => training.periodsMined(source.mines[0])[0],
    );
    const differing = before.filter((period, block) => period !== after[block]).length;
    printRow(
      name,
      differing,
      ...[original, given, improved].map(({ heldOut }) => millions(heldOut.npv.mean)),
    );
  }
}

function tornado() {
  printHead("A tornado of six inputs, with a fixed plan", "mine", "points", "seconds");
  const fields = [
    "prices.copperPrice",
    "prices.goldPrice",
    "mines.pit.grades.copper",
    "mines.pit.cost",
    "locations.mill.cost",
    "finance.capital",
  ];
  const flags = fields.flatMap((field) => ["--vary", `${field}=-20%,+20%`]);
  const { points, seconds } = orebranch("study", file("marvin"), "--plan", file("marvin.plan"), ...flags);
  printRow("marvin", points.length, seconds.toFixed(1));
}

/** Four sizes of the mill, with capital tied to them, at three prices. */
async function hill(name, efforts) {
  printHead(
    `${name}: a hill of 4 by 3 points`,
    "effort",
    "seconds",
    "twelve solves",
    "share",
    "held out, less the solve's",
    "mean",
    "noise shown",
  );
  const source = await loadCase(file(name));
  const [price] = Object.keys(source.spec.prices);
  const vary = [
    {
      field: "locations.mill.targets.tonnes.max",
      values: ["-25%", "0%", "+25%", "+50%"],
      tied: { "finance.capital": "base * pow(ratio, 0.6)" },
    },
    { field: `prices.${price}`, values: ["-20%", "0%", "+20%"] },
  ];
  for (const effort of efforts) {
    const [{ points, noise }, seconds] = await timed(() => study(source, { vary, effort }));
    const [gaps, times] = [[], []];
    for (const { settings, meanNpv } of points) {
      const [spec, [size, capital, level]] = [structuredClone(source.spec), Object.values(settings)];
      spec.locations.find((location) => location.name === "mill").targets[0].max = size;
      [spec.finance.capital, spec.prices[price]] = [capital, level];
      const edited = await loadCase(spec);
      const [{ heldOut }, took] = await timed(() => solve(edited, { effort, method: "static" }));
      gaps.push(meanNpv - heldOut.npv.mean);
      times.push(took);
    }
    const apart = times.length * mean(times);
    printRow(
      effort,
      Math.round(seconds),
      Math.round(apart),
      `${Math.round((100 * seconds) / apart)}%`,
      span(gaps, millions),
      millions(mean(gaps)),
      millions(noise.range),
    );
  }
}

await runParts(
  {
    replan: () => replanning("marvin", ["quick", "standard"], SEEDS),
    "replan-babbitt": () => replanning("babbitt", ["standard"], SEEDS.slice(0, 3)),
    schedules,
    tornado,
    hill: () => hill("marvin", ["quick", "standard"]),
  },
  process.argv.slice(2),
);
