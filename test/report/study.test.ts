import { readFileSync } from "node:fs";
import { read, utils } from "@e965/xlsx";
import { JSDOM } from "jsdom";
import { describe, expect, it } from "vitest";
import {
  annealPlan,
  blockRows,
  evaluate,
  loadCase,
  plotCashFlow,
  plotCutOff,
  plotDestinations,
  plotFlows,
  plotRiskProfile,
  solve,
  writeResults,
} from "../../dist/index";
import { percentileInterval } from "../../dist/support/statistics";
import { readCsv, scratch } from "../files/support";
import { dice, mean, range, sum } from "../support/dice.mjs";
import { layers, plants } from "../support/layers.mjs";
import { randomCase } from "../support/random-case.mjs";
import { withMoney } from "../support/random-money.mjs";
import { useThisThread } from "../support/this-thread.mjs";

useThisThread();
const { path } = scratch();
const planned = async (spec) => solve(await loadCase(spec), { method: "static", effort: "quick" });
const near = (value) => expect.closeTo(value, 6);

describe("dilution and ore loss, counted by hand", () => {
  const bench = [
    { CU: 2, CLASS: "measured" },
    { CU: 3, CLASS: "inferred" },
    { CU: 0, CLASS: "inferred" },
  ];
  const factors = {
    dilution: 0.25,
    oreLoss: 0.1,
    classColumn: "CLASS",
    cost: "0.2 * tonnes",
    mustMine: [{ when: "z < 1000", byYear: 1 }],
  };

  it("feed the mill more tonnes at a lower grade, and leave the tonnes that are mined alone", async () => {
    const { training, npv } = await planned(
      layers([bench], { locations: plants({ revenue: "0.8 * copper * cu" }) }, factors),
    );
    // 180 t of the ore's 200 t reach the mill, with 45 t of waste and 4.5 t of copper.
    expect(npv.mean).toBeCloseTo((0.8 * 450 - 22.5 - 60) / 1.1);
    expect(training.feed()).toMatchObject([
      { tonnes: near(225), grades: { cu: near(2) }, metal: { cu: near(4.5) }, recovered: { cu: near(3.6) } },
    ]);
    expect(training.economics()).toMatchObject({ mined: near(300), waste: near(75) });
    expect(training.flows()).toEqual([
      { from: "pit", to: "mill", tonnes: near(225) },
      { from: "pit", to: "dump", tonnes: near(75) },
    ]);
    expect(training.benches()).toMatchObject([{ tonnes: near(300) }]);
    expect(blockRows(training.case, 1)[0]).toMatchObject({ tonnes: near(100), grades: { cu: 2 } });
    expect(training.inventory("class")).toMatchObject([
      { part: "measured", mined: near(100), ore: { tonnes: near(112.5) }, metal: { cu: near(1.8) } },
      { part: "inferred", mined: near(200), ore: { tonnes: near(112.5) }, metal: { cu: near(2.7) } },
    ]);
  });

  it("warn where there is no waste to dilute with, and need a dump", async () => {
    expect((await planned(layers([bench.slice(0, 2)], {}, factors))).warnings.join()).toContain(
      "In year 1, dilution takes more waste than is mined",
    );
    const locations = [{ name: "mill", kind: "processor", accepts: ["rock"], revenue: "cu" }];
    await expect(loadCase(layers([bench], { locations }, factors))).rejects.toThrow(/dilution.*Add a dump/);
  });
});

it("counts rock that stays on a stockpile as waste, in the year that it was mined", async () => {
  const source = await loadCase(
    layers([[{ CU: 1 }], [{ CU: 0.5 }]], { periods: 3, locations: plants({ max: 50 }) }),
  );
  const { plan } = await annealPlan(source, { moves: 0 });
  for (const [year, entry] of plan.root.periods.entries()) {
    Object.assign(entry, { blocks: { pit: [[1], [0], []][year] }, destinations: ["pile", "pile"] });
    entry.reclaim[0].level = year === 1 ? 0 : 50;
  }
  // Year 1 mills 50 t of its 100 t. Year 3 takes a third of the 150 t that are then on the pile.
  const result = evaluate(source, plan);
  expect(result.production().map(({ ore, waste }) => [ore.tonnes, waste])).toEqual([
    [near(200 / 3), near(100 / 3)],
    [near(100 / 3), near(200 / 3)],
    [0, 0],
  ]);
  expect(
    result
      .stockBalance()
      .map(({ opening, received, reclaimed, closing }) => [opening, received, reclaimed, closing]),
  ).toEqual([
    [0, 100, 50, 50],
    [50, 100, 0, 150],
    [150, 0, near(50), near(100)],
  ]);
});

it.each([
  ["0.9 * copper * cu + 0.5 * gold * au", {}, { cu: 0.9, au: 50 }],
  ["0.9 * copper * cu", {}, { cu: 0.9, au: 0 }],
  ["0.9 * copper * cu + 0.5 * gold * au / 31.1", {}, { cu: 0.9, au: null }],
  ["copper * (cu + 0.001 * au)", {}, { cu: null, au: null }],
  ["90 * cuRecovered + au", { cuRecovered: "0.7 * cu" }, { cu: 0.7, au: null }],
])(
  "finds the recovered metal in the revenue %s, or leaves it out",
  async (revenue, attributes, recovered) => {
    const grades = { cu: { column: "CU", unit: "%" }, au: { column: "AU", unit: "g/t" } };
    const locations = [{ name: "mill", kind: "processor", accepts: ["rock"], revenue, attributes }];
    const { training } = await annealPlan(
      await loadCase(
        layers([[{ CU: 1, AU: 1 }]], { locations, prices: { copper: 100, gold: 3 } }, { grades }),
      ),
      { moves: 100 },
    );
    expect(training.feed()[0].recovered).toEqual(
      Object.fromEntries(Object.entries(recovered).map(([name, amount]) => [name, amount && near(amount)])),
    );
  },
);

it.each(range(6))("has tables that add up to the ledger, in random case %i", async (seed) => {
  const spec = withMoney(randomCase(seed), seed, { overflow: seed % 3 > 0, diluted: seed % 2 === 0 });
  for (const mine of spec.mines) {
    mine.classColumn = "CLASS";
    for (const block of mine.deposit.blocks) block.CLASS = block.ix % 3;
  }
  for (const location of spec.locations) location.openingStock = undefined;
  const { heldOut } = await annealPlan(await loadCase(spec), { moves: 2000 });
  const ledger = heldOut.ledger();
  const total = (names, attribute, period) =>
    sum(
      ledger
        .filter(
          (row) =>
            names.includes(row.location) &&
            row.attribute === attribute &&
            row.period === (period ?? row.period),
        )
        .map(({ value }) => value),
    ) / heldOut.realizations.length;
  const treated = ["mill", "leach"];
  expect(total(treated, "tonnes")).toBeGreaterThan(0);
  for (const rows of [heldOut.inventory("pushback"), heldOut.inventory("class"), heldOut.production()]) {
    expect(sum(rows.map(({ mined }) => mined))).toBeCloseTo(
      total(
        spec.mines.map(({ name }) => name),
        "tonnes",
      ),
      5,
    );
    expect(sum(rows.map(({ ore }) => ore.tonnes))).toBeCloseTo(total(treated, "tonnes"), 5);
    expect(sum(rows.map(({ ore }) => (ore.tonnes * ore.grades.cu) / 100))).toBeCloseTo(
      total(treated, "cu"),
      5,
    );
  }
  expect(sum(heldOut.inventory("class").map(({ metal }) => metal.au))).toBeCloseTo(total(treated, "au"), 5);
  for (const { location, period, tonnes, metal } of heldOut.feed())
    expect([tonnes, metal.cu]).toEqual(["tonnes", "cu"].map((name) => near(total([location], name, period))));
  for (const { location, period, opening, received, reclaimed, closing } of heldOut.stockBalance())
    expect([closing, opening + received - reclaimed]).toEqual(
      [1, 2].map(() => near(total([location], "tonnes", period))),
    );
});

describe("the interval of a percentile", () => {
  it("has the ranks of the published tables, and is open where the sample is too small", () => {
    const of = (count, share) =>
      percentileInterval(
        range(count).map((index) => count - index),
        share,
      );
    expect([of(10, 0.5), of(100, 0.5), of(10, 0.1), of(10, 0.9), of(1, 0.5)]).toEqual([
      { low: 2, high: 9 },
      { low: 40, high: 61 },
      { low: null, high: 4 },
      { low: 7, high: null },
      { low: null, high: null },
    ]);
  });

  it("holds the true P10 in at least 95% of samples, and not in all", () => {
    const roll = dice("samples");
    const holds = range(2000).map(() => {
      const { low, high } = percentileInterval(
        range(60).map(() => roll.between(0, 1) ** 3),
        0.1,
      );
      return Number(low <= 0.1 ** 3 && high >= 0.1 ** 3);
    });
    expect(mean(holds)).toBeGreaterThan(0.95);
    expect(mean(holds)).toBeLessThan(0.995);
  });
});

describe("a study's results", async () => {
  const NAME = '=1+1 "_x0041_" <b>';
  const roll = dice("study");
  const benches = range(3).map(() =>
    range(6).map((ix) => ({ CU: range(6).map(() => roll.between(0, 3)), CLASS: ix < 3 ? "=A1" : "007" })),
  );
  const [mill, pile, dump] = plants({ max: 300 });
  dump.targets = [{ attribute: "tonnes", wholeLife: true, max: 1e4, surplusCost: 1 }];
  const solution = await planned(
    layers(
      benches,
      {
        name: NAME,
        periods: 12,
        finance: { capital: 600, fixedCost: 200 },
        locations: [mill, pile, dump],
        investments: [
          {
            name: "ball mill",
            cost: 30,
            life: 12,
            adds: [{ location: "mill", limit: "tonnes", amount: 200 }],
          },
        ],
      },
      { name: NAME, classColumn: "CLASS", cutOffOn: "CU" },
    ),
  );
  const { heldOut } = solution;
  await writeResults(solution, path("study"));
  const { body } = new JSDOM(readFileSync(path("study", "report.html"), "utf8").split("<script>")[0]).window
    .document;

  it("are one workbook with the CSV files' numbers, in which names are text", () => {
    const { Sheets, SheetNames } = read(readFileSync(path("study", "results.xlsx")));
    expect(SheetNames.join(" ")).toBe(
      "summary realizations purchases cash-flow feed pushbacks classes stockpiles cut-offs destinations benches schedule ledger ledger-held-out",
    );
    for (const name of ["feed", "stockpiles", "cut-offs", "ledger"]) {
      const numbers = (rows) =>
        rows.map((row) => Object.values(row).filter((value) => typeof value === "number"));
      expect(numbers(utils.sheet_to_json(Sheets[name]))).toEqual(
        numbers(readCsv(path("study", `${name}.csv`))),
      );
    }
    expect(utils.sheet_to_json(Sheets.classes).slice(0, 2)).toMatchObject(
      ["007", "=A1"].map((name) => ({
        mine: NAME,
        class: name,
        note: expect.stringContaining("not a reserve statement"),
      })),
    );
    expect(
      Object.values(Sheets)
        .flatMap(Object.values)
        .filter((cell) => cell.f),
    ).toEqual([]);
  });

  it("open with a page of the held-out figures in plain words, and fold the rest away", () => {
    const { irr, payback, life } = heldOut.economics();
    const money = (amount) =>
      `US$${Number(amount.toPrecision(amount < 1000 ? 3 : 4)).toLocaleString("en-US")}`;
    expect([...body.querySelectorAll("header strong")].map(({ textContent }) => textContent)).toEqual([
      money(heldOut.npv.mean),
      `${(100 * irr.ofMean).toFixed(1)}%`,
      `${Number(payback.ofMean.toFixed(1))} years`,
      `${Number(life.mean.toFixed(1))} years`,
      money(600 + 30 * sum(heldOut.investments().map(({ bought }) => bought))),
    ]);
    const { textContent } = body.querySelector("header");
    expect(textContent).toMatch(
      /Ball mill, at US\$30 each: 1 in year 1.*A sample of 2 held-out realizations is small/s,
    );
    expect(textContent).not.toMatch(/patch|scraps|objective/i);
    expect(body.querySelectorAll("main > :not(details), details[open], figure:not(:has(img))")).toHaveLength(
      0,
    );
    expect([...body.querySelectorAll("img")].map(({ alt }) => alt)).toEqual(
      expect.arrayContaining(["Chart: The final pit", "Chart: Net cash", "Chart: Tonnes to date at dump"]),
    );
  });

  it("end each chart's axis with the life, and give a location one colour", () => {
    const life = heldOut.economics().life.p90;
    expect(life).toBeLessThan(6);
    const charts = [plotCutOff, plotDestinations, plotRiskProfile, plotCashFlow].map((plot) => plot(heldOut));
    for (const { layout } of charts) expect(layout.xaxis.range[1]).toBe(Math.ceil(life) + 0.5);
    const { node } = plotFlows(heldOut).data[0];
    const colour = node.color[node.label.findIndex((label) => label.startsWith("mill"))];
    for (const { data } of charts.slice(0, 3))
      expect(JSON.stringify(data.filter(({ name }) => name === "mill" || name === "P50"))).toContain(colour);
  });
});
