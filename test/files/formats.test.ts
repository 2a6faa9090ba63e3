import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { audit, evaluate, loadCase, loadPlan, savePlan } from "../../dist/index.js";
import { caseJsonSchema } from "../../scripts/schema.mjs";
import { naiveValues } from "../support/naive.mjs";
import { hasOutsideData, outsideData } from "../support/outside-data";
import { readJson, sample, scratch } from "./support";

const { path, write } = scratch();

// These files stand for those that users have saved. If a change breaks them, mend the change and not the files.
describe("the version 1 samples", () => {
  it("open to their recorded values", async () => {
    const [mine, plan] = [await loadCase(sample("case.json")), await loadPlan(sample("plan.json"))];
    expect(plan.root.fork).toMatchObject({ investment: "second mill", period: 2 });
    expect(audit(mine, plan)).toEqual([]);
    expect(mine.fingerprint).toEqual(plan.fingerprint);
    for (const [on, recorded] of Object.entries(readJson(sample("values.json")))) {
      const { objective, npv, npvAtCapacity, branches } = evaluate(mine, plan, { on });
      expect(objective).toBeCloseTo(recorded.objective, 2);
      for (const key of ["mean", "p10", "p50", "p90"]) {
        expect(npv[key]).toBeCloseTo(recorded.npv[key], 2);
        expect(npvAtCapacity[key]).toBeCloseTo(recorded.npvAtCapacity[key], 2);
      }
      expect(branches).toEqual(recorded.branches);
    }
  });

  it("are refused with advice once they claim a later version", async () => {
    const later = (name, formatVersion) =>
      write(name, { ...readJson(sample(name)), formatVersion, novelty: true });
    await expect(loadCase(later("case.json", 2))).rejects.toThrow(/case is in format version 2.*Upgrade/);
    await expect(loadPlan(later("plan.json", 4))).rejects.toThrow(/plan is in format version 4.*Upgrade/);
  });

  it("are never read in an older code page without a word", async () => {
    const asAnsi = (name) =>
      write(name, Buffer.from(readFileSync(sample(name), "utf8").replace("Section", "Peñón"), "latin1"));
    const mine = await loadCase(asAnsi("case.json"));
    expect(mine.spec.name).toBe("Peñón");
    expect(mine.warnings[0]).toContain("read as Windows-1252");
    await expect(loadPlan(asAnsi("plan.json"))).rejects.toThrow("Save it again as UTF-8");
  });

  it("are not taken for each other", async () => {
    await expect(loadCase(sample("plan.json"))).rejects.toThrow("This is a plan, not a case");
    await expect(loadPlan(sample("case.json"))).rejects.toThrow("This is a case, not a plan");
  });
});

describe("the version 2 sample", () => {
  const v2 = (name) => sample(`../v2/${name}`);
  const changed = (change) => {
    const plan = readJson(v2("plan.json"));
    const nodes = [plan.root];
    for (const node of nodes) nodes.push(...node.children);
    const entry = nodes.flatMap(({ periods }) => periods).find(({ byPrice }) => byPrice);
    change({ plan, entry, rule: entry.byPrice, closer: nodes.find(({ fork }) => fork?.option === "close") });
    return plan;
  };

  it("opens to its recorded values, which a naive evaluator confirms", async () => {
    const [mine, plan] = [await loadCase(v2("case.json")), await loadPlan(v2("plan.json"))];
    const [{ npv, branches, realizations }, recorded] = [
      evaluate(mine, plan, { on: "heldOut" }),
      readJson(v2("values.json")),
    ];
    expect(audit(mine, plan)).toEqual([]);
    for (const key of ["mean", "p10", "p50", "p90"]) expect(npv[key]).toBeCloseTo(recorded.npv[key], 2);
    expect(branches).toEqual(recorded.branches);
    for (const row of realizations)
      expect(row.npv).toBeCloseTo(naiveValues(readJson(v2("case.json")), plan, row.realization).npv, 2);
  });

  it.each([
    [({ plan }) => Object.assign(plan, { formatVersion: 1 }), /formatVersion.*Write 2 here/],
    [({ rule }) => rule.bands.push(rule.bands[0]), /bands.*no overlap/],
    [({ closer }) => Object.assign(closer.fork, { option: "sell" }), /option.*close/],
  ])("is refused with the field and the cure if it is malformed: %#", (change, message) =>
    expect(loadPlan(write("bad.json", changed(change)))).rejects.toThrow(message),
  );

  it.each([
    [
      ({ rule, entry }) => Object.assign(rule.quantity, { through: entry.period }),
      /The cut-off of period \d reads period/,
    ],
    [({ rule }) => Object.assign(rule.quantity, { plus: { feul: 1 } }), /no price "feul".*"fuel"/],
    [({ rule }) => rule.bands[0].destinations.fill("smelter"), /no location "smelter"/],
    [({ closer }) => closer.children.reverse(), /works in period \d, when its fork has it closed/],
  ])("fails its audit if a rule looks ahead or does not fit the case: %#", async (change, message) => {
    const violations = audit(await loadCase(v2("case.json")), changed(change));
    expect(violations.map((violation) => violation.message).join()).toMatch(message);
  });
});

describe("the version 3 sample", () => {
  const v3 = (name) => sample(`../v3/${name}`);

  it("opens to its recorded values, which a naive evaluator confirms", async () => {
    const [mine, plan] = [await loadCase(v3("case.json")), await loadPlan(v3("plan.json"))];
    const { objective, npv, branches, realizations } = evaluate(mine, plan, { on: "heldOut" });
    const recorded = readJson(v3("values.json"));
    expect(audit(mine, plan)).toEqual([]);
    expect([objective, npv.mean]).toEqual(
      [recorded.objective, recorded.npv.mean].map((value) => expect.closeTo(value, 2)),
    );
    expect(branches).toEqual(recorded.branches);
    for (const row of realizations)
      expect(row.npv).toBeCloseTo(naiveValues(readJson(v3("case.json")), plan, row.realization).npv, 2);
  });

  it.each([
    [(plan) => Object.assign(plan, { formatVersion: 2 }), /formatVersion.*Write 3 here/],
    [(plan) => Object.assign(plan, { formatVersion: 1 }), /formatVersion.*Write 3 here/],
    [({ root }) => Object.assign(root.fork.rule.quantity, { kind: "total" }), /quantity.*"samples"/],
  ])("is refused with the field and the cure if it is malformed: %#", async (change, message) => {
    const plan = readJson(v3("plan.json"));
    change(plan);
    await expect(loadPlan(write("bad.json", plan))).rejects.toThrow(message);
  });
});

describe("savePlan", () => {
  it("keeps every digit, and makes its folder", async () => {
    const plan = readJson(sample("plan.json"));
    plan.root.fork.rule.threshold = 0.1 + 0.2;
    await savePlan(plan, path("new", "deeper", "plan.json"));
    expect(await loadPlan(path("new", "deeper", "plan.json"))).toEqual(plan);
  });

  it("does not replace a file with what could not be loaded", async () => {
    const [plan, file] = [readJson(sample("plan.json")), write("kept.json", "earlier")];
    await expect(savePlan({ plan }, file)).rejects.toThrow("solution.plan");
    await expect(
      savePlan({ ...plan, root: { ...plan.root, probability: Number.NaN } }, file),
    ).rejects.toThrow("root.probability");
    expect(readFileSync(file, "utf8")).toBe("earlier");
    await expect(savePlan(plan, path("kept.json", "plan.json"))).rejects.toThrow("where a folder is needed");
    expect(existsSync(path("kept.json", "plan.json"))).toBe(false);
  });
});

describe("data/case.schema.json", () => {
  const shipped = readJson(new URL("../../data/case.schema.json", import.meta.url));

  it("is current", () => {
    expect(shipped, "run `npm run schema`").toEqual(JSON.parse(JSON.stringify(caseJsonSchema())));
  });

  it("asks only for the fields that have no default", () => {
    expect(shipped.required).toEqual(["name", "periods", "discountRate", "mines", "locations"]);
  });
});

it.skipIf(!hasOutsideData)("the Marvin case loads on its block model", async () => {
  const spec = readJson(new URL("../cases/marvin.json", import.meta.url));
  spec.mines[0].deposit.file = resolve(outsideData("marvin-simulated", spec.mines[0].deposit.file));
  const mine = await loadCase(write("marvin.json", spec));
  expect([mine.blockCount, mine.training.length, mine.heldOut.length]).toEqual([53_271, 20, 10]);
  expect(mine.warnings).toEqual([]);
});
