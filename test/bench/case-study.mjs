// Measures the solver on the bundled case study, and prints Markdown tables.
// usage: node test/bench/case-study.mjs [compare] [seeds] [scaling] [large]
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import * as orebranch from "../../dist/index.js";
import { printHead, printRow, runParts, whole } from "./command.mjs";
import { hardCase } from "./hard-cases.mjs";

const CASE = JSON.parse(readFileSync(new URL("../../data/case-study.json", import.meta.url), "utf8"));
const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const millions = (amount) => (amount / 1e6).toFixed(1);
const percent = (share, digits = 2) => `${(100 * share).toFixed(digits)}%`;
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The same orebody in blocks that are smaller along every axis. */
function finer(factor, spec = CASE) {
  const [mine] = spec.mines;
  const { porphyry } = mine.deposit;
  const grid = porphyry.grid.map((cells) => Math.round(cells * Math.cbrt(factor)));
  const blockSize = porphyry.blockSize.map((metres, axis) => (metres * porphyry.grid[axis]) / grid[axis]);
  return { ...spec, mines: [{ ...mine, deposit: { porphyry: { ...porphyry, grid, blockSize } } }] };
}

/** The mill's worst P50 deviation in any branch: while the fleet grows to its peak, and from then until the last four years. */
function millFeed({ training }) {
  const fleet = training.investments().filter(({ investment }) => investment === "truck");
  const most = Math.max(...fleet.map(({ atWork }) => atWork));
  const peak = Math.min(...fleet.filter(({ atWork }) => atWork === most).map(({ period }) => period));
  const rows = training
    .riskProfile("mill")
    .map(({ period, p50, max }) => ({ period, off: Math.abs(p50 / max - 1) }));
  const worst = (first, last) => {
    const [{ period, off }] = rows
      .filter(({ period }) => period >= first && period <= last)
      .sort((a, b) => b.off - a.off);
    return `${percent(off, 1)} in year ${period}, of ${first} to ${last}`;
  };
  return {
    "P50 mill feed off target at most, during ramp-up": worst(1, peak - 1),
    "and after it": worst(peak, CASE.periods - 4),
  };
}

/** Each runs in a process of its own, so that its time and memory are its own. */
const JOBS = {
  async compare(options) {
    const { steps, dynamic } = await orebranch.compare(await orebranch.loadCase(), options);
    const overfilling = ({ npv, npvAtCapacity }) => percent(1 - npvAtCapacity.mean / npv.mean);

    const round = dynamic.rounds.find(({ verdict }) => verdict !== "later");
    return {
      votes: round.votes.map(({ period }) => period),
      facts: {
        verdict: `${round.verdict}, ${percent(round.share, 0)} in years ${round.window.join(" to ")}`,
        "objective from fleet to dynamic (US$M)": steps
          .slice(2)
          .map(({ objective }) => whole(objective / 1e6))
          .join(", "),
        "NPV above capacity, training and held out": [dynamic, dynamic.heldOut].map(overfilling).join(", "),
        ...millFeed(dynamic),
        "blocks in workings": dynamic.training
          .workings()
          .map(({ inWorkings }) => percent(inWorkings, 0))
          .join(", "),
      },
    };
  },
  async scaling({ factor }) {
    const mine = await orebranch.loadCase(finer(factor));
    const { movesPerSecond, training } = await orebranch.solve(mine, {
      method: "two-stage",
      effort: "quick",
    });
    const [{ size }] = Object.values(training.plan.grids);
    return { movesPerSecond, blocks: size[0] * size[1] * size[2] };
  },
  async large() {
    const spec = finer(34.5, hardCase("case-study"));
    // The penalty is for each pair of blocks, so it would swamp so fine a model. Pushbacks take its place.
    const [{ width, ...pit }] = spec.mines;
    const mine = await orebranch.loadCase({
      ...spec,
      realizations: { training: 30, heldOut: 0 },
      mines: [{ ...pit, mineable: { width: 100, sinkingRate: 96 } }],
    });
    const { plan, npv, conventional, training } = await orebranch.solve(mine, {
      method: "two-stage",
      effort: "quick",
    });
    const [{ size }] = Object.values(plan.grids);
    const [{ inWorkings }] = training.workings();
    const violations = orebranch.audit(mine, plan).length;
    return {
      blocks: size[0] * size[1] * size[2],
      npv: npv.mean,
      conventional: conventional.npv.mean,
      inWorkings,
      violations,
    };
  },
};

function inOwnProcess(job, input) {
  const began = performance.now();
  const args = [fileURLToPath(import.meta.url), "--job", job, JSON.stringify(input)];
  return { ...JSON.parse(execFileSync(process.execPath, args)), seconds: (performance.now() - began) / 1000 };
}

const PARTS = {
  compare() {
    const settings = [{ seed: 1 }, { seed: 2 }, { seed: 1, effort: "quick" }];
    const runs = settings.map((options) => inOwnProcess("compare", options));
    const names = settings.map(({ seed, effort = "standard" }) => `${effort}, seed ${seed}`);
    const agreement = ({ votes }) => votes.filter((vote, index) => vote === runs[0].votes[index]).length;
    printHead("Comparing the six plans", "", ...names);
    printRow("seconds", ...runs.map(({ seconds }) => whole(seconds)));
    printRow("peak memory (MB)", ...runs.map(({ megabytes }) => whole(megabytes)));
    printRow(
      "votes as in the first column",
      ...runs.map((run) => `${agreement(run)} of ${run.votes.length}`),
    );
    for (const fact of Object.keys(runs[0].facts)) printRow(fact, ...runs.map(({ facts }) => facts[fact]));
  },
  async seeds() {
    const mine = await orebranch.loadCase();
    printHead("Ten seeds", "method", "objectives (US$M)", "spread", "median moves a second, one thread");
    for (const method of ["two-stage", "static"]) {
      const runs = [];
      for (const seed of SEEDS) runs.push(await orebranch.solve(mine, { method, seed }));
      const objectives = runs.map(({ objective }) => objective);
      const spread = (Math.max(...objectives) - Math.min(...objectives)) / (sum(objectives) / runs.length);
      const speeds = runs.map(({ movesPerSecond }) => movesPerSecond).sort((a, b) => a - b);
      printRow(method, objectives.map(millions).join(", "), percent(spread), whole(speeds[runs.length >> 1]));
    }
  },
  scaling() {
    const columns = ["microseconds a move", "peak memory (MB)", "seconds"];
    printHead("A quick two-stage solve in smaller blocks", "blocks", ...columns);
    for (const factor of [1, 10]) {
      const { blocks, movesPerSecond, megabytes, seconds } = inOwnProcess("scaling", { factor });
      printRow(whole(blocks), (1e6 / movesPerSecond).toFixed(2), whole(megabytes), whole(seconds));
    }
  },
  large() {
    const columns = [
      "mean NPV (US$M)",
      "conventional",
      "in workings",
      "violations",
      "peak memory (MB)",
      "seconds",
    ];
    printHead("A quick plan in pushbacks, in yet smaller blocks", "blocks", ...columns);
    const { blocks, npv, conventional, inWorkings, violations, megabytes, seconds } = inOwnProcess(
      "large",
      {},
    );
    const values = [npv, conventional].map(millions);
    printRow(whole(blocks), ...values, percent(inWorkings, 1), violations, whole(megabytes), whole(seconds));
  },
};

const [flag, job, input] = process.argv.slice(2);
if (flag === "--job") {
  const result = await JOBS[job](JSON.parse(input));
  console.log(JSON.stringify({ ...result, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }));
} else await runParts(PARTS, process.argv.slice(2));
