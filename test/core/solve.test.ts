import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { createContext, runInContext } from "node:vm";
import { describe, expect, it } from "vitest";
import { InputError, solve } from "../../dist/core/index";
import { audit, evaluate, loadCase } from "../../dist/index";
import { planSchema } from "../../dist/plan/schema";
import { range } from "../support/dice.mjs";
import { naiveObjective } from "../support/naive.mjs";
import { randomCase } from "../support/random-case.mjs";
import { withMoney } from "../support/random-money.mjs";
import { isRich, priceCase, revealingCase } from "../support/revealing.mjs";
import { stockpileOptimum, tinyStockpileCase } from "../support/tiny-stockpile.mjs";

const QUICK = { effort: "quick" };

it.each(range(6))(
  "writes a legal plan, whose objective a naive evaluator confirms: case %i",
  async (seed) => {
    const spec = { ...randomCase(seed), branching: { threshold: 0.1, minScenarios: 1 } };
    const source = await loadCase(spec);
    const method = ["dynamic", "static", "two-stage"][seed % 3];
    const { plan, objective } = await solve(source, { ...QUICK, method, seed });
    expect(planSchema.parse(plan)).toMatchObject({
      method,
      baseCase: method === "two-stage",
      settings: { seed },
    });
    expect(audit(source, plan)).toEqual([]);
    expect(objective).toBeCloseTo(naiveObjective(spec, plan), 3);
  },
);

it.each(range(3))(
  "never ends with a static plan below a two-stage plan that is a valid one: case %i",
  async (seed) => {
    const spec = randomCase(100 + seed);
    const investments = spec.investments.map((investment) => ({ ...investment, baseUnits: 0 }));
    const source = await loadCase({ ...spec, investments });
    const [twoStage, staticPlan] = await Promise.all(
      ["two-stage", "static"].map((method) => solve(source, { ...QUICK, method })),
    );
    expect(staticPlan.objective).toBeGreaterThanOrEqual(twoStage.objective - 1e-6);
  },
);

it.each(range(4))(
  "comes within 2%% of brute force on a tiny case with a stockpile: case %i",
  async (seed) => {
    const spec = tinyStockpileCase(seed);
    const source = await loadCase(spec);
    const optimum = stockpileOptimum(spec, source.clusters);
    const { objective } = await solve(source, { method: "static" });
    expect(objective).toBeLessThanOrEqual(optimum + 1e-6);
    expect(objective).toBeGreaterThan(0.98 * optimum);
  },
);

it.each([
  ["the cover", revealingCase, "cu"],
  ["the price", priceCase, "copper"],
])(
  "forks where %s reveals whether the crusher pays, and gains by it on unseen realizations",
  async (_, caseOf, read) => {
    const source = await loadCase(caseOf());
    const [dynamic, staticPlan] = await Promise.all([
      solve(source, QUICK),
      solve(source, { ...QUICK, method: "static" }),
    ]);
    const { fork, children } = dynamic.plan.root;
    expect(children[0].realizations).toEqual(source.training.filter((realization) => isRich(realization)));
    expect(fork).toMatchObject({
      investment: "crusher",
      period: 2,
      rule: { agreement: 1, quantity: { attribute: read } },
    });
    const heldOut = ({ plan }) => evaluate(source, plan, { on: "heldOut" }).npv.mean;
    expect(heldOut(dynamic)).toBeGreaterThan(heldOut(staticPlan));
  },
);

it("gives the same plan without Node: no built-in modules, and only the globals that a browser has too", async () => {
  const context = createContext({ setTimeout });
  const loaded = new Map();
  const load = (file) => {
    if (loaded.has(file)) return loaded.get(file).exports;
    const module = { exports: {} };
    loaded.set(file, module);
    const require = (name) => {
      const path = createRequire(file).resolve(name);
      if (path === name) throw new Error(`${file} needs Node's ${name}`);
      return load(path);
    };
    runInContext(`(function (module, exports, require) {${readFileSync(file, "utf8")}\n})`, context).call(
      module.exports,
      module,
      module.exports,
      require,
    );
    return module.exports;
  };
  const core = load(createRequire(import.meta.url).resolve("orebranch/core"));
  const source = await loadCase(revealingCase());
  const options = { ...QUICK, method: "two-stage", seed: 11 };
  const { plan } = await core.solve(structuredClone(source.plain()), options);
  expect(JSON.stringify(plan)).toBe(JSON.stringify((await solve(source, options)).plan));
  expect([...loaded.keys()].filter((file) => !/dist.core|seedrandom|fast-sha256/.test(file))).toEqual([]);
});

describe("refuses", () => {
  const refusalOf = async (source, options) => {
    const error = await solve(source, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    return error.message;
  };
  const spec = revealingCase();
  const withMine = (more) => ({ ...spec, mines: [{ ...spec.mines[0], ...more }] });

  it.each([
    ["finance", { ...spec, finance: { fixedCost: 1 } }],
    ["mines[0].mineable", withMine({ mineable: { width: 2 } })],
    ["mines[0].exclude", withMine({ exclude: "z < 2" })],
    ["mines[0].mustMine", withMine({ mustMine: [{ when: "z > 14", byYear: 2 }] })],
    [".overflowTo", withMoney(randomCase(1), 1, { finance: false })],
  ])("a case with %s, and says what to use", async (field, beyond) => {
    const message = await refusalOf(await loadCase(beyond));
    expect(message).toContain(field);
    expect(message).toContain('use solve from "orebranch"');
  });

  it.each([
    [{ method: "adaptive" }, 'method: The core has no "adaptive". Choose from two-stage, static, dynamic'],
    [{ effort: "toString" }, "effort: The core has no"],
    [{ threads: 2 }, "threads: The core takes only method, seed and effort"],
    [{ seed: 1.5 }, "seed: Give a whole number"],
  ])("the options %j", async (options, message) =>
    expect(await refusalOf(await loadCase(spec), options)).toContain(message),
  );

  it.each([["teaching"], [spec], [undefined]])("what is not a loaded case", async (given) =>
    expect(await refusalOf(given)).toContain("loadCase"),
  );
});
