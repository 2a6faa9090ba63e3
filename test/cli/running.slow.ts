import { expect, it } from "vitest";
import { evaluate, loadCase, loadPlan, study } from "../../dist/index.js";
import { readCsv, readJson, sample, scratch } from "../files/support";
import { orebranch, QUICK, smallCase } from "./support";

const { path, write } = scratch();
const [CASE, PLAN] = [sample("case.json"), sample("plan.json")];
const json = async (...args) => {
  const { code, stdout, stderr } = await orebranch(...args, "--json");
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
};

it("plans again, and writes a case and two plans that give its figures", async () => {
  const result = await json(
    "replan",
    CASE,
    PLAN,
    "--after",
    "1",
    "--branch",
    "1",
    "--method",
    "static",
    ...QUICK,
    "--out",
    path("next"),
  );
  const rest = await loadCase(path("next", "case.json"));
  const valued = async (name) => evaluate(rest, await loadPlan(path("next", name)));
  expect([(await valued("plan.json")).npv, (await valued("plan-carry-on.json")).npv]).toEqual([
    result.npv,
    result.carryOn.npv,
  ]);
  expect(result.objective).toBeGreaterThanOrEqual(result.carryOn.objective);
  expect(readCsv(path("next", "changes.csv"))).toEqual(result.changes);
  const moved = Object.values(result.moved).reduce((total, { blocks }) => total + blocks, 0);
  expect(readCsv(path("next", "moved-blocks.csv"))).toHaveLength(moved);
});

it("values a case's own schedule, with no plan named", async () => {
  write("years.csv", `x,y,z,period\n${Object.values(readCsv(sample("model.csv"))[0]).slice(0, 3)},2\n`);
  const spec = smallCase();
  const scheduled = write("scheduled.json", {
    ...spec,
    mines: [{ ...spec.mines[0], scheduleColumn: { file: "years.csv" } }],
  });
  const { workings, violations } = await json("evaluate", scheduled, "--out", path("given"));
  expect([workings[0].blocks, violations[0].constraint]).toEqual([1, "slope"]);
  expect(readJson(path("given", "plan-given.json")).method).toBe("given");
});

it("studies a grid with ties on threads, as the library does on one", async () => {
  const small = write("small.json", smallCase());
  const [price] = Object.keys(smallCase().prices);
  const flags = [
    "--vary",
    `prices.${price}=-10%,+10%`,
    "--tie",
    "discountRate=0.05,0.12",
    "--vary",
    "mines[0].cost=+20%",
    "--tie",
    "locations.mill.cost=pow(ratio, 2)",
  ];
  const { points } = await json("study", small, ...flags, "--effort", "quick", "--threads", "2");
  const vary = [
    { field: `prices.${price}`, values: ["-10%", "+10%"], tied: { discountRate: [0.05, 0.12] } },
    { field: "mines[0].cost", values: ["+20%"], tied: { "locations.mill.cost": "pow(ratio, 2)" } },
  ];
  const alone = await study(await loadCase(small), { vary, effort: "quick", threads: 1 });
  expect(points).toEqual(alone.points.map(({ plan, ...point }) => point));
  expect(points[1].settings).toMatchObject({ discountRate: 0.12, "locations.mill.cost": 1.44 });
});

it.each([
  [["evaluate", CASE], /Name a plan after the case, or .*"scheduleColumn"/],
  [["replan", "teaching", PLAN, "--after", "1"], /another grid or mine/],
  [["study", CASE, "--vary", "discountRat=0.1"], /no field "discountRat".*discountRate/],
  [["study", CASE, "--vary", "discountRate"], /then =, then its values/],
  [["study", CASE, "--tie", "discountRate=0.1"], /after the --vary/],
  [["study", CASE], /Give either fields to vary/],
])("names the cause of mistake %#", async (args, message) => {
  const { code, stderr } = await orebranch(...args);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});
