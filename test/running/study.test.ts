import { beforeAll, describe, expect, it } from "vitest";
import { evaluate, loadCase, plotStudy, solve, study, summarise, writeResults } from "../../dist";
import { readCsv, scratch } from "../files/support";
import { boxCase, planBy } from "../geometry/support.mjs";
import { lensCase } from "../pushbacks/support.mjs";
import { randomCase } from "../support/random-case.mjs";
import { withMoney } from "../support/random-money.mjs";
import { onThisThread, QUICK } from "./support.mjs";

const { path } = scratch();
onThisThread();

describe("with a fixed plan", () => {
  const spec = withMoney(randomCase(3), 3);
  spec.prices = { copper: { start: 6000, reversion: 0, volatility: 0 }, gold: 35 };
  spec.mines[0].targets[0].max =
    [spec.periods].flat().length > 1 ? spec.periods.map(() => 5000) : Array(spec.periods).fill(5000);
  const mill = (own) => own.locations.find(({ name }) => name === "mill");
  let [source, plan] = [];
  beforeAll(async () => {
    source = await loadCase(spec);
    ({ plan } = await solve(source, { ...QUICK, method: "static" }));
  });

  const times = (owner, key, factor) =>
    Object.assign(owner, { [key]: owner[key].map((value) => value * factor) });
  it.each([
    ["prices.gold", 50, (own) => Object.assign(own.prices, { gold: 50 })],
    ["constants.haulage", "+100%", (own) => Object.assign(own.constants, { haulage: 4.2 })],
    ["prices.copper", "-25%", (own) => Object.assign(own.prices.copper, { start: 4500 })],
    ["discountRate", 0.2, (own) => Object.assign(own, { discountRate: 0.2 })],
    ["mines[0].oreLoss", 0.1, (own) => Object.assign(own.mines[0], { oreLoss: 0.1 })],
    ["mines.north.targets.tonnes.max", "-50%", (own) => times(own.mines[0].targets[0], "max", 0.5)],
    ["locations.mill.cost", "+50%", (own) => Object.assign(mill(own), { cost: `1.5 * (${mill(own).cost})` })],
    [
      "locations.mill.attributes.metal.recovery",
      "-50%",
      (own) => Object.assign(mill(own).attributes, { metal: "cu * recovery / 2" }),
    ],
    [
      "curves.flotation",
      "-50%",
      (own) => own.curves.flotation.map((point) => point.splice(1, 1, point[1] / 2)),
    ],
    [
      "mines.north.grades.cu",
      "-25%",
      (own) => own.mines[0].deposit.blocks.map((block) => times(block, "CU", 0.75)),
    ],
    [
      "mines.north.deposit.blocks.0.HARDNESS",
      "+300%",
      (own) => own.mines[0].deposit.blocks.slice(0, 1).map((block) => times(block, "HARDNESS", 4)),
    ],
  ])("equals evaluate on the case with %s edited", async (field, value, edit) => {
    const edited = structuredClone(spec);
    edit(edited);
    const byHand = await loadCase(edited);
    const [point] = (await study(source, { plan, vary: [{ field, values: [value] }] })).points;
    const expected = [evaluate(byHand, plan), evaluate(byHand, plan, { on: "heldOut" })];
    expect([point.objective, point.npv.mean, point.heldOut.npv.p10]).toEqual(
      [expected[0].objective, expected[0].npv.mean, expected[1].npv.p10].map((amount) =>
        expect.closeTo(amount, 4),
      ),
    );
    expect(point.objective).not.toBeCloseTo(evaluate(source, plan).objective, 0);
  });

  it.each([
    ["prices.coper", [1], /prices\.coper: "prices" has no field "coper"\. .*copper/],
    ["finance.captial", [1], /has no field "captial"\. .*capital/],
    ["locations.mil.cost", ["+1%"], /has no field "mil"/],
    ["locations.mill.cost.zinc", ["+1%"], /does not use "zinc"/],
    ["name", [1], /not a number, a formula or a grade/],
    ["finance", [1], /not one number.*capital/],
    ["locations.mill.cost", [1.1], /can only be scaled/],
    ["finance.idleCost", ["+5%"], /nothing to scale/],
    ["discountRate", ["8%"], /give its sign/],
    ["discountRate", [0.1, 8], /With discountRate = 8: Give a rate as a fraction/],
    ["prices.gold", ["cheap"], /"cheap" is not a number/],
    ["prices.gold", [35, "0%"], /stands twice/],
  ])("refuses %s at %j", (field, values, message) =>
    expect(study(source, { plan, vary: [{ field, values }] })).rejects.toThrow(message),
  );
});

describe("on a mine that is worked by hand", () => {
  // Twelve blocks go in one year. Each earns 5 x price, and costs 300.
  const spec = boxCase(
    [4, 3, 1],
    () => ({ CU: 5 }),
    {},
    { prices: { price: 100 }, finance: { capital: 1000 } },
  );
  spec.locations[0].revenue = "price * copper";
  const npvAt = (price, capital = 1000, milling = 200) => (12 * (5 * price - 100 - milling)) / 1.1 - capital;
  const npvs = ({ points }) => points.map(({ meanNpv }) => meanNpv);
  const close = (values) => values.map((value) => expect.closeTo(value, 6));
  let [source, plan] = [];
  beforeAll(async () => {
    source = await loadCase(spec);
    plan = planBy(source, () => 1);
  });

  it("makes a grid of two fields, with others tied to them", async () => {
    const vary = [
      { field: "prices.price", values: [400, 100], tied: { "finance.capital": "base * pow(ratio, 0.5)" } },
      { field: "locations.mill.cost", values: ["0%", "+50%"], tied: { "finance.closureCost": [0, 110] } },
    ];
    const hill = await study(source, { plan, vary });
    expect(npvs(hill)).toEqual(
      close([npvAt(400, 2000), npvAt(400, 2100, 300), npvAt(100), npvAt(100, 1100, 300)]),
    );
    expect(hill.points[1].settings).toEqual({
      "prices.price": 400,
      "finance.capital": 2000,
      "locations.mill.cost": 1.5,
      "finance.closureCost": 110,
    });
    await writeResults(hill, path("hill"));
    expect(readCsv(path("hill", "study.csv")).map(({ meanNpv }) => meanNpv)).toEqual(npvs(hill));
  });

  it("makes a tornado, the widest swing first", async () => {
    const vary = ["finance.capital", "prices.price", "locations.mill.cost"].map((field) => ({
      field,
      values: ["-10%", "+10%"],
    }));
    const tornado = await study(source, { plan, vary });
    expect([tornado.kind, tornado.base.meanNpv]).toEqual(["tornado", expect.closeTo(npvAt(100), 6)]);
    expect(npvs(tornado).slice(0, 4)).toEqual(
      close([npvAt(100, 900), npvAt(100, 1100), npvAt(90), npvAt(110)]),
    );
    const { data, layout } = plotStudy(tornado);
    expect(layout.yaxis.ticktext).toEqual(["prices.price", "locations.mill.cost", "finance.capital"]);
    expect(data[0].x[0]).toBeCloseTo(npvAt(90) - npvAt(100), 2);
  });

  it.each([true, false])("finds the break-even price, with the plan kept: %s", async (isKept) => {
    const found = await study(source, {
      ...QUICK,
      plan: isKept ? plan : undefined,
      breakEven: "prices.price",
    });
    expect(found.breakEven).toBeCloseTo((300 + 1100 / 12) / 5, 3);
    expect(summarise(found)).toContain("zero with prices.price at 78.33, which is -21.7% on the case's 100");
  });

  it("says so if there is none", async () => {
    const found = await study(source, { plan, breakEven: "discountRate" });
    expect([found.breakEven, summarise(found)]).toEqual([
      null,
      expect.stringContaining("does not reach zero"),
    ]);
  });

  it("plans each point again, and so stops mining where nothing pays", async () => {
    const line = await study(source, { ...QUICK, vary: [{ field: "prices.price", values: [40, 100, 200] }] });
    expect(npvs(line)).toEqual(close([-1000, npvAt(100), npvAt(200)]));
    expect(line.noise).toMatchObject({
      range: expect.closeTo(0, 6),
      repeats: [200, 100].map((price) => ({ settings: { "prices.price": price } })),
    });
  });

  it("solves afresh where the neighbour's plan does not fit", async () =>
    expect(npvs(await study(source, { ...QUICK, vary: [{ field: "periods", values: [2, 3] }] }))).toEqual(
      close([npvAt(100), npvAt(100)]),
    ));
});

describe("with pushbacks, planned again", () => {
  const options = {
    ...QUICK,
    vary: [{ field: "locations.mill.targets.tonnes.max", values: [3e5, 5e5, 8e5] }],
  };

  it("is never below the plan that it starts from, and resumes without searching again", async () => {
    const [source, kept] = [await loadCase(lensCase(5)), new Map()];
    const checkpoint = {
      recall: async (key) => kept.get(key),
      keep: async (key, result) => void kept.set(key, result),
    };
    const { plan } = await solve(source, { ...QUICK, method: "static" });
    const [fixed, planned] = [
      await study(source, { ...options, plan }),
      await study(source, { ...options, from: plan, checkpoint }),
    ];
    const gains = planned.points.map(({ objective }, at) => objective - fixed.points[at].objective);
    expect(gains.map((gain) => gain > 0.01 * fixed.points[1].objective)).toMatchObject({ 0: true, 2: true });
    expect(gains[1]).toBeGreaterThan(-0.01);
    expect(planned.points.flatMap(({ broken }) => broken)).toEqual([]);
    const keep = () => Promise.reject(new Error("A task was run again."));
    expect(
      (await study(source, { ...options, from: plan, checkpoint: { ...checkpoint, keep } })).points,
    ).toEqual(planned.points);
  });
});
