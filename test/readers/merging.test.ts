import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadCase } from "../../dist";
import { readBlockModel } from "../../dist/io/block-model/read";
import {
  blocks,
  caseOn,
  centroidsOf,
  GRID,
  read,
  refusalOf,
  save,
  saveAll,
  table,
  turn,
  valuesOf,
} from "./support";

const sum = (values) => [...values].reduce((total, value) => total + value, 0);
const near = (value) => expect.closeTo(value, 6);
const HEADER = "XC,YC,ZC,XINC,YINC,ZINC";
const asText = (header, rows) => `${header}\n${rows.join("\n")}\n`;

/** Cuts a box in two along an axis, again and again, as `cuts` says. */
function cutUp(box, cuts) {
  const [cut, ...rest] = cuts;
  if (!cut) return [box];
  const { axis, share } = cut;
  const length = box.size[axis] * share;
  const first = { low: box.low, size: box.size.with(axis, length) };
  const second = {
    low: box.low.with(axis, box.low[axis] + length),
    size: box.size.with(axis, box.size[axis] - length),
  };
  return [...cutUp(first, rest), second];
}

const cuts = fc.array(fc.record({ axis: fc.nat(2), share: fc.constantFrom(0.5, 0.25, 0.6) }), {
  maxLength: 3,
});

/** Parents of 10 x 20 x 5 m, of which every third is whole and the others are cut at will. */
const subBlocked = fc.array(cuts, { minLength: 72, maxLength: 72 }).map((all) =>
  blocks([6, 4, 3])
    .flatMap(({ x, y, z, n }) =>
      cutUp(
        { low: [x - 5, y - 10, z - 2.5], size: [10, 20, 5] },
        n % 6 > 3 || n % 6 === 0 ? [] : all[n - 1],
      ).map((box) => ({ ...box, parent: n })),
    )
    .map(({ low, size, parent }, row) => ({
      centre: low.map((edge, axis) => edge + size[axis] / 2),
      size,
      parent,
      volume: size[0] * size[1] * size[2],
      density: 2 + (row % 7) / 4,
      grade: ((row * row) % 13) / 8,
    })),
);

describe("sub-blocks", () => {
  it("give each parent its own tonnes and metal, rotated or not, in any order", () =>
    fc.assert(
      fc.asyncProperty(subBlocked, fc.constantFrom(0, 0, 17, 65, 290), async (parts, azimuth) => {
        const rows = parts.map(({ centre: [x, y, z], size, density, grade, parent }) => [
          ...turn(x, y, azimuth).map((value) => value.toFixed(4)),
          z,
          ...size,
          density,
          grade,
          parent,
        ]);
        const header = `${HEADER},DENSITY,CU,ZONE`;
        const model = await read(asText(header, rows));
        expect(model.grid).toMatchObject({ size: [6, 4, 3], blockSize: [10, 20, 5] });
        const { DENSITY, CU, ZONE } = valuesOf(model);
        const centroids = centroidsOf(model);
        for (const { x, y, z, n } of blocks([6, 4, 3])) {
          const block = ZONE[0].indexOf(n);
          const own = parts.filter(({ parent }) => parent === n);
          expect(1000 * DENSITY[0][block]).toEqual(near(sum(own.map((part) => part.volume * part.density))));
          expect(1000 * DENSITY[0][block] * CU[0][block]).toEqual(
            near(sum(own.map((part) => part.volume * part.density * part.grade))),
          );
          expect(centroids[block]).toEqual(
            [...turn(x, y, azimuth), z].map((value) => expect.closeTo(value, 2)),
          );
        }
        expect(valuesOf(await read(asText(header, rows.toReversed()))).CU).toEqual(CU);
      }),
      { seed: 1, numRuns: Number(process.env.RUNS ?? 12) },
    ));

  // A whole parent, and one of 250 m3 of heavy ore under 750 m3 of light waste.
  const pair = (header, whole, ore, waste) =>
    asText(`${HEADER},${header}`, [
      [5, 10, 2.5, 10, 20, 5, whole],
      [15, 10, 0.625, 10, 20, 1.25, ore],
      ...(waste ? [[15, 10, 3.125, 10, 20, 3.75, waste]] : []),
    ]);

  it("add up amounts, weight the rest, and say what became of codes", async () => {
    const model = await read(
      pair(
        "SG,CU,ROCK,LITH,PROFIT,NSR",
        [2, 1, "FR", 7, 5, 9],
        [4, 5, "OX", 1, 100, 50],
        [2, 0, "FR", 9, -30, 0],
      ),
    );
    expect(valuesOf(model)).toEqual({
      SG: [[2, 2.5]],
      CU: [[1, 2]],
      ROCK: [["FR", "FR"]],
      LITH: [[7, 9]],
      PROFIT: [[5, 70]],
      NSR: [[9, 20]],
    });
    // 1,000 t of 4,500 t are oxide.
    expect(model.warnings[0]).toMatch(
      /Added up: PROFIT\..*ROCK of most of its tonnes, which changed the code of 22\.2%/,
    );
  });

  it.each([
    ["tonnes", "TONNES,CU", [1000, 5], [1500, 0]],
    ["a density and a fill", "DENSITY,FILL,CU", [4, 1, 5], [4, 0.5, 0]],
    ["simulated densities", "DENS_1,DENS_2,CU_1,CU_2", [4, 3, 5, 8], [2, 3, 0, 0]],
  ])("weight grades by %s, even if only the grade is asked for", async (_, header, ore, waste) => {
    const attributes = header.includes("FILL") ? ["CU", "FILL"] : ["CU"];
    const { CU } = valuesOf(await read(pair(header, ore, ore, waste), { attributes }));
    expect(CU.map((values) => values[1])).toEqual(CU.map(() => near(2)));
  });

  it("add up only what `totals` lists", async () => {
    const model = await read(pair("Q,COST", [1, 1], [2.5, 8], [3, 0]), { totals: ["q"] });
    expect(valuesOf(model)).toEqual({ Q: [[1, 5.5]], COST: [[1, 2]] });
  });

  it("count a part with no grade as barren", async () => {
    const model = await read(pair("SG,CU", [2, -99], [4, 5], [2, -99]));
    expect(valuesOf(model).CU).toEqual([[Number.NaN, 2]]);
    expect(model.warnings[0]).toContain("lack CU count as barren");
  });

  it.each([
    [
      "a formula on rock codes",
      pair("ROCK,CU", [2, 1], [1, 5], [2, 0]),
      { tonnes: "volume * if(ROCK == 1, 4, 2)" },
      2500,
      50,
    ],
    ["a tonnage factor", pair("TF,CU", [0.5, 1], [0.25, 5], [0.5, 0]), { tonnes: "volume / TF" }, 2500, 50],
    ["a parent that is partly left out", pair("CU", 1, 5), { tonnes: "volume * 2" }, 500, 25],
    ["a part that is air", pair("DENSITY,CU", [2, 1], [4, 5], [-99, -99]), {}, 1000, 50],
  ])("keep a case's tonnes and metal under %s", async (_, text, mine, tonnes, copper) => {
    const amounts = (await loadCase(caseOn({ file: save(text) }, mine))).mines[0].orebody.amounts(0);
    expect([...amounts.get("tonnes")]).toEqual([2000, tonnes]);
    expect([...amounts.get("copper")]).toEqual([20, copper].map(near));
  });

  it("may differ from one realization's file to the next", async () => {
    const files = saveAll({ "a.csv": pair("CU", 1, 4, 0.5), "b.csv": pair("CU", 1.5, 3) });
    expect(valuesOf(await readBlockModel(files))).toEqual({
      volume: [
        [1000, 1000],
        [1000, 250],
      ],
      CU: [
        [1, 1.375],
        [1.5, 3],
      ],
    });
  });

  it("may come once for each realization", async () => {
    const text = pair("SIM,CU", [1, 1], [1, 4], [1, 0.5]) + pair("SIM,CU", [2, 2], [2, 8], [2, 1]);
    expect(valuesOf(await read(text))).toEqual({
      CU: [
        [1, 1.375],
        [2, 2.75],
      ],
    });
  });

  it("are cut at the faces of smaller parents", async () => {
    const model = await read(pair("TONNES,CU", [2000, 1], [1000, 5], [1500, 0]), {
      blockSize: [10, 20, 2.5],
    });
    expect(valuesOf(model)).toEqual({
      TONNES: [[1000, 1500, 1000, 1000].map(near)],
      CU: [[1, near(10 / 3), 1, 0]],
    });
  });

  it("show their parents' size though none is whole", async () => {
    const rows = blocks().flatMap(({ x, y, z, n }) => {
      const first = n % 2 ? 7.5 : 2.5;
      return [
        [x - 5 + first / 2, y, z, first, 20, 5, n],
        [x + first / 2, y, z, 10 - first, 20, 5, n],
      ];
    });
    expect((await read(asText(`${HEADER},CU`, rows))).grid).toEqual(GRID);
  });

  it.each([
    [
      "IJK",
      "IJK,NX,NY,NZ,XINC,YINC,ZINC,CU\n0,2,1,1,10,20,5,1\n1,2,1,1,10,20,1.25,4\n1,2,1,1,10,20,3.75,0.5\n",
      {},
    ],
    [
      "volumes",
      "X,Y,Z,VOLUME,CU\n5,10,2.5,1000,1\n15,10,0.625,250,4\n15,10,3.125,750,0.5\n",
      { blockSize: [10, 20, 5] },
    ],
  ])("can be told by %s", async (_, text, options) => {
    expect(valuesOf(await read(text, options)).CU).toEqual([[1, 1.375]]);
  });

  it.each([
    ["a parent beside its own parts", `${pair("CU", 1, 4, 2)}15,10,2.5,10,20,5,1\n`, /overlap.*not both/],
    ["a repeated part", `${pair("CU", 1, 4, 2)}15,10,0.625,10,20,1.25,4\n`, /Duplicate block/],
    ["a part with no size", pair("CU", 1, 4, 2).replace("3.75", ""), /ZINC is not a length/],
  ])("are refused with %s", async (_, text, words) => {
    expect((await refusalOf(read(text))).problem).toMatch(words);
  });
});

describe("reblock", () => {
  it("reports dilution and ore loss as worked out by hand", async () => {
    // Pairs of 1,000 m3: ore with waste stays ore, ore with waste becomes waste, and ore with ore.
    const rows = [
      [3, 2],
      [0, 2],
      [1, 2],
      [0, 3],
      [2, 2],
      [2, 2],
    ].map((cells, i) => [5 + 10 * i, 5, 5, ...cells]);
    const model = await read(asText("X,Y,Z,CU,DENSITY", rows), {
      blockSize: [10, 10, 10],
      reblock: [2, 1, 1],
      cutOffs: { cu: 1 },
    });
    expect(model.grid).toEqual({ size: [3, 1, 1], blockSize: [20, 10, 10], origin: [10, 5, 5] });
    expect(valuesOf(model)).toEqual({ CU: [[1.5, 0.4, 2]], DENSITY: [[2, 2.5, 2]] });
    expect(model.dilution.CU).toEqual({
      cutOff: 1,
      before: { tonnes: 8000, grade: 2 },
      after: { tonnes: 8000, grade: 1.75 },
      dilution: 0.25,
      oreLoss: 0.25,
    });
    expect(model.warnings.join()).toContain(
      "8,000 t at 2 became 8,000 t at 1.75, with 25.0% dilution and 25.0% ore loss",
    );
  });

  it("keeps a case's tonnes and metal in every realization, at ragged edges too", async () => {
    const file = save(
      table("X,Y,Z,DENSITY,CU_1,CU_2", ({ n }) => [2 + (n % 5) / 4, n % 7, n % 3], [7, 5, 3]),
    );
    const [fine, coarse] = await Promise.all(
      [{ file }, { file, reblock: [3, 2, 2] }].map((deposit) => loadCase(caseOn(deposit))),
    );
    expect(coarse.mines[0].model.grid).toEqual({
      size: [3, 3, 2],
      blockSize: [30, 40, 10],
      origin: [115, 220, 55],
    });
    for (const realization of [0, 1]) {
      const totals = (source) => [...source.mines[0].orebody.amounts(realization).values()].map(sum);
      expect(totals(coarse)).toEqual(totals(fine).map(near));
    }
  });

  it.each([
    [{ reblock: [20, 40, 5] }, "not their size"],
    [{ reblock: [2, 1, 1], totals: ["Cuu"] }, 'Did you mean "Cu"?'],
    [{ reblock: [2, 1, 1], cutOffs: { Au: 1 } }, 'no attribute "Au"'],
  ])("refuses %j", async (options, words) => {
    expect((await refusalOf(read(table("X,Y,Z,Cu"), options))).problem).toContain(words);
  });
});
