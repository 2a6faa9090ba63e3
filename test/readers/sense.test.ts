import { describe, expect, it } from "vitest";
import { evaluate, loadCase, solve } from "../../dist/index.js";
import { readBlockModel } from "../../dist/io/block-model/read";
import { orebranch } from "../cli/support";
import { blocks, caseOn, lines, read, save, table, valuesOf } from "./support";

const SIZE = [6, 5, 4];
/** A grade that differs from block to block, and from one realization to the next. */
const grade = ({ n }, realization = 1) => (1 + ((n * (7 + 4 * realization)) % 29)) / 50;
/** The ground falls from west to east, over 35 cells of air. */
const isAir = ({ i, k }) => k > [3, 3, 2, 2, 1, 0][i];
const model = (header, cells) => table(`X,Y,Z,${header}`, cells, SIZE);
const warningsOf = async (...args) => (await read(...args)).warnings;
const load = (text, mine = {}, more = {}) =>
  loadCase({ ...caseOn({ file: save(text) }, { tonnes: "volume * 2.7", ...mine }), ...more });
const doubtsOf = async (...args) => (await load(...args)).warnings;
const one = (pattern) => [expect.stringMatching(pattern)];
const pit = async (...args) => JSON.parse((await orebranch("pit", ...args, "--json")).stdout);
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe("a density", () => {
  it.each([
    [2700, /2,700 t.*kg\/m3, divide it by 1000/, "DENSITY / 1000"],
    [168, /lb\/ft3, multiply it by 0.016018/, "DENSITY * 0.016018"],
    [26.5, /kN\/m3, divide it by 9.807/, "DENSITY / 9.807"],
    [12, /ft3 per short ton, divide 32.037 by it/, "32.037 / DENSITY"],
    [0.084, /short tons per ft3, multiply it by 32.037/, "DENSITY * 32.037"],
  ])("of %d is doubted until the case converts it", async (density, doubt, converted) => {
    const text = model("CU,DENSITY", (block) => [grade(block), density]);
    expect(await warningsOf(text)).toEqual(one(doubt));
    expect(await doubtsOf(text, { tonnes: "volume * DENSITY" })).toEqual(one(doubt));
    const cured = await load(text, { tonnes: `volume * ${converted}` });
    expect(cured.warnings).toEqual([]);
    expect(cured.mines[0].orebody.tonnes(0)[0] / 1000).toBeCloseTo(2.7, 1);
  });

  it("is doubted in a single block, in a column of tonnes, and before reblocking", async () => {
    expect(await warningsOf(model("SG", ({ n }) => (n === 9 ? 270 : 2.7)))).toEqual(
      one(/1 block is impossible.*270/),
    );
    const inKilograms = model("CU,TONNES", (block) => [grade(block), 2.7e6]);
    expect(await warningsOf(inKilograms)).toEqual(one(/By TONNES.*2,700 t/));
    const file = save(inKilograms);
    const merged = await loadCase(caseOn({ file, reblock: [2, 1, 1] }, { tonnes: "TONNES" }));
    expect(merged.warnings[0]).toMatch(/2,700 t/);
  });

  it("is not doubted in a column that names its unit, in air, or in blocks that are partly filled", async () => {
    expect(await warningsOf(model("Density (kg/m3)", () => 2700))).toEqual([]);
    const text = model("CU,DENSITY", (block) => [grade(block), isAir(block) ? 0 : block.n % 9 ? 0.4 : 2.7]);
    expect([await warningsOf(text), await doubtsOf(text, { tonnes: "volume * DENSITY" })]).toEqual([[], []]);
  });
});

describe("a grade's unit", () => {
  const withUnit = (column, unit, text = model(column, grade)) =>
    doubtsOf(text, { grades: { copper: { column, unit } } });

  it.each([
    ["AU_PPM", "oz/t", "ppm"],
    ["CuPct", "ppm", "%"],
    ["Cu (%)", "fraction", "%"],
    ["Au g/t", "%", "ppm"],
    ["au_gpt_ok", "oz/st", "ppm"],
    ["AUPPB", "g/t", "ppb"],
    ["AU_OPT", "g/t", "oz/t"],
    ["Au (oz/st)", "oz/t", "oz/st"],
  ])("in %s is not %s", async (column, wrong, right) => {
    expect(await withUnit(column, wrong)).toEqual(
      one(`reads it in ${wrong}.*"${right}" as mines.0..grades.copper.unit`),
    );
    expect(await withUnit(column, right)).toEqual([]);
  });

  it.each(["AU_PPM", "Au_gt", "PT", "AU_OPTIMISED", "CU_TOPCUT", "AU_GTX", "AU_TOPCUT_G"])(
    "g/t suits %s",
    async (column) => expect(await withUnit(column, "g/t")).toEqual([]),
  );

  it("is found in a row of units, behind a realization's number, and under another name", async () => {
    expect(await withUnit("CU", "%", model("CU\nm,m,m,ppm", grade))).toEqual(one(/CU in ppm/));
    const numbered = model("CU_1_PPM,CU_2_PPM", (block) => [grade(block), grade(block, 2)]);
    const deposit = { file: save(numbered), columns: { CU: "CU_*" } };
    expect((await loadCase(caseOn(deposit, { tonnes: 2700 }))).warnings).toEqual(one(/CU in ppm/));
  });

  it("ppb is a thousandth of a gram in a tonne", async () => {
    const source = await load(
      model("AU", () => 500),
      { grades: { copper: { column: "AU", unit: "ppb" } } },
    );
    expect(source.mines[0].orebody.amounts(0).get("copper")[0]).toBeCloseTo(2700 * 0.5);
  });
});

describe("-99 among amounts of money", () => {
  const value = ({ i, j, k, n }) => (i === 3 && j === 2 && k < 2 ? 400 : -5 - (n % 7));
  const withAir = (code) => (block) => (isAir(block) ? code : value(block));

  it("is doubted by pit, in a table, in a list and before reblocking, and the cure gives the pit without air", async () => {
    const file = save(model("EBV", withAir(-99)));
    const list = save(lines(withAir(-99), SIZE), "values.dat");
    const rock = save(model("EBV", withAir(0)));
    const named = ["--attribute", "EBV"];
    const [right, cured, ...doubted] = await Promise.all([
      pit(rock, ...named),
      pit(file, ...named, "--missing-values=-99"),
      pit(file, ...named),
      pit(file, ...named, "--reblock", "2,1,1"),
      pit(list, "--grid", SIZE.join()),
    ]);
    for (const { warnings } of doubted)
      expect(warnings[0]).toMatch(/exactly -99 in 35 blocks.*--missing-values=-99/);
    expect(cured.pits).toEqual(right.pits);
    expect(doubted[0].pits[0].value).toBeLessThan(right.pits[0].value);
    expect([...cured.warnings, ...right.warnings].join()).not.toContain("exactly");
  });

  it("is doubted by inspect and by a case that adds it up, but not by one that does not", async () => {
    const text = model("CU,PROFIT", (block) => [grade(block), withAir(-9999)(block)]);
    expect(await warningsOf(text)).toEqual(one(/PROFIT is exactly -9999/));
    expect(await doubtsOf(text, { additive: { profit: "PROFIT" } })).toEqual(one(/PROFIT is exactly -9999/));
    expect(await doubtsOf(text)).toEqual([]);
    expect(await warningsOf(model("NSR", (block) => (isAir(block) ? -99 : 12)))).toEqual(
      one(/NSR is exactly -99/),
    );
  });

  it("is a value among its like, or as the cost of all waste", async () => {
    expect(await warningsOf(model("PROFIT", ({ n }) => -90 - (n % 20)))).toEqual([]);
    expect(await warningsOf(model("PROFIT", ({ k }) => (k === 2 ? 500 : -99)))).toEqual([]);
  });
});

describe("blocks with no grade", () => {
  const hint = /35 blocks with no grade have no rock above them.*"missing" to "air"/;
  const masked = model("CU", (block) => (isAir(block) || block.n === 2 ? "" : grade(block)));

  it("are doubted over the ground, and the cure leaves out those alone", async () => {
    expect((await warningsOf(masked))[0]).toMatch(hint);
    expect((await doubtsOf(masked))[0]).toMatch(hint);
    const source = await load(masked, { missing: "air" });
    expect(source.warnings).toEqual([
      expect.stringContaining("in 36 of 120 values"),
      "pit: 35 blocks have no grade, and were left out as air.",
      "pit: 1 missing values of CU were taken as 0.",
    ]);
    expect(sum(source.mines[0].orebody.tonnes(0))).toBeCloseTo(85 * 2700);
  });

  it("are not doubted by a case that says what is mined out", async () =>
    expect((await doubtsOf(masked, { minedOut: "z > 60" })).join()).not.toContain("may be air"));

  it("are not doubted all around the ore, or where they weigh nothing", async () => {
    const shell = model("CU", (block) => (block.k === 1 || block.k === 2 ? grade(block) : -99));
    const light = model("CU,DENSITY", (block) => (isAir(block) ? [-99, 0] : [grade(block), 2.7]));
    const all = [
      warningsOf(shell),
      doubtsOf(shell),
      warningsOf(light),
      doubtsOf(light, { tonnes: "volume * DENSITY" }),
    ];
    expect((await Promise.all(all)).join()).not.toContain("may be air");
  });
});

describe("realizations", () => {
  const of =
    (...seeds) =>
    (block) =>
      seeds.map((seed) => grade(block, seed));

  it("are doubted if all, some, or those of one metal are copies", async () => {
    const same = model("CU_1,CU_2,CU_3", of(1, 1, 1));
    for (const doubts of [warningsOf(same), doubtsOf(same)])
      expect(await doubts).toEqual(one(/All 3 realizations are identical/));
    expect(await warningsOf(model("CU_1,CU_2,CU_3,CU_4", of(1, 2, 3, 2)))).toEqual(
      one(/Realization 4 of CU is a copy of 2\./),
    );
    expect(await warningsOf(model("CU_1,CU_2,AU_1,AU_2", of(1, 2, 3, 3)))).toEqual(
      one(/2 realizations of AU are identical/),
    );
    const rounded = model("CU_1,CU_2", (block) => [grade(block) / 3, (grade(block) / 3).toFixed(6)]);
    expect(await warningsOf(rounded)).toEqual(one(/realizations of CU are identical/));
    const files = [save(model("CU", grade)), save(model("CU", grade))];
    expect((await readBlockModel(files)).warnings).toEqual(one(/All 2 realizations are identical/));
  });

  it("are doubted by pit in a plain list", async () => {
    const list = save(lines(grade, SIZE).repeat(2), "values.dat");
    expect((await pit(list, "--grid", SIZE.join())).warnings[0]).toMatch(
      /2 realizations of value are identical/,
    );
  });

  it("may share their tonnes, or their rock if their prices differ", async () => {
    expect(
      await warningsOf(
        model("CU_1,CU_2,TONNES_1,TONNES_2,AU", (block) => [...of(1, 2)(block), 2700, 2700, 0.2]),
      ),
    ).not.toContainEqual(expect.stringMatching(/identical|copy/));
    const prices = { price: { paths: [[1], [2]] } };
    expect(await doubtsOf(model("CU_1,CU_2", of(1, 1)), {}, { prices })).toEqual([]);
  });

  it("are doubted if they are normal scores, unless they are called so or the case does not use them", async () => {
    const score = (block, seed) => ((grade(block, seed) - 0.3) * 6).toFixed(2);
    const text = model("CU_1,CU_2", (block) => [score(block, 1), score(block, 2)]);
    for (const doubts of [warningsOf(text), doubtsOf(text)])
      expect((await doubts)[0]).toMatch(/CU looks like normal scores.*back/);
    const beside = model("CU,NS_CU", (block) => [grade(block), score(block, 1)]);
    const kriged = model("CU", (block) => (grade(block) - 0.15).toFixed(2));
    expect([await warningsOf(beside), await doubtsOf(beside), await warningsOf(kriged)].join()).not.toContain(
      "normal",
    );
  });
});

it("takes no figure of an estimate's quality for a grade or a density", async () => {
  const text = model("CU,CU_KE,SG_SAMPLES,SG", (block) => [
    grade(block),
    (6 * grade(block, 2) - 2).toFixed(2),
    24,
    2.7,
  ]);
  expect(await warningsOf(text)).toEqual([]);
});

describe("a column of depths", () => {
  const byDepth = (name, depth, keep = () => true) =>
    `X,Y,${name},CU\n${blocks(SIZE)
      .filter(keep)
      .map((block) => `${block.x},${block.y},${depth(block)},${block.grade}\n`)
      .join("")}`;
  const down = ({ k }) => 17.5 - 5 * k;
  const upright = blocks(SIZE).map((block) => block.grade);

  it.each([
    ["Z", down, { zDown: true }],
    ["Z (depth)", down, {}],
    ["Depth", down, { columns: { z: "Depth" } }],
    ["Depth", (block) => -down(block), {}],
    ["Z", (block) => -down(block), { zDown: true }],
  ])("called %s has the deepest bench lowest: %#", async (name, depth, options) => {
    const found = await read(byDepth(name, depth), options);
    expect([valuesOf(found).CU, found.grid.origin[2]]).toEqual([[upright], -17.5]);
  });

  it("that starts far down is taken for elevations, with a cure that works", async () => {
    const deep = (block) => 200 + down(block);
    expect(await warningsOf(byDepth("Z", deep), { zDown: true })).toEqual(
      one(/was not used.*rename the column to Depth/),
    );
    expect(valuesOf(await read(byDepth("Depth", deep), { zDown: true })).CU).toEqual([upright]);
  });

  it("is suspected where the ground is at the bottom", async () => {
    const isRock = (block) => !isAir(block);
    expect(await warningsOf(byDepth("Z", down, isRock))).toEqual(one(/upside down.*--z-down/));
    expect(await warningsOf(byDepth("Z", ({ k }) => 2.5 + 5 * k, isRock))).toEqual([]);
  });
});

describe("reblocking by tonnes under an unusual name", () => {
  const text = (name) => table(`X,Y,Z,CU,${name}`, ({ i }) => (i === 0 ? [1, 1000] : [0, 3000]), [2, 2, 2]);
  const merged = (name, options) => read(text(name), { reblock: [2, 1, 1], ...options });
  const kept = (name) => ({ CU: [[0.25, 0.25, 0.25, 0.25]], [name]: [[4000, 4000, 4000, 4000]] });

  it.each(["DMT", "blk_wt", "Tonnen", "ROCK_T"])("finds %s", async (name) =>
    expect(valuesOf(await merged(name))).toEqual(kept(name)),
  );

  it("offers two cures for a name that says nothing, and both work", async () => {
    expect((await merged("Q")).warnings[0]).toMatch(/If Q holds tonnes.*--column tonnes=Q.*`totals`/);
    expect(valuesOf(await merged("Q", { columns: { tonnes: "Q" } }))).toEqual(kept("tonnes"));
    expect(valuesOf(await merged("Q", { totals: ["Q"] }))).toEqual(kept("Q"));
  });
});

describe("small slips", () => {
  const spec = () => caseOn({ file: save(model("CU", grade)) }, { tonnes: 2700 });
  const quickly = (source) => solve(source, { method: "two-stage", effort: "quick", threads: 1 });

  it("keeps a location called (total) apart from the ledger's totals", async () => {
    const named = spec();
    named.locations[0].name = "(total)";
    const source = await loadCase(named);
    const rows = evaluate(source, (await quickly(source)).plan).ledger();
    const where = (attribute) =>
      rows.filter((row) => row.attribute === attribute).map(({ location }) => location);
    expect([where("tonnes"), where("cash")]).toEqual([["pit", "(total) processor", "dump"], ["(total)"]]);
  });

  it("refuses a plan that lists a realization which its own deposit lacks", async () => {
    const source = await loadCase(spec());
    const { plan } = await quickly(source);
    plan.root.realizations = [7];
    expect(() => evaluate(source, plan)).toThrow(
      "lists realization 7, but the case's training realizations are 1 to 1",
    );
  });

  it.each([
    [
      (given) => Object.assign(given.mines[0], { materials: [{ name: "rock", clusters: 5000 }] }),
      "clusters: 5000 is outside the limit. Give at most 1000.",
    ],
    [(given) => Object.assign(given, { periods: 201 }), "Give at most 200."],
    [(given) => Object.assign(given, { locations: [] }), "The list has 0 entries. Give it at least 1."],
    [(given) => Object.assign(given.mines[0], { name: "" }), "This is empty. Fill it in."],
    [(given) => Object.assign(given.mines[0].deposit, { blockSize: [0, 1, 1] }), "Give more than 0."],
  ])("words a limit plainly: %#", async (change, message) => {
    const given = spec();
    change(given);
    await expect(loadCase(given)).rejects.toThrow(message);
  });
});
