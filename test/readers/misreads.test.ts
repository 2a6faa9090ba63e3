/** Files that a reader could take for something else without noticing. */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadCase } from "../../dist";
import { blocksWhere } from "../../dist/case/condition";
import {
  blocks,
  caseOn,
  centroidsOf,
  GRADES,
  GRID,
  lines,
  read,
  refusalOf,
  save,
  table,
  valuesOf,
  workbook,
} from "./support";

const rockOf = async (text, mine?) => {
  const source = await loadCase(caseOn({ file: save(text) }, mine));
  const [{ orebody }] = source.mines;
  return { amounts: orebody.amounts(0), ...orebody.clusterInput(0), warnings: source.warnings.join() };
};

describe("rock codes in several spellings", () => {
  const text = table("X,Y,Z,DENSITY,CU,ROCK", ({ n }) => [
    2,
    n,
    ["Mixed ox", "MIXED_OX", "mixed ox", "FR"][n % 4],
  ]);
  const materialsOf = async (...lists) => {
    const materials = [...lists.map((codes, at) => ({ name: `m${at}`, codes })), { name: "rest" }];
    return rockOf(text, { materialColumn: "ROCK", materials });
  };

  it("are one code to a case, with a warning", async () => {
    const { material, warnings } = await materialsOf(["MIXED OX"]);
    expect([...material]).toEqual(blocks().map(({ n }) => (n % 4 === 3 ? 1 : 0)));
    expect(warnings).toContain("spells a code in several ways");
  });

  it("are one code to a condition", async () => {
    const { model, orebody } = (await loadCase(caseOn({ file: save(text) }))).mines[0];
    const found = blocksWhere(orebody.typicalColumns, "ROCK == 'mixed ox'", "exclude");
    expect([model.blockCount, found.filter(Boolean).length]).toEqual([12, 9]);
  });

  it("stay apart where the case lists them apart", async () => {
    const { material } = await materialsOf(["MIXED_OX"], ["mixed ox"]);
    expect([...material]).toEqual(blocks().map(({ n }) => [0, 0, 1, 2][n % 4]));
  });
});

describe("feet", () => {
  const spaced = lines((b) => [b.x, b.y, b.z, b.grade], undefined, " ");
  it.each([
    ["a row of units", table("X,Y,Z,Cu\n(Feet),(Feet),(Feet),oz/ton")],
    ["a row of units between spaces", `X Y Z Cu\n[ft] [ft] [ft] [%]\n${spaced}`],
    ["names", table("EAST_FT,NORTH_FT,ELEV_FT,Cu")],
    ["names with brackets", table("X (ft),Y (ft),Z,Cu")],
    ["size columns", table("X,Y,Z,DX_ft,DY_ft,DZ_ft", () => [10, 20, 5])],
    ["a comment", table("# Units: feet\nX,Y,Z,Cu")],
    ["a title", table("All coordinates are in feet\nX,Y,Z,Cu")],
    ["GeoEAS remarks", `t\n4\nX     feet\nY     feet\nZ     feet\nCu    %\n${spaced}`],
    [
      "Isatis",
      `# x_unit=ft, y_unit=ft, z_unit=ft\n# NX=3 NY=2 NZ=2 DX=10 DY=20 DZ=5 X0=105 Y0=210 Z0=52.5\n# field=1, name=Cu\n${lines(({ n }) => n)}`,
    ],
    [
      "a workbook",
      workbook({ s: [["X", "Y", "Z"], ["ft", "ft", "ft"], ...blocks().map(({ x, y, z }) => [x, y, z])] }),
    ],
    ["the option", table("X,Y,Z,Cu"), { lengthUnit: "ft" }],
  ])("are converted when stated by %s", async (_, text, options?) => {
    const model = await read(text, options);
    expect(model.grid).toEqual({
      size: [3, 2, 2],
      blockSize: [3.048, 6.096, 1.524],
      origin: [32.004, 64.008, 16.002],
    });
    expect(model.warnings.join()).toContain("in feet");
  });

  it.each([
    ["a footwall", table("# Foot wall of the shaft, left draft\nX,Y,Z,Cu")],
    ["another column", table("X,Y,Z,Thickness (ft)")],
    ["a density", table("X,Y,Z,Density\nm,m,m,t/ft3")],
    ["a name that the option overrules", table("X_FT,Y_FT,Z_FT,Cu"), { lengthUnit: "m" }],
  ])("are not seen in %s", async (_, text, options?) => {
    expect(await read(text, options)).toMatchObject({ grid: GRID, warnings: [] });
  });

  it("may be survey feet, or on one axis only", async () => {
    expect((await read(table("X (US ft),Y (US ft),Z (US ft),Cu"))).grid.origin[0]).toBeCloseTo(32.004064, 6);
    expect((await read(table("X (m),Y (m),Z (ft),Cu"))).grid.blockSize).toEqual([10, 20, 1.524]);
  });

  it("are only warned of if a title merely mentions them", async () => {
    expect(await read(table("# Drilled to 900 ft\nX,Y,Z,Cu"))).toMatchObject({
      grid: GRID,
      warnings: [expect.stringContaining("--length-unit")],
    });
  });

  it("give a case the right tonnes through a column of volumes", async () => {
    const { amounts } = await rockOf(table("X_FT,Y_FT,Z_FT,volume,DENSITY,CU", () => [1000, 2, 1]));
    expect(amounts.get("tonnes")[0]).toBeCloseTo(2 * 28.316846592, 9);
  });
});

describe("numbered columns", () => {
  const noise = (n, column) => ((n * n * (column + 3) + 7 * column) % 23) / 8 + 0.1;
  const numbered = (names, value) =>
    read(table(`X,Y,Z,${names}`, ({ n }) => names.map((_, column) => value(n, column)), [5, 4, 3]));
  const counted = (stem, first, count) => Array.from({ length: count }, (_, at) => `${stem}${first + at}`);

  it.each([
    ["grades above cut-offs", counted("AU_", 2, 9), (n, column) => noise(n, 0) + column / 4],
    ["tonnes above cut-offs", counted("T_", 0, 9), (n, column) => Math.max(0, 900 - n * column * 3)],
    ["flags", counted("BENCH_", 1, 12), (n, column) => Number(n % 12 === column)],
    ["proportions", counted("ORE_", 1, 2), (n, column) => (column ? 100 - n : n)],
    ["tonnes by class", counted("Tonnes_", 1, 3), noise],
  ])("of %s stay apart", async (_, names, value) => {
    const model = await numbered(names, value);
    expect(Object.keys(model.attributes)).toEqual(names);
    expect(model).toMatchObject({
      realizations: 1,
      warnings: [expect.stringContaining("separate attributes")],
    });
  });

  it.each([
    ["of a few recoveries", counted("CU_REC_", 1, 3), noise],
    ["of no known kind", counted("Q_", 1, 4), noise],
    ["of a grade that always rises", counted("CU_", 0, 6), (n, column) => noise(n, 0) + column],
  ])("%s are realizations, with a warning", async (_, names, value) => {
    expect(await numbered(names, value)).toMatchObject({
      realizations: names.length,
      warnings: [expect.stringMatching(/taken as \d realizations/)],
    });
  });

  it("of grades and their densities are realizations, with no warning", async () => {
    expect(await numbered([...counted("CU_", 1, 4), ...counted("SG_", 1, 4)], noise)).toMatchObject({
      realizations: 4,
      warnings: [],
    });
  });

  it("of zones do not disagree with the realizations beside them", async () => {
    expect((await numbered([...counted("CU_", 1, 3), ...counted("ZONE_", 1, 9)], noise)).realizations).toBe(
      3,
    );
  });
});

describe("a cell that is no grade", () => {
  const first = async (cell) =>
    valuesOf(await read(table("X,Y,Z,Zn_OK", ({ n, grade }) => (n === 1 ? cell : grade)))).Zn_OK[0][0];

  it.each([
    "1.17549435e-38",
    "1.2E-38",
    "1e-38",
    "1.1754943508222875e-38",
    "2.2250738585072014e-308",
    "-2147483647",
    "NS",
    "n.s.",
    "I/S",
    "Not sampled",
  ])("%s is missing", async (cell) => expect(await first(cell)).toBeNaN());

  it.each([
    ["<0.02", 0.01],
    ["< 5", 2.5],
    [">10", 10],
    ["bdl", 0],
    ["<LOD", 0],
    ["Trace", 0],
    ["1e-30", 1e-30],
  ])("%s is %d", async (cell, value) => expect(await first(cell)).toBe(value));

  it("is a code among rock codes", async () => {
    const model = await read(table("X,Y,Z,Unit", ({ n }) => ["TR", "NS", 3][n % 3]));
    expect(model.attributes.Unit.labels).toEqual(["3", "NS", "TR"]);
  });
});

it.each([
  ["GSLIB", `t\n1 3 2 2 0.5 0.5 0.5 1 1 1\nCu\n${lines(({ n }) => n)}`],
  ["geone", `3 2 2 1.0 1.0 1.0 0.0 0.0 0.0\n1\nCu\n${lines(({ n }) => n)}`],
  ["size columns", `I,J,K,DX,DY,DZ\n${lines(({ i, j, k }) => [i, j, k, 1, 1, 1])}`],
])("warns of cells of size 1 in %s", async (_, text) => {
  expect((await read(text)).warnings.join()).toContain("placeholder");
  expect((await read(text, { blockSize: [9, 9, 9] })).warnings).toEqual([]);
});

describe("levels", () => {
  const options = { blockSize: GRID.blockSize };
  const indexed = (header, cells) =>
    `${header},Cu\n${lines((b) => [b.i + 1, b.j + 1, ...cells(b), b.grade])}`;

  it.each([
    ["count down beside elevations", "I,J,K,ELEV", ({ k, z }) => [2 - k, z]],
    ["count up beside elevations", "IX,IY,IZ,Z", ({ k, z }) => [k + 1, z]],
    ["count down beside toes", "COL,ROW,BENCH,TOE", ({ k, z }) => [9 - k, z - 2.5]],
    ["are named by elevation", "COL,ROW,LEVEL", ({ z }) => [z]],
    ["are only elevations", "I,J,RL", ({ z }) => [z]],
    ["are elevations beside counted X and Y", "X,Y,Z", ({ z }) => [z]],
  ])("that %s come out the right way up", async (_, header, cells) => {
    const model = await read(indexed(header, cells), options);
    expect(valuesOf(model).Cu).toEqual([GRADES]);
    expect(centroidsOf(model).map(([, , z]) => z)).toEqual(blocks().map(({ z }) => z));
  });

  it("follow a depth", async () => {
    expect(
      valuesOf(
        await read(
          indexed("I,J,K,Depth", ({ k }) => [2 - k, 7.5 - 5 * k]),
          options,
        ),
      ).Cu,
    ).toEqual([GRADES]);
    expect(valuesOf(await read(`X,Y,Depth,Cu\n${lines((b) => [b.x, b.y, 100 - b.z, b.grade])}`)).Cu).toEqual([
      GRADES,
    ]);
  });

  it("are refused if their elevations do not fit the block size", async () => {
    const reading = read(
      indexed("COL,ROW,LEVEL", ({ k }) => [1200 + 12 * k]),
      options,
    );
    expect((await refusalOf(reading)).problem).toMatch(/LEVEL holds elevations 12 apart/);
  });
});

it.each([
  [3.125, 1, false],
  [3.125, 1, true],
  [1.5625, 1, false],
  [6.25, 1, false],
  [0.3125, 2, false],
  [12.5, 0, false],
  [4.572, 1, false],
])(
  "measures blocks of %d m from centroids to %i decimals (size column: %s)",
  async (size, digits, hasSizes) => {
    for (const corner of [0, 731.37, 7_340_000]) {
      const cells = ({ i, y, z }) => [
        (corner + (i + 0.5) * size).toFixed(digits),
        y,
        z,
        ...(hasSizes ? [size.toFixed(digits), 20, 5] : []),
      ];
      const { grid } = await read(`X,Y,Z${hasSizes ? ",DX,DY,DZ" : ""}\n${lines(cells, [23, 2, 2])}`);
      expect(grid.size).toEqual([23, 2, 2]);
      expect(Math.abs(grid.blockSize[0] / size - 1)).toBeLessThan(0.002);
    }
  },
);

describe("blocks with neither density nor grade", () => {
  const lacking = (isEmpty, rock = () => "FR") =>
    table("X,Y,Z,DENSITY,CU,ROCK", (block) => [
      ...(isEmpty(block) ? [-99, -99] : [2, block.grade]),
      rock(block),
    ]);
  const isHigh = ({ i, k }) => k === 1 && i > 0;

  it.each(["zero", "mean", "refuse"])("are air above the ground, under the policy %s", async (missing) => {
    const { amounts, warnings } = await rockOf(lacking(isHigh), { missing });
    expect([...amounts.get("tonnes")]).toEqual(new Array(8).fill(2000));
    expect(warnings).toContain("4 blocks have no DENSITY and no grade, and were left out as air");
  });

  it("are rock that was never estimated if they lie under rock too", async () => {
    const text = lacking(({ n }) => n <= 3 || n === 12);
    expect((await refusalOf(rockOf(text))).problem).toContain("has no DENSITY");
    expect((await rockOf(text, { missing: "mean" })).amounts.get("tonnes")).toHaveLength(12);
  });

  it("are air anywhere if their code says so", async () => {
    const text = lacking(
      ({ n }) => n === 1,
      ({ n }) => (n === 1 ? "Air" : "FR"),
    );
    expect((await rockOf(text)).amounts.get("tonnes")).toHaveLength(11);
    expect((await rockOf(text, { tonnes: "volume * 2", missing: "zero" })).warnings).toContain(
      "coded as air",
    );
  });
});

describe.skipIf(process.platform === "win32")("a case typed on Windows", () => {
  const load = (file) => {
    const folder = dirname(save(""));
    mkdirSync(join(folder, "Models"));
    for (const sim of [1, 2])
      writeFileSync(
        join(folder, "Models", `Sim${sim}.csv`),
        table("X,Y,Z,DENSITY,CU", ({ n }) => [2, n + sim]),
      );
    writeFileSync(join(folder, "case.json"), JSON.stringify(caseOn({ file })));
    return loadCase(join(folder, "case.json"));
  };

  it.each([
    [".\\Models\\Sim1.csv", 1],
    ["models\\SIM1.CSV", 1],
    ["Models\\sim*.csv", 2],
    [["Models\\Sim1.csv", "x\\..\\Models\\Sim2.csv"], 2],
  ])("finds %s", async (file, count) => expect((await load(file)).mines[0].model.realizations).toBe(count));

  it("is told that its drive is not here", async () => {
    expect(await refusalOf(load("D:\\Models\\Sim1.csv"))).toMatchObject({
      field: "mines[0].deposit",
      problem: expect.stringContaining("Windows drive"),
    });
  });
});
