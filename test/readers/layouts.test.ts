import { describe, expect, it } from "vitest";
import { readBlockModel } from "../../dist/io/block-model/read";
import {
  blocks,
  centroidsOf,
  DOUBLED,
  fixture,
  GRADES,
  GRID,
  lines,
  read,
  save,
  saveAll,
  table,
  valuesOf,
  workbook,
} from "./support";

const twice = ({ grade }) => [grade, 2 * grade];
const stacked = lines(({ grade }) => grade) + lines(({ grade }) => 2 * grade);
const withGap = (values, at) => values.with(at, Number.NaN);

describe("realizations", () => {
  it("as columns, beside certain attributes and codes", async () => {
    const model = await readBlockModel(fixture("columns.csv"));
    expect(model.grid).toEqual({
      size: [3, 2, 2],
      blockSize: [25, 20, 15],
      origin: [640012.5, 8426010, -7.5],
    });
    expect(valuesOf(model)).toEqual({
      Tonnes: [blocks().map(({ n }) => 18500 + 250 * n)],
      Rock: [blocks().map(({ i }) => ["Óxido", "Sulphide", "Waste"][i])],
      Cu: [withGap(GRADES, 4), withGap(DOUBLED, 7)],
      Profit: [blocks().map(({ n }) => (n === 3 ? -99 : -5250.5 + 1250.5 * n))],
    });
  });

  it("numbered in a column, with one copy of what never varies", async () => {
    const model = await readBlockModel(fixture("rows.csv"));
    expect(valuesOf(model)).toEqual({ Au: [GRADES, DOUBLED], Density: [GRADES.map(() => 2.65)] });
  });

  it("stacked in a GSLIB file", async () => {
    const model = await readBlockModel(fixture("stacked.out"));
    expect(model.grid).toEqual({ size: [3, 2, 2], blockSize: [10, 10, 5], origin: [5, 5, 2.5] });
    expect(valuesOf(model).cu).toEqual([GRADES, DOUBLED]);
    expect(valuesOf(model).au[0]).toEqual(withGap(DOUBLED, 3));
  });

  it.each([
    ["cu_1,cu_2", "cu"],
    ["CU{1},CU{2}", "CU"],
    ["@CU {1},@CU {2}", "@CU"],
    ["{1}CU,{2}CU", "CU"],
    ["Cu[00001],Cu[00002]", "Cu"],
    ["Real_0001,Real_0002", "Real"],
    ["cu__real0,cu__real1", "cu"],
    ["sim1_cu,sim2_cu", "cu"],
    ["r1_cu,r2_cu", "cu"],
    ["AU1,AU2", "AU"],
    ["cu_1_pct,cu_2_pct", "cu_pct"],
    ["Cu 1 (%),Cu 2 (%)", "Cu (%)"],
    ["1,2", "value"],
  ])("named %s", async (names, name) => {
    expect(valuesOf(await read(table(`X,Y,Z,${names}`, twice)))).toEqual({ [name]: [GRADES, DOUBLED] });
  });

  it.each(["SiO2,Al2O3", "G1,G2", "Process 1,Process 2", "Cu_P10,Cu_P90", "S1_depth,S4_depth"])(
    "are not seen in %s",
    async (names) => {
      const model = await read(table(`X,Y,Z,${names}`, twice));
      expect(Object.keys(model.attributes)).toEqual(names.split(","));
    },
  );

  it("follow the grades, when other columns are numbered too", async () => {
    const model = await read(
      table("X,Y,Z,Cu_1,Cu_2,Zone_1,Zone_2,Zone_3", (block) => [...twice(block), 1, 2, 3]),
    );
    expect(Object.keys(model.attributes)).toEqual(["Cu", "Zone_1", "Zone_2", "Zone_3"]);
  });

  it("go by their numbers, not by the order of columns or rows", async () => {
    const columns = await read(table("X,Y,Z,cu{10},cu{9}", twice));
    const byBlock = ({ x, y, z, grade }) => `${x},${y},${z},10,${grade}\n${x},${y},${z},9,${2 * grade}`;
    const rows = await read(`X,Y,Z,Sim,cu\n${lines(byBlock)}`);
    for (const model of [columns, rows]) expect(valuesOf(model)).toEqual({ cu: [DOUBLED, GRADES] });
  });

  it("stacked with coordinates, with a warning", async () => {
    const model = await read(table("X,Y,Z,Cu") + table("X,Y,Z,Cu", ({ grade }) => 2 * grade));
    expect(valuesOf(model)).toEqual({ Cu: [GRADES, DOUBLED] });
    expect(model.warnings.join()).toContain("read as 2 realizations");
  });

  it("one file each, by a list or a pattern, with codes that differ", async () => {
    const files = saveAll({
      "sim2.csv": table("X,Y,Z,cu_2,Rock", ({ grade }) => [grade, "OX"]),
      "sim10.csv": table("X,Y,Z,cu_10,ROCK", ({ grade }) => [2 * grade, "FR"]),
    });
    const Rock = ["OX", "FR"].map((code) => GRADES.map(() => code));
    for (const names of [files, files[0].replace("sim2", "sim*")])
      expect(valuesOf(await readBlockModel(names))).toEqual({ cu: [GRADES, DOUBLED], Rock });
  });
});

describe("positions", () => {
  it.each([
    "x,y,z",
    "XC,YC,ZC",
    "EAST,NORTH,RL",
    "E,N,RL",
    "Easting (m),Northing (m),Elevation (m)",
    "East_m,North_m,Elev_m",
    "East,North,Bench",
    "centroid_x,centroid_y,centroid_z",
    "XWORLD,YWORLD,ZWORLD",
    "Block X,Block Y,Block Z",
    "Este,Norte,Cota",
  ])("are centroids under %s", async (names) => {
    const model = await read(table(`${names},Cu`));
    expect(model).toMatchObject({ grid: GRID, warnings: [] });
    expect(valuesOf(model)).toEqual({ Cu: [GRADES] });
  });

  it.each([
    ["IX,IY,IZ", 1],
    ["i,j,k", 0],
    ["x_index,y_index,z_index", 0],
    ["X,Y,Z", 1],
  ])("are indices under %s, from %i", async (names, base) => {
    const text = `${names},Cu\n${lines(({ i, j, k, grade }) => [i + base, j + base, k + base, grade])}`;
    expect((await read(text)).needsBlockSize).toBe(true);
    const model = await read(text, { blockSize: GRID.blockSize, origin: GRID.origin });
    expect(model).toMatchObject({ grid: GRID, needsBlockSize: false });
    expect(valuesOf(model)).toEqual({ Cu: [GRADES] });
  });

  it("asks which way levels count, and turns them over when told", async () => {
    const text = `COL,ROW,LEVEL,Cu\n${lines(({ i, j, k, grade }) => [i + 1, j + 1, 2 - k, grade])}`;
    expect((await read(text)).warnings.join()).toContain("--z-down");
    expect(valuesOf(await read(text, { zDown: true }))).toEqual({ Cu: [GRADES] });
  });

  it("takes Y for yttrium beside YC", async () => {
    expect(valuesOf(await read(table("XC,YC,ZC,Y")))).toEqual({ Y: [GRADES] });
  });

  it("measures a size that was rounded in writing", async () => {
    const cells = ({ i, y, z }) => [(-7000 + (i * 10) / 3).toFixed(2), y, z, 1];
    const model = await read(`X,Y,Z,Cu\n${lines(cells, [30, 2, 2])}`);
    expect(model.grid.size).toEqual([30, 2, 2]);
    expect(model.grid.blockSize[0]).toBeCloseTo(10 / 3, 3);
  });

  it("learns the size of a very sparse model from its indices", async () => {
    const model = await read("I,J,K,X,Y,Z,Cu\n1,1,1,5,5,5,1\n4,3,3,35,25,25,2\n");
    expect(model.grid).toEqual({ size: [4, 3, 3], blockSize: [10, 10, 10], origin: [5, 5, 5] });
  });

  it("warns that a single bench does not show its height", async () => {
    const model = await read(table("X,Y,Z,Cu", undefined, [3, 2, 1]));
    expect(model.warnings.join()).toMatch(/along z .* one block thick/);
  });

  it("leaves out a stray row when asked, and says so", async () => {
    const model = await read(`${table("X,Y,Z,Cu")}108,210,52.5,9\n`, { skipOffGrid: true });
    expect(centroidsOf(model)).toEqual(blocks().map(({ x, y, z }) => [x, y, z]));
    expect(model.warnings.join()).toContain("line 14");
  });
});

describe("a column map", () => {
  it("serves a file with no header", async () => {
    const text = lines(({ n, x, y, z, grade }) => [n, z, y, x, grade, 2 * grade], undefined, " ");
    const model = await read(text, { columns: { x: 4, y: 3, z: 2, cu: [5, 6] } });
    expect(model.grid).toEqual(GRID);
    expect(valuesOf(model)).toEqual({ cu: [GRADES, DOUBLED] });
  });

  it("overrides the guesses", async () => {
    const text = table("A,B,C,X,Y,Cu_1,Cu_2", (block) => [1, 2, ...twice(block)]);
    const columns = { x: "a", y: "b", z: "c", total: "Cu_2", soluble: "Cu_1" };
    const model = await read(text, { columns, attributes: ["total", "soluble"] });
    expect(model.grid).toEqual(GRID);
    expect(valuesOf(model)).toEqual({ total: [DOUBLED], soluble: [GRADES] });
  });

  it("gathers realizations by a pattern", async () => {
    const model = await read(table("X,Y,Z,run_a,run_b", twice), { columns: { cu: "run_*" } });
    expect(valuesOf(model)).toEqual({ cu: [GRADES, DOUBLED] });
  });
});

describe("GSLIB and SGeMS", () => {
  it.each([
    ["on line 2", "SGSIM\n   1    3    2    2\ncu\n", {}],
    ["in the title", "grid (3x2x2)\n1\ncu\n", {}],
    ["as the title", "3 2 2\n1\ncu\n", {}],
    ["in the options", "\n1\ncu\n", { grid: [3, 2, 2] }],
    ["in the options, over a title's", "Blocks of 6x1x1\n1\ncu\n", { grid: [3, 2, 2] }],
  ])("finds the grid %s", async (_, header, options) => {
    const model = await read(header + stacked, options);
    expect(model).toMatchObject({ grid: { size: [3, 2, 2] }, needsBlockSize: true });
    expect(valuesOf(model)).toEqual({ cu: [GRADES, DOUBLED] });
  });

  it("finds the grid in the parameter file that names the output", async () => {
    const parameters = (output, nx) =>
      `START OF PARAMETERS:\n1 2 3 4 0 0 - columns\n${output} -output\n2 -realizations\n` +
      `${nx} 105 10 -nx,xmn,xsiz\n2 210 20 -ny,ymn,ysiz\n2 52.5 5 -nz,zmn,zsiz\n69069 -seed\n`;
    const [file] = saveAll({
      "cu.out": `SGSIM\n1\nvalue\n${stacked}`,
      "a.par": parameters("au.out", 6),
      "b.par": parameters(".\\runs\\cu.out", 3),
    });
    expect(await readBlockModel(file)).toMatchObject({ grid: GRID, realizations: 2 });
  });

  it("reads records that run over several lines", async () => {
    const model = await read(`3 2 2\n3\ncu\nau\nag\n${lines(({ grade }) => `${grade} 1\n${2 * grade}`)}`);
    expect(valuesOf(model)).toMatchObject({ cu: [GRADES], ag: [DOUBLED] });
  });

  it("reads bare values on a given grid", async () => {
    expect(valuesOf(await read(stacked, { grid: [3, 2, 2] }))).toEqual({ value: [GRADES, DOUBLED] });
  });
});

describe("exports in the manner of", () => {
  const vulcan = "centroid_x,centroid_y,centroid_z,dim_x,dim_y,dim_z,Cu";
  const sized = ({ grade }) => [10, 20, 5, grade];
  const spaced = (cells) => lines(cells, undefined, " ");
  it.each([
    ["Datamine", table("XC,YC,ZC,XINC,YINC,ZINC,Cu", sized)],
    ["Vulcan", table(`${vulcan}\nVariable types:,,,,,,float\nVariable defaults:,,,,,,-99`, sized)],
    ["Vulcan, with unlabelled rows", table(`${vulcan}\n,,,,,,copper\n,,,,,,float\n,,,,,,-99`, sized)],
    ["Surpac", table("X,Y,Z,size(X),size(Y),size(Z),Cu", sized)],
    ["Micromine", `_EAST,_NORTH,_RL,EAST,NORTH,RL,Cu\n${lines((b) => [10, 20, 5, b.x, b.y, b.z, b.grade])}`],
    ["Leapfrog", table("# Model.csv\n#   block size: 10 20 5\n#   azimuth: 0\nX,Y,Z,dX,dY,dZ,Cu", sized)],
    [
      "GeoEAS",
      `Title\n4\nEasting   m\nNorthing  m\nElevation m\nCu        %\n${spaced((b) => [b.x, b.y, b.z, b.grade])}`,
    ],
    ["pandas", `,x,y,z,Cu\n${lines((b) => [b.n, b.x, b.y, b.z, b.grade])}`],
    [
      "NumPy",
      `# x y z Cu\n${spaced((b) => [b.x, b.y, b.z, b.grade].map((value) => value.toExponential(18)))}`,
    ],
  ])("%s", async (_, text) => {
    const model = await read(text);
    expect(model.grid).toEqual(GRID);
    expect(valuesOf(model)).toEqual({ Cu: [GRADES] });
  });

  it("Datamine, rotated but in its own coordinates", async () => {
    const model = await read(table("XC,YC,ZC,ANGLE1,ANGLE2,ANGLE3", () => [30, 0, 0]));
    expect(model).toMatchObject({ grid: GRID, warnings: [expect.stringContaining("rotated")] });
  });
});

describe("workbooks", () => {
  const rows = (factor) => [
    ["Copper model"],
    [],
    ["X", "Y", "Z", "Cu"],
    ...blocks().map(({ x, y, z, grade }) => [x, y, z, factor * grade]),
  ];

  it.each(["xlsx", "xls", "ods"])("finds the sheet with the blocks in %s", async (type) => {
    const book = workbook({ Notes: [["Price", 3]], Blocks: rows(1) }, type);
    const model = await readBlockModel(save(book, `model.${type}`));
    expect(model.grid).toEqual(GRID);
    expect(valuesOf(model)).toEqual({ Cu: [GRADES] });
  });

  it("says which of two models it read, and reads the other when asked", async () => {
    const book = workbook({ Old: rows(1), New: rows(2) });
    expect((await read(book)).warnings.join()).toContain('Only the sheet "Old"');
    for (const sheet of ["new", 2]) expect(valuesOf(await read(book, { sheet }))).toEqual({ Cu: [DOUBLED] });
  });

  it("reads a percentage as it is shown", async () => {
    const shown = blocks().map(({ x, y, z, grade }) => [x, y, z, { t: "n", v: grade / 100, z: "0.000%" }]);
    const model = await read(workbook({ Blocks: [["X", "Y", "Z", "Cu"], ...shown] }));
    expect(valuesOf(model)).toEqual({ Cu: [GRADES] });
    expect(model.warnings.join()).toContain("50% is 50");
  });
});
