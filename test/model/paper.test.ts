import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { audit, evaluate, loadCase, loadPlan } from "../../dist";
import { baseCaseFacts, objectiveOf, unmet } from "../../scripts/paper/facts.mjs";
import { caseOf, readOrebodies } from "../../scripts/paper/orebody.mjs";
import { predictionsOf } from "../../scripts/paper/predictions.mjs";

// Plans of `paper` that a released version saved. They must keep their values. A new search finds other plans, and
// the manual quotes those.
const [orebody] = readOrebodies();
const millions = ({ npv }) => [npv.p10, npv.p50, npv.p90].map((value) => Math.round(value / 1e4) / 100);
const mine = await loadCase("paper");
const judged = async (name) => evaluate(mine, await loadPlan(`test/fixtures/paper/${name}.json.gz`));
const [twoStage, dynamic] = [await judged("two-stage"), await judged("dynamic")];

it("is the complex of case-study on the deposit that the fit gave", () => {
  expect(JSON.parse(readFileSync("data/paper.json", "utf8"))).toEqual(caseOf(orebody));
});

it("keeps the deposit and the settings that its saved plans were made on", () => {
  for (const { plan } of [twoStage, dynamic]) {
    expect(mine.fingerprint).toEqual(plan.fingerprint);
    expect(audit(mine, plan)).toEqual([]);
  }
});

it("keeps the values of its saved plans", () => {
  expect(millions(twoStage)).toEqual([1269.91, 1314.46, 1391.15]);
  expect(millions(dynamic)).toEqual([1252.77, 1296.34, 1373.29]);
  expect(millions(evaluate(mine, dynamic.plan, { on: "heldOut" }))).toEqual([1206.53, 1287.23, 1356.97]);
});

it("shows every published fact of the base case but its full mining rate", () => {
  const facts = baseCaseFacts(twoStage);
  expect(unmet(facts)).toEqual(["mines 14 Mt a year"]);
  expect(facts.miningRate).toBeGreaterThan(13.2e6);
  const crusherShare = dynamic.branches[0].probability;
  expect(objectiveOf({ ...facts, crusherShare }, orebody.shape)).toBeLessThanOrEqual(1);
  expect(objectiveOf({ ...facts, crusherShare: 19 / 30 }, orebody.shape)).toBeGreaterThan(1);
});

it("scores the predictions as a count by hand does", () => {
  // Both branches have 2 4 4 4 4 4 5 3 4 4 5 5 2 2 1 trucks. The mill's mode runs for 8 years with the crusher, 7 without.
  const { npv, branches, plan } = dynamic;
  const rows = predictionsOf(twoStage, { npv, branches, training: dynamic, forks: [plan.root.fork] });
  expect(rows.slice(3).map(({ ours, isHit }) => (isHit ? `${ours} hit` : ours))).toEqual([
    "-1.4%",
    "6 hit",
    "12.3",
    "14.0",
    "0",
    "47%",
    "7%",
    "2",
    "43% hit",
  ]);
});
