import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { ProgressLine } from "../../dist/cli/progress.js";
import { audit, evaluate, loadCase, loadPlan } from "../../dist/index.js";
import { npvsFromLedger, readCsv, readJson, sample, scratch } from "../files/support";
import { orebranch, QUICK, smallCase, start } from "./support";

const { path, write } = scratch();
const [CASE, PLAN] = [sample("case.json"), sample("plan.json")];
const small = write("small.json", smallCase());
const meanOf = (npvs) => [...npvs.values()].reduce((sum, npv) => sum + npv, 0) / npvs.size;

describe("the program", () => {
  it("gives its version, and examples for every command", async () => {
    const { version } = readJson(new URL("../../package.json", import.meta.url));
    expect(await orebranch("--version")).toEqual({ code: 0, stdout: `${version}\n`, stderr: "" });
    const listed = [...(await orebranch("--help")).stdout.matchAll(/^ {2}([a-z-]+) \[options\]/gm)];
    expect(listed.map(([, name]) => name)).toEqual(expect.arrayContaining(["compare", "solve", "evaluate"]));
    for (const [, name] of listed)
      expect((await orebranch(name, "--help")).stdout).toContain(`Examples:\n  orebranch ${name} `);
  });

  it.each([
    [["solv"], /Did you mean solve/],
    [["solve", "--effort", "fast"], /quick, standard, thorough/],
    [["solve", "--threshold", "40"], /--threshold.*0 to 0\.5/],
    [["compare", "--out", "--json"], /--out.*folder/],
    [["sweep", "--parameter", "cost", "--values", "1,,2"], /--values/],
    [["frontier", "--tail", "0"], /--tail.*above 0 and up to 1/],
    [["frontier", "--weights", "0,2"], /--weights.*from 0 to 1/],
    [["solve", CASE, "--resume"], /--resume needs --out/],
    [
      ["solve", write("typo.json", { ...smallCase(), "peri\x1bods": 5 })],
      /typo\.json, peri\?ods: .*"periods"/,
    ],
    [["solve", CASE, "--out", path("model.csv", "out")], /where a folder is needed/],
  ])("exits with 2 and one message, before any search, on mistake %#", async (args, message) => {
    const { code, stdout, stderr } = await orebranch(...args);
    expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
    expect(stderr).toMatch(message);
    expect(stderr).toMatch(/^error: .*\n(\(Did you mean.*\n)?$/);
  });

  it("refuses to replace an input", async () => {
    mkdirSync(path("inputs"));
    const plan = write("inputs/plan.json", readFileSync(PLAN));
    const { code, stderr } = await orebranch("mid-term", CASE, plan, "--out", path("inputs"));
    expect(code).toBe(2);
    expect(stderr).toMatch(/^error: .*plan\.json: This is an input/);
    expect(readFileSync(plan)).toEqual(readFileSync(PLAN));
  });

  it("draws a bar on a terminal, and plain lines elsewhere", () => {
    const shownOn = (isTTY) => {
      let text = "";
      const line = new ProgressLine({ isTTY, columns: 80, write: (more) => (text += more) });
      line.update({ stage: "fleet", fraction: 0.5 });
      line.update({ stage: "done", fraction: 1 });
      return text.replace(/\d+ s/g, "N s");
    };
    expect(shownOn(false)).toBe(" 50%  N s  fleet\n100%  N s  done\n");
    expect(shownOn(true)).toBe(
      "\r[############------------]  50%  N s  fleet\x1b[K\r\x1b[K100%  N s  done\n",
    );
  });
});

describe("evaluate", () => {
  it("prints the tree and the recorded figures", async () => {
    const { code, stdout } = await orebranch("evaluate", CASE, PLAN);
    const { training, heldOut } = readJson(sample("values.json"));
    const row = ({ npv }) =>
      [npv.p10, npv.p50, npv.p90, npv.mean]
        .map((value) => Math.round(value).toLocaleString("en-US"))
        .join(" ");
    expect(code).toBe(0);
    expect(stdout).toContain(`Rule: ${readJson(PLAN).root.fork.rule.sentence}`);
    expect(stdout).toContain("├─ second mill in year 2: 5 of 12 (42%) in training, 3 of 6 (50%) held out");
    const byRule = evaluate(await loadCase(CASE), await loadPlan(PLAN), { branchBy: "rule" });
    expect(stdout.replace(/ +/g, " ")).toContain(
      `training, by vote ${row(training)}\n training, by rule ${row(byRule)}\n held out ${row(heldOut)}\n published 550,000 1,100,000 2,000,000\n`,
    );
    expect(stdout).toContain("no violation");
    expect(stdout.split("Warnings\n")[1]).toMatch(
      /^- The case's horizon cuts the mine's life short[^\n]*\n?$/,
    );
  });

  it("values a plan that breaks a constraint, and warns of another case", async () => {
    const plan = readJson(PLAN);
    plan.root.periods[0].purchases.truck = 9;
    const other = write("other.json", { ...smallCase(), discountRate: 0.08 });
    const { code, stdout } = await orebranch("evaluate", other, write("broken.json", plan), "--json");
    const result = JSON.parse(stdout);
    expect(code).toBe(0);
    expect(result.violations).toEqual([{ constraint: "units", message: expect.stringContaining("9 of") }]);
    expect(result.warnings.join()).toMatch(/other blocks or training realizations.*other settings/);
    expect(result.npv).toEqual(evaluate(await loadCase(other), plan).npv);
  });

  it("lists the violations of a plan that cannot be valued", async () => {
    const plan = write("foreign.json", readFileSync(PLAN, "utf8").replaceAll('"dump"', '"tip"'));
    const { code, stdout, stderr } = await orebranch("evaluate", CASE, plan, "--json");
    expect(code).toBe(2);
    expect(JSON.parse(stdout)).toMatchObject({ npv: null, violations: [{ constraint: "case" }] });
    expect(stderr).toMatch(/foreign\.json: .*no location "tip"/);
  });

  it("writes its files though nobody reads its output", async () => {
    const { child, ended } = start(["evaluate", CASE, PLAN, "--out", path("piped")]);
    child.stdout.destroy();
    child.stderr.destroy();
    expect((await ended).code).toBe(0);
    expect(npvsFromLedger(path("piped", "ledger-held-out.csv")).size).toBe(6);
  });
});

describe("solve, and what starts from its plan", () => {
  it("solve prints one JSON object that its files bear out", async () => {
    const flags = [
      "--method",
      "static",
      "--seed",
      "7",
      "--start",
      "greedy",
      "--paper-moves",
      "--window",
      "2",
    ];
    const { code, stdout } = await orebranch(
      "solve",
      small,
      ...QUICK,
      ...flags,
      "--json",
      "--out",
      path("solved"),
    );
    const result = JSON.parse(stdout);
    expect(code).toBe(0);
    expect(readdirSync(path("solved")).sort().join(" ")).toBe(
      "benches.csv cash-flow.csv destinations.csv feed.csv ledger-held-out.csv ledger.csv plan.json pushbacks.csv report.html results.xlsx schedule.csv stockpiles.csv surfaces",
    );
    const plan = await loadPlan(path("solved", "plan.json"));
    const branching = { threshold: 0.3, window: 2, minScenarios: 2 };
    expect(plan.settings).toEqual({ seed: 7, effort: "quick", start: "greedy", branching });
    expect(result).toMatchObject({
      ...evaluate(await loadCase(small), plan).values(),
      branches: [{ probability: 1 }],
      interrupted: false,
    });
    expect(result.movesPerSecond).toBeGreaterThan(0);
    expect(meanOf(npvsFromLedger(path("solved", "ledger.csv")))).toBeCloseTo(result.npv.mean, 4);
    expect(meanOf(npvsFromLedger(path("solved", "ledger-held-out.csv")))).toBeCloseTo(
      result.heldOut.npv.mean,
      4,
    );
  });

  it("sweep finds that nobody buys at a ruinous cost", async () => {
    const flags = ["--parameter", "cost", "--values", "1e9", "--from", path("solved", "plan.json")];
    const { code, stdout } = await orebranch(
      "sweep",
      small,
      ...QUICK,
      "--start",
      "greedy",
      ...flags,
      "--out",
      path("swept"),
    );
    expect(code).toBe(0);
    expect(stdout).toMatch(/^1,000,000,000 +0% +0% +0 /m);
    expect(readCsv(path("swept", "sweep.csv"))).toMatchObject([{ value: 1e9, probability: 0, forks: 0 }]);
    expect(existsSync(path("swept", "plan-cost-1000000000.json"))).toBe(true);
  });

  it("solve grows an adaptive plan from it, and says what it tried", async () => {
    const flags = ["--method", "adaptive", "--from", path("solved", "plan.json"), "--min-scenarios", "50"];
    const { stdout } = await orebranch("solve", small, ...QUICK, ...flags, "--json");
    expect(JSON.parse(stdout)).toMatchObject({
      method: "adaptive",
      gain: { npv: { heldOut: { mean: 0 } } },
      instructions: [],
      trials: [{ verdict: "too few" }],
    });
  });

  it("mid-term saves a finer case that its plan fits", async () => {
    const flags = ["--years", "1", "--terms", "2", "--json", "--out", path("terms")];
    const { stdout } = await orebranch("mid-term", small, path("solved", "plan.json"), ...QUICK, ...flags);
    const finer = await loadCase(path("terms", "mid-term-case.json"));
    const plan = await loadPlan(path("terms", "plan.json"));
    expect(finer.spec.periods).toEqual([0.5, 0.5, 1, 1, 1, 1]);
    expect(audit(finer, plan)).toEqual([]);
    expect(JSON.parse(stdout)).toMatchObject(evaluate(finer, plan).values());
  });
});

describe("risk and information", () => {
  const [deepCase, deepPlan] = ["case.json", "plan.json"].map((name) => sample(`../v3/${name}`));

  it("frontier prints each weight's values, and writes plans that have them", async () => {
    const out = path("frontier");
    const { code, stdout } = await orebranch(
      "frontier",
      deepCase,
      "--weights",
      "0,1",
      ...QUICK,
      "--json",
      "--out",
      out,
    );
    expect(code).toBe(0);
    const { tail, points } = JSON.parse(stdout);
    expect([tail, points.map(({ weight }) => weight)]).toEqual([0.5, [0, 1]]);
    expect(readdirSync(out).sort()).toEqual([
      "frontier.csv",
      "frontier.html",
      "plan-weight-0.json",
      "plan-weight-1.json",
    ]);
    const { risk } = evaluate(await loadCase(deepCase), await loadPlan(`${out}/plan-weight-1.json`), {
      on: "heldOut",
    });
    expect(points[1].heldOut.worst).toBeCloseTo(risk.worst, 2);
    expect(readCsv(`${out}/frontier.csv`).at(-1)).toMatchObject({ on: "heldOut", worst: expect.anything() });
  });

  it("where-to-drill ranks a saved plan's pushbacks, and lists their blocks", async () => {
    const out = path("where");
    const { code, stdout } = await orebranch(
      "where-to-drill",
      deepCase,
      "--from",
      deepPlan,
      ...QUICK,
      "--json",
      "--out",
      out,
    );
    expect(code).toBe(0);
    const { grounds } = JSON.parse(stdout);
    expect(grounds.map(Object.keys)[0]).toEqual(["mine", "ground", "pushback", "tonnes", "objective", "npv"]);
    expect(grounds.map(({ pushback }) => pushback)).toEqual([2, 1]);
    expect(readCsv(`${out}/where-to-drill-blocks.csv`)).toHaveLength(28);
  });
});
