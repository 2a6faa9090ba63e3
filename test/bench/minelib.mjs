// Runs `orebranch minelib` with its default settings, checks each schedule, and prints Markdown tables.
// usage: node test/bench/minelib.mjs [upit] [bounds] [whole-blocks] [cpit] [pcpsp] [baseline] [ordinary]
//          [--seconds 60] [--seed 1] [--threads N] [--only kd,marvin]
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { loadCase, solve as solveCase } from "../../dist/index.js";
import { orebranch, outsideData, printHead, printRow, runParts, whole } from "./command.mjs";
import { readMillProblem, wholeBlockBound } from "./minelib-bound.mjs";
import { checkSchedule } from "./minelib-check.mjs";
import { writeOrdinaryMarvin } from "./ordinary-marvin.mjs";

// MineLib (Espinoza, Goycoolea, Moreno and Newman, 2013) lists all but `best`. That is from the summary table of
// douglasmazzinghy/2026-MME, and for kd from ToukoUrsin/minelib-checks-2026-10. For newman1 it is the
// optimum that Gurobi proved, as reported in fsantibanezleal/CAOS_PhaseFlow.
const PUBLISHED = {
  newman1: {
    upit: 26_086_899,
    cpit: { bound: 24_486_184, listed: 23_483_671, best: 24_176_865, isOptimal: true },
    pcpsp: { bound: 24_486_549, listed: 23_658_230 },
  },
  zuck_small: {
    upit: 1_422_726_898,
    cpit: { bound: 854_182_396, listed: 788_652_600, best: 848_112_016 },
    pcpsp: { bound: 905_878_172, listed: 872_372_967 },
  },
  kd: {
    upit: 652_195_037,
    cpit: { bound: 409_498_555, listed: 396_858_193, best: 409_106_632 },
    pcpsp: { bound: 410_891_003, listed: 406_871_207 },
  },
  marvin: { upit: 1_415_655_436, cpit: { bound: 863_916_131, listed: 820_726_048, best: 858_409_310 } },
};
/** For each period of the whole-block bound. Further ones lower it by little. */
const BRANCHINGS = 150;

const text = (fallback) => ({ type: "string", default: fallback });
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: text("60"),
    seed: text("1"),
    threads: text(),
    only: text(Object.keys(PUBLISHED).join()),
  },
});
const data = outsideData("minelib");
const namesWith = (type) => flags.only.split(",").filter((name) => PUBLISHED[name][type]);
const percent = (value, reference) =>
  `${value > reference ? "+" : ""}${(100 * (value / reference - 1)).toFixed(3)}%`;

/** Tables share their runs. */
const runs = new Map();
function solve(name, type, ...method) {
  const key = [name, type, ...method].join();
  if (runs.has(key)) return runs.get(key);
  const folder = mkdtempSync(join(tmpdir(), "orebranch-bench-"));
  try {
    const [model, prec] = [type, "prec"].map((extension) => join(data, name, `${name}.${extension}`));
    const out = join(folder, "schedule.sol");
    const settings = ["seconds", "seed", "threads"].flatMap((flag) =>
      flags[flag] ? [`--${flag}`, flags[flag]] : [],
    );
    const result = orebranch("minelib", model, "--prec", prec, "--out", out, ...settings, ...method);
    const checked = checkSchedule(model, prec, out);
    if (!(Math.abs(checked - result.value) <= 1e-9 * Math.abs(checked)))
      throw new Error(`${model}: the schedule is worth ${checked}, not ${result.value}.`);
    runs.set(key, result);
    return result;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function printSchedules(type) {
  const best = type === "cpit" ? ["best published", "against it"] : [];
  const title = `${type.toUpperCase()} in ${flags.seconds} s`;
  printHead(title, "instance", "value", "gap to bound", "MineLib's", "against it", ...best, "seconds");
  for (const name of namesWith(type)) {
    const { value, gap, seconds } = solve(name, type);
    const { listed, best, isOptimal } = PUBLISHED[name][type];
    const others = [listed, best].flatMap((other) => (other ? [whole(other), percent(value, other)] : []));
    if (isOptimal && Math.round(value) === best) others[others.length - 1] = "equals the proven optimum";
    printRow(name, whole(value), `${(100 * gap).toFixed(3)}%`, ...others, seconds.toFixed(1));
  }
}

const PARTS = {
  upit() {
    printHead("UPIT", "instance", "value", "MineLib's", "seconds");
    for (const name of namesWith("upit")) {
      const { value, seconds } = solve(name, "upit");
      printRow(name, whole(value), whole(PUBLISHED[name].upit), seconds.toFixed(2));
      if (Math.abs(value - PUBLISHED[name].upit) > 1) process.exitCode = 1;
    }
  },
  cpit: () => printSchedules("cpit"),
  pcpsp: () => printSchedules("pcpsp"),
  bounds() {
    printHead("LP bounds", "instance", "bound", "MineLib's", "against it");
    for (const type of ["cpit", "pcpsp"])
      for (const name of namesWith(type)) {
        const [{ bound }, listed] = [solve(name, type), PUBLISHED[name][type].bound];
        printRow(`${name} ${type.toUpperCase()}`, whole(bound), whole(listed), percent(bound, listed));
      }
  },
  "whole-blocks"() {
    printHead("CPIT bounds for whole blocks", "instance", "bound", "best published", "against the bound");
    for (const name of namesWith("cpit")) {
      const files = ["cpit", "prec"].map((type) => join(data, name, `${name}.${type}`));
      const [bound, { best }] = [
        wholeBlockBound(readMillProblem(...files), BRANCHINGS),
        PUBLISHED[name].cpit,
      ];
      printRow(name, whole(Math.ceil(bound)), whole(best), percent(best, bound));
    }
  },
  baseline() {
    printHead(
      `CPIT in ${flags.seconds} s, against a greedy start and small moves`,
      "instance",
      "baseline",
      "default",
      "ahead by",
    );
    for (const name of namesWith("cpit")) {
      const [paper, { value }] = [
        solve(name, "cpit", "--start", "greedy", "--paper-moves"),
        solve(name, "cpit"),
      ];
      printRow(name, whole(paper.value), whole(value), percent(value, paper.value));
    }
  },
  async ordinary() {
    printHead("Marvin's CPIT as an ordinary case", "seed", "value", "against the best published", "seconds");
    const [blocks, model, prec] = ["blocks", "cpit", "prec"].map((type) =>
      join(data, "marvin", `marvin.${type}`),
    );
    const folder = mkdtempSync(join(tmpdir(), "orebranch-bench-"));
    try {
      const { path, numberAt } = writeOrdinaryMarvin(blocks, folder);
      const [mine, out] = [await loadCase(path), join(folder, "schedule.sol")];
      for (const seed of [1, 2, 3, 4, 5]) {
        const began = performance.now();
        const { training } = await solveCase(mine, { method: "two-stage", seed });
        const seconds = (performance.now() - began) / 1000;
        writeFileSync(
          out,
          training
            .schedule()
            .map((row) => `${numberAt(row)} 0 ${row.period - 1} 1\n`)
            .join(""),
        );
        const value = checkSchedule(model, prec, out);
        printRow(seed, whole(value), percent(value, PUBLISHED.marvin.cpit.best), whole(seconds));
      }
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
};

const unknown = flags.only.split(",").find((name) => !PUBLISHED[name]);
if (unknown) throw new Error(`--only takes ${Object.keys(PUBLISHED).join(", ")}, not ${unknown}.`);
await runParts(PARTS, positionals);
