import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { audit, compare, evaluate, loadCase, loadPlan, reportHtml, summarise } from "../../dist";
import { besideThePaper } from "../../scripts/paper/figures.mjs";
import { measuresOf } from "../../scripts/paper/measures.mjs";
import { CALIBRATION, FACTS, fitTo, sizesOf } from "../../scripts/paper/misfits.mjs";
import { readOrebodies, replicaOf } from "../../scripts/paper/orebody.mjs";
import { missesOf, predicting, reportOf } from "../../scripts/paper/report.mjs";
import { revealingCase } from "../support/revealing.mjs";
import { useThisThread } from "../support/this-thread.mjs";

useThisThread();

// Plans of `paper` that a released version saved. They must keep their values.
const millions = ({ npv }) => [npv.p10, npv.p50, npv.p90].map((value) => Math.round(value / 1e4) / 100);
const mine = await loadCase("paper");
async function saved(name) {
  const plan = await loadPlan(`test/fixtures/paper/${name}.json.gz`);
  const training = evaluate(mine, plan);
  const { npv, branches } = training;
  const heldOut = evaluate(mine, plan, { on: "heldOut" });
  return { plan, training, heldOut, npv, branches, forks: plan.root.fork ? [plan.root.fork] : [] };
}
const [twoStage, dynamic] = [await saved("two-stage"), await saved("dynamic")];

describe("the case `paper`", () => {
  it("keeps the deposit and the settings that its saved plans were made on", () => {
    for (const { plan } of [twoStage, dynamic]) {
      expect(mine.fingerprint).toEqual(plan.fingerprint);
      expect(audit(mine, plan)).toEqual([]);
    }
  });

  it("keeps the values of its saved plans", () => {
    expect(millions(twoStage)).toEqual([1269.91, 1314.46, 1391.15]);
    expect(millions(dynamic)).toEqual([1252.77, 1296.34, 1373.29]);
    expect(millions(dynamic.heldOut)).toEqual([1206.53, 1287.23, 1356.97]);
  });
});

describe("the figures beside the paper's", () => {
  const votes = [{ period: 2 }, { period: 5 }, { period: null }, { period: null }];
  const plans = { twoStage, dynamic: { ...dynamic, rounds: [{ branch: "all", votes }] } };
  const shown = (comparison) =>
    Object.fromEntries(besideThePaper(comparison).map((row) => [row.figure, `${row.ours} ${row.agrees}`]));

  it("are those of a count by hand", () => {
    // Both branches have 2 4 4 4 4 4 5 3 4 4 5 5 2 2 1 trucks. The mill's mode runs for 8 years with the crusher, 7 without.
    expect(shown(plans)).toMatchObject({
      "base case P50 NPV, US$M": "1,314 yes",
      "dynamic P50 NPV, US$M": "1,296 no",
      "gain in P50": "-1.4% no",
      "base case mills, Mt a year": "2.4 yes",
      "year of the fork": "2 no",
      "share that buys the crusher": "43% yes",
      "years until the fleet is largest": "6 yes",
      "fleet from year 6, no crusher, Mt a year": "12.3 no",
      "fleet in years 6 to 13, crusher, Mt a year": "14.0 no",
      "largest fleet, crusher, Mt a year": "17.5 no",
      "extra trucks by year 5, crusher": "0 no",
      "years in mill mode, no crusher": "47% no",
      "years in mill mode, crusher": "53% no",
    });
    expect(measuresOf(plans).base.mined).toBeGreaterThan(13.2);
    expect(measuresOf(plans).votes).toEqual({ share: 0.5, year: 3.5 });
  });

  it("count a branch's figure as a miss if there is no fork", () => {
    expect(shown({ twoStage, dynamic: { ...plans.dynamic, forks: [] } })).toMatchObject({
      "year of the fork": "no fork no",
      "years until the fleet is largest": "no fork no",
    });
  });
});

describe("the fit", () => {
  const published = {
    base: { p10: 1246, p50: 1320, p90: 1374, mined: 14, milled: 2.4 },
    dynamic: { p10: 1320, p50: 1460, p90: 1580 },
    plain: { fleetFrom6: 17.5, rampUp: 5 },
    crusher: { fleet6To13: 22 },
    votes: { share: 0.43 },
    fork: { year: 4 },
  };
  const scaled = (npv, factor) => ({
    ...npv,
    p10: npv.p10 * factor,
    p50: npv.p50 * factor,
    p90: npv.p90 * factor,
  });

  it("finds no miss in the paper's own figures, and names one that is put in", () => {
    expect(missesOf(published)).toEqual([]);
    expect(missesOf({ ...published, base: scaled(published.base, 1.03) })).toEqual(["level"]);
    expect(missesOf({ ...published, fork: null })).toEqual(["fork"]);
  });

  it("is blind to the dynamic plan's NPV, except for the replica", () => {
    const richer = { ...published, dynamic: scaled(published.dynamic, 1.2) };
    expect(sizesOf(FACTS, richer)).toEqual(sizesOf(FACTS, published));
    expect(sizesOf(CALIBRATION, richer).gain).toBeGreaterThan(1);
  });

  it("reaches a known answer though its slopes are wrong, and stops there", async () => {
    let steps = 0;
    const measure = ({ copper }) => {
      steps++;
      return { ...published, base: scaled(published.base, (copper / 0.8) ** 1.5) };
    };
    const { fitted } = await fitTo(
      { level: FACTS.level, votes: { ...FACTS.votes, slopes: {} } },
      { copper: 0.7 },
      measure,
      20,
    );
    expect(Math.abs(fitted.copper - 0.8)).toBeLessThan(0.011);
    expect(steps).toBeLessThan(6);
  });
});

describe("the saved orebodies", () => {
  const orebodies = readOrebodies();

  it("give the bundled replica", () => {
    const replica = replicaOf(orebodies.find(({ name }) => name === "replica"));
    expect(JSON.parse(readFileSync("data/replica.json", "utf8"))).toEqual(replica);
  });

  it("all match the paper's base case in NPV, or their gains would say nothing", () => {
    for (const { measured } of predicting(orebodies)) expect(missesOf(measured)).not.toContain("level");
  });

  it("leave the replica and the two ends out of the predicted range", () => {
    const withGain = (name, gain, chosen) => ({ name, chosen, measured: { ...orebodies[0].measured, gain } });
    const list = [
      withGain("a", 0.05, {}),
      withGain("b", 0.02, {}),
      withGain("replica", 0.1, {}),
      withGain("paper", 0),
    ];
    expect(reportOf(list)).toContain("2 orebodies predict gains from 2.0% to 5.0%.");
  });
});

it("opens a comparison with the replica's published figures, their own rounding and the word that it is calibrated", async () => {
  const { published } = JSON.parse(readFileSync("data/replica.json", "utf8"));
  const comparison = await compare(await loadCase({ ...revealingCase(), published }), { effort: "quick" });
  const summary = summarise(comparison);
  expect(summary.slice(0, summary.indexOf("the one to follow"))).toMatch(/calibrated.*\+10\.5%/s);
  expect(summary).not.toContain("10.6%");
  expect(reportHtml(comparison)).toContain("agreement confirms nothing");
});
