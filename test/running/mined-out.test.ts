import { describe, expect, it } from "vitest";
import { audit, blockRows, evaluate, loadCase, solve, summarise, writeResults } from "../../dist";
import { readCsv, scratch } from "../files/support";
import { boxCase, judge, planBy } from "../geometry/support.mjs";
import { lensCase } from "../pushbacks/support.mjs";
import { box, sum } from "../support/dice.mjs";
import { onThisThread, QUICK, withMine } from "./support.mjs";

const { path, write } = scratch();
onThisThread();

const tonnesOf = (source) => blockRows(source, 1).map(({ tonnes }) => tonnes);
/** A box of 40 x 30 x 30 m and 3,600 t, less what a surface takes. */
const under = (surface, more = {}) =>
  loadCase(boxCase([4, 3, 3], () => ({ CU: 5 }), { minedOut: { surface, ...more } }));
const CORNERS = [
  [-5, -5],
  [45, -5],
  [45, 35],
  [-5, 35],
];
const plane = (levelAt) => CORNERS.map(([x, y]) => [x, y, levelAt(x)]);
const asCsv = (points, head = "X,Y,Z\n", mark = ",") =>
  head + points.map((point) => point.join(mark)).join("\n");
const dxf = (entities, units = 0) =>
  [0, "SECTION", 2, "HEADER", 9, "$INSUNITS", 70, units, 0, "ENDSEC", 0, "SECTION", 2, "ENTITIES"]
    .concat(entities.flat(9), [0, "ENDSEC", 0, "EOF", ""])
    .join("\r\n");
const codesOf = ([x, y, z], corner = 0) => [10 + corner, x, 20 + corner, y, 30 + corner, z];

describe("a condition", () => {
  const columns = ({ ix, iz }) => ({ CU: 1 + ix + iz, ROCK: iz === 2 && ix < 2 ? "gone" : "fresh" });
  const mine = { materialColumn: "ROCK", materials: [{ name: "rock", codes: ["fresh"], clusters: 1 }] };

  it("gives the value that deleting those rows gives", async () => {
    const cut = await loadCase(boxCase([4, 3, 3], columns, { ...mine, minedOut: "ROCK == 'gone'" }));
    const deleted = await loadCase(
      boxCase([4, 3, 3], (cell) => columns(cell).ROCK === "fresh" && columns(cell), mine),
    );
    expect(cut.warnings).toEqual([]);
    expect(blockRows(cut, 1)).toEqual(blockRows(deleted, 1));
    expect(judge(cut, ({ iz }) => 3 - iz).npv).toEqual(judge(deleted, ({ iz }) => 3 - iz).npv);
  });

  it("leaves the depth measured from the ground as it was", async () => {
    const more = { minedOut: "z > 20", additive: { lift: "depth * tonnes" }, cost: "lift" };
    const source = await loadCase(boxCase([1, 1, 3], undefined, more));
    expect(judge(source, ({ iz }) => Number(iz === 1)).cashFlow()[0].operatingCost).toBe(15 * 100 + 200);
  });

  it("warns of one that takes nothing or leaves a roof, and refuses one that takes all", async () => {
    const taking = (minedOut) => loadCase(boxCase([2, 2, 3], undefined, { minedOut }));
    expect((await taking("z > 99")).warnings).toEqual([expect.stringContaining("takes nothing")]);
    expect((await taking("z < 10")).warnings).toEqual([expect.stringContaining("In 4 places")]);
    await expect(taking("z > 0")).rejects.toThrow(/minedOut: Every block is mined out/);
  });
});

describe("a surveyed surface", () => {
  const level = plane(() => 14);
  const inFeet = level.map((point) => point.map((metres) => metres / 0.3048));
  const polyface = [
    [0, "POLYLINE", 66, 1, 70, 64],
    level.map((point) => [0, "VERTEX", codesOf(point), 70, 192]),
    [0, "VERTEX", codesOf([0, 0, 0]), 70, 128, 71, 1, 72, -2, 73, 3, 74, 4, 0, "SEQEND"],
  ];

  it.each([
    ["points", asCsv(level)],
    ["points without a header", asCsv(level, "", "  ")],
    [
      "points with other names",
      asCsv(
        level.map(([x, y, z]) => [7, y, x, `${z},0`]),
        "Id;Northing;Easting;RL\n",
        ";",
      ),
    ],
    ["points in feet", asCsv(inFeet, "X (ft),Y (ft),Z (ft)\n")],
    ["a face with flags after it", dxf([0, "3DFACE", 8, "0", level.map(codesOf), 70, 0])],
    ["a face in feet", dxf([0, "3DFACE", inFeet.map(codesOf)], 2)],
    ["a face in UTF-16", Buffer.from(`\ufeff${dxf([0, "3DFACE", level.map(codesOf)])}`, "utf16le")],
    ["a polyface mesh", dxf(polyface)],
    ["a contour", dxf([0, "LWPOLYLINE", 70, 1, 38, 14, CORNERS.map(([x, y]) => [10, x, 20, y])])],
  ])("cuts a bench at its level, from %s", async (name, content) => {
    const source = await under(write(`${name}.txt`, content));
    expect(tonnesOf(source).map((tonnes) => Number(tonnes.toFixed(6)))).toEqual([
      ...Array(12).fill(100),
      ...Array(12).fill(40),
    ]);
    // A block's 500 of metal and 300 of cost are cut with it.
    expect(judge(source, ({ iz }) => Number(iz === 1)).cashFlow()[0].netCash).toBeCloseTo(12 * 0.4 * 200);
  });

  it("leaves the volume under a sloping plane", async () => {
    const tonnes = tonnesOf(await under(write("slope.csv", asCsv(plane((x) => 5 + x / 2)))));
    expect(sum(tonnes)).toBeCloseTo((40 * 30 * 15) / 10, 6);
    // The plane rises from 5 to 10 m over the first column, and from 10 to 15 m over the second.
    expect([tonnes[0], tonnes[1], tonnes[12]].map(Math.round)).toEqual([75, 100, 25]);
  });

  it("leaves whole the ground that it does not reach", async () => {
    const half = level.map(([x, y, z]) => [Math.min(x, 20), y, z]);
    expect(sum(tonnesOf(await under(write("half.csv", asCsv(half)))))).toBeCloseTo(1800 + 6 * 140, 6);
  });

  it("reads back a plan's own surface as just the blocks that it mined", async () => {
    const spec = lensCase(2);
    const source = await loadCase(spec);
    const { training } = await solve(source, { ...QUICK, method: "static" });
    await writeResults(training, path("own"));
    const gone = new Set(
      training.schedule().flatMap(({ x, y, z, period }) => (period <= 2 ? `${x} ${y} ${z}` : [])),
    );
    const rest = await loadCase(
      withMine(spec, { minedOut: { surface: path("own", "surfaces", "period-02.dxf") } }),
    );
    const placed = (rows) => rows.map(({ x, y, z, tonnes }) => [x, y, z, tonnes]);
    expect(gone.size).toBeGreaterThan(50);
    expect(placed(blockRows(rest, 1))).toEqual(
      placed(blockRows(source, 1).filter(({ x, y, z }) => !gone.has(`${x} ${y} ${z}`))),
    );
  });

  it.each([
    [
      asCsv(level.map(([x, y, z]) => [x + 5000, y, z])),
      /surface: The surface misses the block model: it spans x = 4995 to 5045 .* the model x = 0 to 40/,
    ],
    [
      asCsv(plane(() => 500)),
      /lies above the block model: it spans z = 500 to 500 m, and the model z = 0 to 30 m/,
    ],
    [asCsv(plane(() => -14)), /lies below the block model/],
    ["X,Y,Z\n0,0,1\n50,0,\n0,50,1\n", /bad\.txt, line 3.*Z is blank/],
    ["A,B\n1,2\n3,4\n", /columns of x, y and z were not found/],
    [dxf([0, "CIRCLE", codesOf([1, 1, 1])]), /no triangles, strings or points/],
    [dxf([0, "3DFACE", level.map(codesOf)]).slice(0, -30), /ends too soon/],
    ["AutoCAD Binary DXF\r\n\x1a\0", /Save it as ASCII DXF/],
  ])("names the cause when it cannot be used: %#", (content, message) =>
    expect(under(write("bad.txt", content))).rejects.toThrow(message),
  );

  it("refuses floors of another grid", () =>
    expect(loadCase(boxCase([4, 3, 3], undefined, { minedOut: { floors: [[12, 5, 10]] } }))).rejects.toThrow(
      /floors\[0\]: \(12, 5\) is not the middle of a column/,
    ));
});

describe("open ground", () => {
  // A rich strip two blocks wide lies between the old pit and barren rock. The width is three blocks.
  const columns = ({ ix }) => ({ CU: ix === 3 || ix === 4 ? 9 : 0 });
  const spec = (mine) =>
    boxCase([8, 6, 1], columns, { mineable: { width: 30 }, cost: "6 * tonnes", ...mine });
  const strip = ({ ix }) => Number(ix === 3 || ix === 4);

  it("counts toward the working width", async () => {
    const [closed, open] = [await loadCase(spec({})), await loadCase(spec({ minedOut: "x < 30" }))];
    expect(audit(closed, planBy(closed, strip)).map(({ constraint }) => constraint)).toEqual(["width"]);
    expect(audit(open, planBy(open, strip))).toEqual([]);
    const remnant = ({ ix, iy }) => Number(ix === 3 && iy < 3);
    expect(judge(open, remnant).workings()).toMatchObject([{ inWorkings: 1, scraps: 0 }]);
  });

  it("lets the search take the strip alone", async () => {
    const open = await loadCase(spec({ minedOut: "x < 30" }));
    const { objective } = await solve(open, { ...QUICK, method: "static" });
    expect(objective).toBeCloseTo(judge(open, strip).objective);
  });
});

describe("the accounts that a mine begins with", () => {
  // Each of three years earns 4 blocks x (900 - 300).
  const running = (finance, more = {}) =>
    loadCase(boxCase([4, 1, 3], () => ({ CU: 9 }), {}, { finance, ...more }));
  const yearly = ({ iz }) => 3 - iz;

  it("set allowances and losses against tax, as by hand", async () => {
    const source = await running({
      tax: { rate: 0.5 },
      opening: { undepreciated: 2000, years: 2, losses: 1800 },
    });
    // Year 1: 2400 - 1000 - 1800 leaves a loss of 400. Year 2: 2400 - 1000 - 400. Year 3: 2400.
    expect(
      judge(source, yearly)
        .cashFlow()
        .map(({ tax }) => tax),
    ).toEqual([0, 500, 1200]);
  });

  it("do not let it escape its closure by mining nothing", async () => {
    const finance = { fixedCost: 220, idleCost: 110, closureCost: 1100 };
    expect(judge(await running(finance), () => 0).npv.mean).toBeCloseTo(0);
    const source = await running({ ...finance, opening: {} });
    expect(judge(source, () => 0).npv.mean).toBeCloseTo(-1100);
  });

  it("are refused without tax, or with years for a list", async () => {
    await expect(running({ opening: { losses: 5 } })).rejects.toThrow(/finance\.opening: .*Add "tax"/);
    const opening = { undepreciated: [{ amount: 1, years: 2 }], years: 3 };
    await expect(running({ tax: { rate: 0.3 }, opening })).rejects.toThrow(/finance\.opening\.years/);
  });

  it("hold back a purchase until an earlier one allows it", async () => {
    const adds = [{ location: "pit", limit: "tonnes", amount: 100 }];
    const truck = {
      name: "truck",
      cost: 1,
      life: 2,
      leadTime: 1,
      periodicity: 2.5,
      maxUnits: 9,
      adds,
      bought: [{ units: 2, yearsAgo: 0.5 }],
    };
    const mine = { targets: [{ attribute: "tonnes", max: 0, surplusCost: 99 }] };
    const source = await loadCase(
      boxCase([12, 1, 1], () => ({ CU: 9 }), mine, {
        investments: [{ ...truck, leadTime: 0.5 }],
        periods: 4,
      }),
    );
    const { plan, training } = await solve(source, { ...QUICK, method: "static" });
    expect(training.investments().slice(0, 2)).toMatchObject(
      box(2, 1, 1).map(() => ({ bought: 0, atWork: 2 })),
    );
    expect(training.investments()[2].bought).toBeGreaterThan(0);
    plan.root.periods[1].purchases = plan.root.periods[2].purchases;
    plan.root.periods[2].purchases = {};
    expect(audit(source, plan).map(({ message }) => message)).toEqual([
      expect.stringContaining("earlier purchase"),
    ]);
  });

  it("name the years from firstYear, which changes no value", async () => {
    const finance = { capital: 100 };
    const [plain, dated] = [await running(finance), await running(finance, { firstYear: 2031 })];
    const plan = planBy(plain, yearly);
    const valued = evaluate(dated, plan);
    expect([valued.npv, valued.economics(), dated.fingerprint]).toEqual([
      judge(plain, yearly).npv,
      judge(plain, yearly).economics(),
      plain.fingerprint,
    ]);
    expect(valued.cashFlow().map(({ year }) => year)).toEqual([2030, 2031, 2032, 2033]);
    await writeResults(valued, path("dated"));
    expect(readCsv(path("dated", "schedule.csv"))[0]).toMatchObject({ period: 3, year: 2033 });
    expect(summarise(await solve(dated, QUICK))).toContain("years 2031 to 2033");
  });

  it("take a calendar year for ground that must be mined", async () => {
    const mustMine = [{ when: "z > 20", byYear: 2032 }];
    const source = await loadCase(boxCase([2, 1, 3], undefined, { mustMine }, { firstYear: 2031 }));
    const breaches = (period) =>
      audit(
        source,
        planBy(source, ({ iz }) => (iz === 2 ? period : 0)),
      ).length;
    expect([breaches(2), breaches(3)]).toEqual([0, 2]);
  });
});
