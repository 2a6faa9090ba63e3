import { describe, expect, it } from "vitest";
import { readBlockModel } from "../../dist/io/block-model/read";
import { blocks, DOUBLED, GRADES, GRID, lines, read, refusalOf, saveAll, table, valuesOf } from "./support";

const grades = lines(({ grade }) => grade);
const both = (delimiter) => lines(({ grade }) => [grade, 2 * grade], undefined, delimiter);
const sorted = (compare) =>
  `${blocks()
    .sort(compare)
    .map(({ grade }) => grade)
    .join("\n")}\n`;
const wrapped = (values, count, delimiter) =>
  values.map((value, at) => value + ((at + 1) % count === 0 ? "\n" : delimiter)).join("");
const geone = (sorting) =>
  `# NX 3\n# NY 2\n# NZ 2\n# SX 10.0\n# SY 20.0\n# SZ 5.0\n# OX 100.0\n# OY 200.0\n# OZ 50.0\n# SORTING ${sorting}\nAu\n`;
const ISATIS =
  "#\n# structure=grid, x_unit=m\n# X0=105 , Y0=210 , Z0=52.5\n# DX=10 , DY=20 , DZ=5\n# NX=3 , NY=2 , NZ=2\n";
const ON_GRID = "t\n1 3 2 2 105 210 52.5 10 20 5 1\nAu\n";
const records = blocks().flatMap(({ x, y, z, grade }) => [x, y, z, grade]);
const ijk = ({ i, j, k }) => 4 * i + 2 * j + k;

describe("the same model comes from", () => {
  it.each([
    ["extended GSLIB", `Title\nGRID\n3 2 2\n100.0 200.0 50.0\n10.0 20.0 5.0\n1\nAu\n${grades}`],
    [
      "GslibIO's older files",
      `# Made with GslibIO.jl\n3 2 2\n100.0 200.0 50.0\n10.0 20.0 5.0\nAu\n${grades}`,
    ],
    ["geone's GSLIB", `3 2 2   10.0 20.0 5.0   100.0 200.0 50.0\n1\nAu\n${grades}`],
    ["geone's text", geone("+X+Y+Z") + grades],
    ["geone's text with y falling", geone("+X-Y+Z") + sorted((a, b) => a.k - b.k || b.j - a.j)],
    [
      "geone's text with z fastest and falling",
      geone("-Z+X+Y") + sorted((a, b) => a.j - b.j || a.i - b.i || b.k - a.k),
    ],
    ["an Isatis grid", `${ISATIS}# field=1 , type=numeric , name="Au" , ffff=""\n#+++++\n${grades}`],
    [
      "Isatis points",
      `# structure=free\n${[..."xyz"].map((axis, at) => `# field=${at + 1}, type=${axis}g\n`).join("")}# field=4, type=numeric, name=Au\n${wrapped(records, 4, " ")}`,
    ],
    [
      "R's write.table",
      `"X" "Y" "Z" "Au"\n${lines((b) => [`"${b.n}"`, b.x, b.y, b.z, b.grade], undefined, " ")}`,
    ],
    [
      "R's write.table without quotes",
      `Au\tX\tY\tZ\n${lines((b) => [3 * b.n, b.grade, b.x, b.y, b.z], undefined, "\t")}`,
    ],
    ["GSLIB with five values a line", ON_GRID + wrapped(GRADES, 5, " ")],
    ["GSLIB with values between commas", ON_GRID + wrapped(GRADES, 4, ",")],
    ["GSLIB with all its values on one line", ON_GRID + wrapped(GRADES, 12, "\t")],
    ["GSLIB with records over lines of tabs", `t\n4\nX\nY\nZ\nAu\n${wrapped(records, 2, "\t")}`],
    [
      "GSLIB with records over lines of commas",
      `t\n4\nX\nY\nZ\nAu\n${lines((b) => `${b.x},${b.y},${b.z}\n${b.grade}`)}`,
    ],
    ["GSLIB with two records a line", `t\n4\nX\nY\nZ\nAu\n${wrapped(records, 8, " ")}`],
    [
      "Datamine's IJK",
      `Au,IJK,XMORIG,YMORIG,ZMORIG,NX,NY,NZ,XINC,YINC,ZINC\n${lines((b) => [b.grade, ijk(b), 100, 200, 50, 3, 2, 2, 10, 20, 5])}`,
    ],
    ...[
      "LOCAL_X,LOCAL_Y,LOCAL_Z",
      "MGA94_E,MGA94_N,MGA94_RL",
      "XMine,YMine,ZMine",
      "DISTRICT_X,DISTRICT_Y,DISTRICT_Z",
      "LX,LY,LZ",
      "UTM_E,UTM_N,RL",
      "East_NAD83,North_NAD83,Elev_NAVD88",
      "X,Y,Height",
      "E,N,Altitude (m)",
      "Easting,Northing,mRL",
    ].map((names) => [names, table(`${names},Au`)]),
  ])("%s", async (_, text) => {
    const model = await read(text);
    expect(model.grid).toEqual(GRID);
    expect(model.realizations).toBe(1);
    expect(valuesOf(model).Au).toEqual([GRADES]);
  });

  it("a Surpac string file, whose northing comes first", async () => {
    const points = lines(
      (b) => `7, ${b.y}, ${b.x}, ${b.z}, ${b.grade}, OX${b.n % 4 ? "" : "\n0, 0.000, 0.000, 0.000,"}`,
    );
    const model = await read(
      `pit,14-Mar-24,,ssi_styles:a.ssi\n0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0\n${points}0, 0.0, 0.0, 0.0, END\n`,
    );
    expect(model).toMatchObject({ grid: GRID, warnings: [] });
    expect(valuesOf(model)).toEqual({ D1: [GRADES], D2: [GRADES.map(() => "OX")] });
  });
});

it("takes Isatis's own mark of a missing value", async () => {
  const fields = '# field=1, name="Au, capped", ffff="-1"\n# field=2, name="Ag", ffff="TEST"\n';
  const model = await read(ISATIS + fields + both(" ").replace("0.125 0.25", "-1 TEST"));
  expect(valuesOf(model)).toEqual({
    "Au, capped": [GRADES.with(0, Number.NaN)],
    Ag: [DOUBLED.with(0, Number.NaN)],
  });
});

it("takes an evenly spaced column after x and y as z, with a warning", async () => {
  const model = await read(table("X,Y,Niveau,Au", undefined, [3, 2, 3]));
  expect(model).toMatchObject({
    realizations: 1,
    grid: { size: [3, 2, 3] },
    warnings: [expect.stringContaining("Niveau was taken")],
  });
});

it("reads two variables that wrap anywhere between commas", async () => {
  const values = GRADES.flatMap((grade) => [grade, 2 * grade]);
  expect(valuesOf(await read(`3 2 2\n2\nAu\nAg\n${wrapped(values, 5, ",")}`))).toEqual({
    Au: [GRADES],
    Ag: [DOUBLED],
  });
});

it("places by IJK when cells are left out and the grid is an option", async () => {
  const rows = blocks()
    .filter(({ n }) => n % 5 !== 2)
    .map((b) => `${ijk(b)},${b.grade}\n`);
  const model = await read(`IJK,Au\n${rows.join("")}`, { grid: GRID.size, blockSize: GRID.blockSize });
  expect(valuesOf(model).Au).toEqual([GRADES.filter((_, at) => at % 5 !== 1)]);
});

it("leaves alone a thickness called Height, and permeabilities along x and y", async () => {
  const flat = await read(table("X,Y,Topo,Height", ({ n }) => n, [3, 2, 1]));
  expect(Object.keys(flat.attributes)).toEqual(["Topo", "Height"]);
  const flow = await read(`3 2 2\n2\nflow_x\nflow_y\n${both(" ")}`);
  expect(valuesOf(flow)).toEqual({ flow_x: [GRADES], flow_y: [DOUBLED] });
});

it("takes a parameter file's block size over a placeholder, and says when they disagree", async () => {
  const beside = async (size) => {
    const [file] = saveAll({
      "a.out": `t\n1 3 2 2 0.5 0.5 0.5 ${size} 1\nAu\n${grades}`,
      "a.par": "1\n3 105 10\n2 210 20\n2 52.5 5\n",
    });
    return readBlockModel(file);
  };
  const warnings = [expect.stringContaining("disagree on the block size")];
  expect(await beside("1 1 1")).toMatchObject({ grid: GRID, warnings });
  expect(await beside("4 4 4")).toMatchObject({ grid: { blockSize: [4, 4, 4] }, warnings });
});

it.each([
  ["kilometres", table("X (km),Y (km),Z,Au"), /along x are in "km"/],
  [
    "positions whose marks may group thousands",
    "X;Y;Z;Au\n1.005;7,5;5;0.5\n1.015;7,5;5;0.25\n",
    /X is "1.005", which may be/,
  ],
  ["IJK with no grid", "IJK,Au\n0,1\n1,2\n", /NX, NY and NZ are lacking.*--grid/],
  ["an IJK outside its grid", "IJK,NX,NY,NZ,Au\n0,1,1,2,1\n2,1,1,2,1\n", /IJK is 2, which is no cell/],
  ["an unknown sorting", geone("+X+X+Z") + grades, /sorting "\+X\+X\+Z" is not known/],
  ["a column that GSLIB's header does not name", ON_GRID + both(" "), /Name every column/],
  [
    "a last column with no name",
    `ID,X,Y,Z\n${lines((b) => [b.n, b.x, b.y, b.z, b.grade])}`,
    /5 cells, and 4/,
  ],
  [
    "too many realizations, from the header",
    't\n1 3 2 2 5 5 5 9 9 9 1001\nAu\n1\n2 "\n',
    /1,001 realizations, over the limit of 1,000/,
  ],
  [
    "too many values, from the header",
    "t\n2 200 200 100 500\nAu\nAg\n1 2\n",
    /over the limit of 1,000,000,000 values/,
  ],
])("refuses %s", async (_, text, words) => {
  expect((await refusalOf(read(text))).problem).toMatch(words);
});
