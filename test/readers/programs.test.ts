/** Layouts of simulators, geophysical programs and mining packages. The files are made up, after their descriptions. */
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { readBlockModel } from "../../dist/io/block-model/read";
import { orebranch } from "../cli/support";
import {
  blocks,
  DOUBLED,
  GRADES,
  GRID,
  lines,
  read,
  refusalOf,
  save,
  saveAll,
  table,
  turn,
  valuesOf,
} from "./support";

const times = (factor) => GRADES.map((grade) => factor * grade);
const scaled = (header, factor) => table(header, ({ grade }) => factor * grade);
const METALS = { cu: [GRADES, DOUBLED], au: [times(3), times(4)] };
const readFolder = (files, pattern = "*") => readBlockModel(join(dirname(saveAll(files)[0]), pattern));
const problemOf = async (reading) => (await refusalOf(reading)).message;

describe("a file for each metal and realization", () => {
  it.each([
    [(metal, run) => `${metal}_${run}.csv`, () => "value"],
    [(metal, run) => `sim0${run}-${metal.toUpperCase()}.txt`, () => "grade"],
    [(metal, run) => `cu_au_project_${metal}real${run}.csv`, () => "sgsim"],
    [(metal, run) => `${metal}${run}.csv`, (metal) => metal],
  ])("gives an attribute for each metal: %#", async (name, column) => {
    const files = ["cu", "au"].flatMap((metal, at) =>
      [1, 2].map((run) => [name(metal, run), scaled(`x,y,z,${column(metal)}`, 2 * at + run)]),
    );
    const model = await readFolder(Object.fromEntries(files));
    expect([valuesOf(model), model.realizations, model.warnings]).toEqual([METALS, 2, []]);
  });

  it("shares a file that is not simulated, and refuses metals with different counts", async () => {
    const files = { "cu_1.csv": scaled("x,y,z,v", 1), "cu_2.csv": scaled("x,y,z,v", 2) };
    const model = await readFolder({ ...files, "density.csv": table("x,y,z,v", () => 2.5) });
    expect(valuesOf(model)).toEqual({ cu: METALS.cu, density: [GRADES.map(() => 2.5)] });
    const gold = Object.fromEntries([1, 2, 3].map((run) => [`au_${run}.csv`, scaled("x,y,z,v", run)]));
    expect(await problemOf(readFolder({ ...files, ...gold }))).toMatch(/cu has 2 realizations, and au has 3/);
  });

  it("doubts sets with unknown names, with a cure that works, and takes other names for realizations", async () => {
    const sets = (column) =>
      Object.fromEntries(
        ["nb_1", "nb_2", "ta_1", "ta_2"].map((name, at) => [
          `${name}.csv`,
          scaled(`x,y,z,${column(name)}`, at + 1),
        ]),
      );
    expect((await readFolder(sets(() => "value"))).warnings.join()).toMatch(
      /sets \(nb, ta\).*call its column/,
    );
    expect(valuesOf(await readFolder(sets((name) => name.slice(0, 2))))).toEqual({
      nb: METALS.cu,
      ta: METALS.au,
    });
    expect(await readFolder(sets(() => "CU"))).toMatchObject({ realizations: 4, warnings: [] });
    expect(
      await readFolder({ "low.csv": scaled("x,y,z,v", 1), "high.csv": scaled("x,y,z,v", 2) }),
    ).toMatchObject({ realizations: 2, warnings: [] });
  });
});

it("takes runs whose names only begin like a metal, and scenarios in a column called variable, for realizations", async () => {
  const runs = ["a_1", "a_2", "b_1", "b_2"].map((name, at) => [`${name}.csv`, scaled("x,y,z,AU", at + 1)]);
  expect(valuesOf(await readFolder(Object.fromEntries(runs)))).toEqual({ AU: [1, 2, 3, 4].map(times) });
  const rows = ["low", "high"].map((name, at) =>
    lines(({ x, y, z, grade }) => [x, y, z, name, (at + 1) * grade]),
  );
  expect(valuesOf(await read(`x,y,z,variable,value\n${rows.join("")}`)).value).toEqual(METALS.cu);
});

describe("long form", () => {
  const EACH = [
    ["cu", 1, 1],
    ["au", 1, 3],
    ["cu", 2, 2],
    ["au", 2, 4],
  ];
  const long = (header, cells) =>
    `x,y,z,${header}\n${blocks()
      .flatMap(({ x, y, z, grade }) =>
        EACH.map(([metal, run, factor]) => `${[x, y, z, ...cells(metal, run, factor * grade)]}\n`),
      )
      .join("")}`;

  it.each([
    ["element,sim,value", (metal, run, value) => [metal, run, value]],
    ["realization,what,grade", (metal, run, value) => [run, metal.toUpperCase(), value]],
    ["variable,value", (metal, run, value) => [`${metal}_${run}`, value]],
  ])("with %s gives an attribute for each metal", async (header, cells) => {
    const model = await read(long(header, cells));
    expect([valuesOf(model), model.grid, model.warnings]).toEqual([METALS, GRID, []]);
  });

  it("keeps what the metals share once, and may have its realizations in columns", async () => {
    const rows = [
      ["cu", 1],
      ["au", 3],
    ].map(([metal, factor]) =>
      lines(({ x, y, z, grade }) => [x, y, z, metal, 2.5, factor * grade, (factor + 1) * grade]),
    );
    expect(valuesOf(await read(`x,y,z,metal,sg,sim1,sim2\n${rows.join("")}`))).toEqual({
      ...METALS,
      sg: [GRADES.map(() => 2.5)],
    });
  });

  it("names the line of a fault, and a metal that lacks a block", async () => {
    const rows = long("element,sim,value", (...cells) => cells).split("\n");
    expect(await refusalOf(read(rows.with(6, "115,210,52.5,au,1,oops").join("\n")))).toMatchObject({
      line: 7,
    });
    expect(
      await problemOf(read(rows.filter((row) => !row.startsWith("115,210,52.5,au")).join("\n"))),
    ).toMatch(/metals disagree.*au has 11 blocks/);
  });

  it("is not seen in rock codes that are named after metals", async () => {
    const model = await read(table("x,y,z,metal,value", ({ i, grade }) => [i ? "cu" : "au", grade]));
    expect(Object.keys(model.attributes)).toEqual(["metal", "value"]);
  });
});

describe("a UBC model", () => {
  const values = blocks()
    .sort((a, b) => a.j - b.j || a.i - b.i || b.k - a.k)
    .map(({ grade }) => `${grade}\n`)
    .join("");
  const mesh = (widths = "10 2*10") => `! a comment\n3 2 2\n100 200 60\n${widths}\n2*20\n5 5\n`;
  const readFirst = (files, options) => readBlockModel(saveAll(files)[0], options);

  it.each([
    [{ "cu.txt": values, "cu.msh": mesh() }, { grid: [3, 2, 2] }, 0],
    [{ "cu.den": values, "grid.msh": mesh() }, { grid: [3, 2, 2] }, 1],
    [{ "model.txt": values, "mesh.txt": mesh() }, {}, 1],
  ])("takes its grid and order from its mesh: %#", async (files, options, warnings) => {
    const model = await readFirst(files, options);
    expect([model.grid, valuesOf(model).value, model.warnings.length]).toEqual([GRID, [GRADES], warnings]);
  });

  it("is refused by its true cause", async () => {
    expect(await problemOf(readFirst({ "a.mod": values, "a.msh": mesh("20 2*10") }))).toMatch(
      /differ in width along x/,
    );
    expect(await problemOf(readFirst({ "a.mod": values, "a.msh": mesh() }, { grid: [2, 3, 2] }))).toMatch(
      /3 x 2 x 2 cells/,
    );
    expect(await problemOf(readFirst({ "a.mod": values }))).toMatch(/put its mesh beside it/);
    expect(await problemOf(readFirst({ "a.msh": mesh() }))).toMatch(/This is a mesh/);
  });

  it("does not reorder a list that only shares a folder with a mesh", async () => {
    const list = lines(({ grade }) => grade);
    const doubted = await readFirst(
      { "list.dat": list, "a.msh": mesh() },
      { grid: [3, 2, 2], blockSize: [1, 1, 1] },
    );
    expect([valuesOf(doubted).value, doubted.warnings]).toEqual([
      [GRADES],
      [expect.stringContaining("If it is a UBC model")],
    ]);
    const sure = await readFirst(
      { "list.dat": list, "a.msh": mesh(), "a.mod": values },
      { grid: [3, 2, 2], blockSize: [1, 1, 1] },
    );
    expect(sure.warnings).toEqual([]);
  });
});

describe("legacy VTK", () => {
  const vtk = (body, form = "ASCII") =>
    read(`# vtk DataFile Version 5.1\nA title\n${form}\nDATASET ${body}\n`);
  const cells = "STRUCTURED_POINTS\nDIMENSIONS 4 3 3\nSPACING 10 20 5\nORIGIN 100 200 50\nCELL_DATA 12";
  const cu = `SCALARS cu double\nLOOKUP_TABLE default\n${GRADES.slice(0, 9).join(" ")}\n${GRADES.slice(9).join(" ")}`;
  const uneven = (xs) =>
    `RECTILINEAR_GRID\nDIMENSIONS 4 3 3\nX_COORDINATES 4 float\n${xs}\nY_COORDINATES 3 float\n200 220 240\nZ_COORDINATES 3 float\n50 55 60\nCELL_DATA 12\n${cu}`;

  it.each([
    `${cells}\n${cu}`,
    `STRUCTURED_POINTS\nDIMENSIONS 3 2 2\nORIGIN 105 210 52.5\nASPECT_RATIO 10 20 5\nPOINT_DATA 12\n${cu}`,
    uneven("100 110 120 130"),
  ])("is read on cells, on points and on listed coordinates: %#", async (body) => {
    const model = await vtk(body);
    expect([model.grid, valuesOf(model), model.warnings]).toEqual([GRID, { cu: [GRADES] }, []]);
  });

  it("has realizations in a field, and says what it left out", async () => {
    const arrays = [GRADES, DOUBLED].map(
      (values, run) => `cu_${run + 1} 1 12 float\n${values.join(" ")}\nMETADATA\nINFORMATION 0\n`,
    );
    const model = await vtk(
      `${cells}\nFIELD FieldData 2\n${arrays.join("\n")}\nVECTORS flow float\n${"0 0 1 ".repeat(12)}`,
    );
    expect([valuesOf(model), model.warnings]).toEqual([
      { cu: METALS.cu },
      [expect.stringContaining("flow was not read")],
    ]);
  });

  it.each([
    [() => vtk(`${cells}\n${cu}`, "BINARY"), /VTK file is not ASCII/],
    [() => vtk("UNSTRUCTURED_GRID\nPOINTS 0 float"), /holds UNSTRUCTURED_GRID.*cell centres/],
    [() => vtk(uneven("100 110 130 140")), /differ in width along X/],
    [() => vtk(`${cells}\n${cu.slice(0, -4)}`), /cu has 11 values, and its grid needs 12/],
    [() => read('<?xml version="1.0"?>\n<VTKFile type="ImageData">'), /VTK's XML format/],
  ])("is refused by its true cause: %#", async (reading, cause) =>
    expect(await problemOf(reading())).toMatch(cause),
  );
});

describe("a matrix", () => {
  const section = "-1,-1,-1,-1,-1\n-2,-2,9,-2,-2\n-3,-3,-3,-3,-3\n";

  it("is a section with its top row first, for pit too", async () => {
    const model = await read(section, { grid: [5, 1, 3], blockSize: [1, 1, 1] });
    expect(valuesOf(model).value[0]).toEqual([-3, -3, -3, -3, -3, -2, -2, 9, -2, -2, -1, -1, -1, -1, -1]);
    expect(model.warnings).toEqual([expect.stringContaining("the top one first")]);
    const { stdout } = await orebranch(
      "pit",
      save(section.replaceAll(",", "\t")),
      "--grid",
      "5,1,3",
      "--json",
    );
    expect(JSON.parse(stdout).pits[0]).toMatchObject({ value: 6, blocks: 4 });
  });

  it.each([
    [section, [3, 1, 5]],
    [`a,b,c,d,e\n${section}`, [5, 1, 3]],
    [section.replace(/^-/gm, "7,-"), [5, 1, 3]],
    [section + section, [5, 2, 3]],
  ])("in any other shape is refused as a matrix: %#", async (text, grid) =>
    expect(await problemOf(read(text, { grid }))).toMatch(/is a matrix.*one value on each line/),
  );
});

it.each([
  ['"rock"\t"x"\t"y"\t"z"\t"cu"', ({ n, x, y, z, grade }) => [`"${n}"`, '"fresh rock"', x, y, z, grade]],
  [
    '"id"\t"rock"\t"x"\t"y"\t"z"\t"cu"',
    ({ n, x, y, z, grade }) => [`"${n}"`, `"B${n}"`, '"ox"', x, y, z, grade],
  ],
  ["x\ty\tz\trock\tcu", ({ n, x, y, z, grade }) => [`block${n}`, x, y, z, "ox", grade]],
  ["id\tx\ty\tz\tcu\trock", ({ n, x, y, z, grade }) => [n, 100 + n, x, y, z, grade, "ox"]],
])("reads R's table with tabs, row names and text: %#", async (header, cells) => {
  const model = await read(`${header}\n${lines(cells, undefined, "\t")}`);
  expect([model.grid, valuesOf(model).cu]).toEqual([GRID, [GRADES]]);
});

/** Each parent as two halves along x, of which the second has three times the grade. */
const halves = (cells, skip = 0) =>
  blocks()
    .flatMap((block) =>
      [-2.5, 2.5].map(
        (shift, half) => `${cells({ ...block, x: block.x + shift, grade: block.grade * (half + 0.5) })}\n`,
      ),
    )
    .slice(skip)
    .join("");

describe("Micromine", () => {
  const header = "EAST,NORTH,RL,_EAST,_NORTH,_RL,CU\nREAL,REAL,REAL,REAL,REAL,REAL,REAL\n";
  const whole = lines(({ x, y, z, grade }) => [x, y, z, 10, 20, 5, grade]);
  const origins = "105,10,210,20,52.5,5";

  it.each(["", `${origins},1\n`, ` \n${origins},1\n`, `${origins}\n0,0,0\n`, `${origins},\n0,0,0,,,,\n`])(
    "has the same blocks under %j",
    async (rows) => {
      const model = await read(header + rows + whole);
      expect([model.grid, valuesOf(model).CU, model.warnings]).toEqual([GRID, [GRADES], []]);
    },
  );

  it("gives the parents of its sub-blocks, and a rotation that is not used", async () => {
    const model = await read(
      `${header}${origins}\n30,0,0\n${halves(({ x, y, z, grade }) => [x, y, z, 5, 20, 5, grade])}`,
    );
    expect([model.grid, valuesOf(model).CU]).toEqual([GRID, [GRADES]]);
    expect(model.warnings[0]).toMatch(/Line 4 gives a rotation \(30, 0, 0\)/);
  });

  it("keeps a first block that looks like origins", async () => {
    const cubes = lines(({ i, j, k, grade }) => [10 + 10 * i, 10 + 10 * j, 10 + 10 * k, 10, 10, 10, grade]);
    expect(valuesOf(await read(header + cubes)).CU).toEqual([GRADES]);
  });
});

describe("Vulcan", () => {
  it.each(["Variable types:,,,float,float,float,float\nVariable defaults:", ",,,float,float,float,float\n"])(
    "takes a default that cannot be true for missing, after %j",
    async (rows) => {
      const text = table(
        `xcentre,ycentre,zcentre,cu,au,density,profit\n${rows},,,-1.0,0,2.7,-5`,
        ({ n, grade }) => (n === 1 ? [-1, 0, 2.7, -5] : [grade, 1, 3, 8]),
      );
      const firsts = Object.values(valuesOf(await read(text))).map(([values]) => values[0]);
      expect(firsts).toEqual([Number.NaN, 0, 2.7, -5]);
    },
  );

  it("is placed by xworld, unless the options place its own coordinates", async () => {
    const text = (place) =>
      `xcentre,ycentre,zcentre,xworld,yworld,zworld,cu\n${lines(({ x, y, z, grade }) => [x - 100, y - 200, z - 50, ...place(x, y), z, grade], [6, 5, 2])}`;
    expect((await read(text((x, y) => [x, y]))).grid.origin).toEqual(GRID.origin);
    expect((await read(text((x, y) => turn(x, y, 20)))).grid.rotation).toBeCloseTo(20);
    const byHand = await read(
      text((x, y) => turn(x, y, 20)),
      { rotation: 20, origin: [1, 2, 3] },
    );
    expect(byHand.grid).toMatchObject({ origin: [1, 2, 3], rotation: 20, blockSize: [10, 20, 5] });
  });
});

it.each([
  ["moves the corner to X0", [100, 200, 50], [1100, 2200, 350], [1105, 2210, 352.5]],
  ["leaves fields of zero alone", [100, 200, 50], [0, 0, 0], GRID.origin],
  ["leaves centroids alone that are in their place", [0, 0, 0], [100, 200, 50], GRID.origin],
])("Datamine with angles of 0 %s", async (_, corner, place, origin) => {
  const header = "XC,YC,ZC,CU,XMORIG,YMORIG,ZMORIG,X0,Y0,Z0,NX,NY,NZ,ANGLE1";
  const model = await read(table(header, ({ grade }) => [grade, ...corner, ...place, 3, 2, 2, 0]));
  expect(model.grid).toEqual({ ...GRID, origin });
});

describe("Leapfrog, with every parent split", () => {
  const notes = "# model.csv\n#   parent block size: 10 20 5\n#   minimum corner: 100 200 50\n";
  const sized = ({ x, y, z, grade }) => [x, y, z, 5, 20, 5, grade];

  it.each([
    [`${notes}X,Y,Z,dX,dY,dZ,CU\n${halves(sized)}`, {}],
    [`${notes}X,Y,Z,CU\n${halves(({ x, y, z, grade }) => [x, y, z, grade])}`, {}],
    [`X,Y,Z,dX,dY,dZ,CU\n${halves(sized)}`, { blockSize: [10, 20, 5] }],
  ])("is regularised to the parents: %#", async (text, options) => {
    const model = await read(text, options);
    expect([model.grid, valuesOf(model).CU]).toEqual([GRID, [GRADES]]);
  });

  it("finds the parents' faces by the corner, and keeps the sub-blocks if asked", async () => {
    const text = `${notes}X,Y,Z,dX,dY,dZ,CU\n${halves(sized).replace(/^102\.5,.*\n/gm, "")}`;
    expect((await read(text)).grid).toEqual(GRID);
    expect((await read(text, { blockSize: [5, 20, 5] })).blockCount).toBe(20);
  });
});
