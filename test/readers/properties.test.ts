import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { realizationOf } from "../../dist/deposit/block-model";
import { readBlockModel } from "../../dist/io/block-model/read";
import { blocks, centroidsOf, fixture, read, saveAll, table, workbook } from "./support";

const runs = (numRuns) => ({ seed: 1, numRuns });
const triple = (arbitrary) => fc.tuple(arbitrary, arbitrary, arbitrary);
const gradeOrGap = fc.oneof(
  { weight: 6, arbitrary: fc.double({ min: 0, max: 1e6, noNaN: true }) },
  { weight: 3, arbitrary: fc.nat(9999).map((units) => units / 100) },
  { weight: 1, arbitrary: fc.constant(Number.NaN) },
);

/** A model whose `cells` are in GSLIB's order, and whose `shuffled` are the same in any order. */
const models = (isSparse) =>
  fc
    .record({
      size: triple(fc.integer({ min: 2, max: 4 })),
      blockSize: triple(fc.integer({ min: 150, max: 5000 }).map((centimetres) => centimetres / 100)),
      origin: triple(fc.integer({ min: -9e8, max: 9e8 }).map((centimetres) => centimetres / 100)),
      realizations: fc.integer({ min: 2, max: 4 }),
    })
    .chain((shape) => {
      const grades = fc.array(gradeOrGap, { minLength: shape.realizations, maxLength: shape.realizations });
      const cells = blocks(shape.size).map(({ i, j, k }) => {
        const index = [i, j, k];
        const centroid = index.map((at, axis) => shape.origin[axis] + at * shape.blockSize[axis]);
        // The edges from the first cell and half of each slice stay, so that the grid can be told.
        const mayGo = isSparse && index.filter(Boolean).length > 1 && (i + j + k) % 2 === 0;
        const isKept = mayGo ? fc.boolean() : fc.constant(true);
        return fc.record({ index: fc.constant(index), centroid: fc.constant(centroid), grades, isKept });
      });
      return fc
        .tuple(...cells)
        .map((all) => all.filter(({ isKept }) => isKept))
        .chain((kept) =>
          fc
            .shuffledSubarray(kept, { minLength: kept.length })
            .map((shuffled) => ({ ...shape, cells: kept, shuffled, sims: [...kept[0].grades.keys()] })),
        );
    });

const inColumns = ({ shuffled, sims }) => [
  ["X", "Y", "Z", ...sims.map((sim) => `Cu_${sim + 1}`)],
  ...shuffled.map(({ centroid, grades }) => [...centroid, ...grades]),
];
const asText = (rows, delimiter = ",") => rows.map((cells) => `${cells.join(delimiter)}\n`).join("");
const asCell = (value) => (Number.isNaN(value) ? null : value);

const FORMATS = {
  "columns of CSV": (model) => read(asText(inColumns(model))),
  "semicolons, decimal commas, UTF-16 and gzip": (model) =>
    read(gzipSync(Buffer.from(`\ufeff${asText(inColumns(model), ";").replaceAll(".", ",")}`, "utf16le"))),
  "a workbook": (model) => read(workbook({ Blocks: inColumns(model).map((cells) => cells.map(asCell)) })),
  "indices and a realization column": ({ shuffled, sims, blockSize, origin }) => {
    const rows = shuffled.flatMap(({ index, grades }) => sims.map((sim) => [sim, ...index, grades[sim]]));
    return read(asText([["Realization", "IX", "IY", "IZ", "Cu"], ...rows], "\t"), { blockSize, origin });
  },
  "one file each": ({ shuffled, sims }) => {
    const rows = (sim) => shuffled.map(({ centroid, grades }) => [...centroid, grades[sim]]);
    const files = sims.map((sim) => [`${sim}.txt`, asText([["XC", "YC", "ZC", "Cu"], ...rows(sim)], " ")]);
    return readBlockModel(saveAll(Object.fromEntries(files)));
  },
  GSLIB: ({ cells, sims, size, origin, blockSize }) => {
    const rows = sims.flatMap((sim) => cells.map(({ grades }) => [asCell(grades[sim]) ?? -999]));
    return read(
      asText([["Title"], [1, ...size, ...origin, ...blockSize, sims.length], ["Cu"], ...rows], " "),
    );
  },
};

describe("any model comes back from", () => {
  it.each(Object.entries(FORMATS))("%s", (format, roundTrip) =>
    fc.assert(
      fc.asyncProperty(models(format !== "GSLIB"), async (written) => {
        const model = await roundTrip(written);
        const near = (values) => values.map((value) => expect.closeTo(value, 5));
        expect(model.realizations).toBe(written.realizations);
        expect(model.grid.blockSize).toEqual(near(written.blockSize));
        expect(centroidsOf(model)).toEqual(written.cells.map(({ centroid }) => near(centroid)));
        for (const sim of written.sims)
          expect([...realizationOf(model.attributes.Cu, sim)]).toEqual(
            written.cells.map(({ grades }) => grades[sim]),
          );
      }),
      runs(30),
    ),
  );
});

it("reads every number as Number() does", () => {
  const spelled = fc
    .tuple(fc.double({ min: -1e19, max: 1e19, noNaN: true }), fc.integer({ min: 1, max: 20 }), fc.nat(2))
    .map(([value, digits, way]) => value[["toFixed", "toExponential", "toPrecision"][way]](digits));
  return fc.assert(
    fc.asyncProperty(fc.array(spelled, { minLength: 120, maxLength: 120 }), async (cells) => {
      const model = await read(table("X,Y,Z,Profit", ({ n }) => cells[n - 1], [6, 5, 4]));
      expect([...model.attributes.Profit.values[0]]).toEqual(cells.map((cell) => Number(cell) + 0));
    }),
    runs(30),
  );
});

describe("a sound model or an InputError comes of any damage to", () => {
  const pieces = [
    '"',
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\r",
    "\0",
    "-",
    ".",
    "#",
    "e99",
    "0",
    "1",
    "999999999",
    "NaN",
    "X",
  ];
  const inserted = fc.oneof(
    fc.constantFrom("", ...pieces).map((piece) => Buffer.from(piece)),
    fc.uint8Array({ maxLength: 3 }),
  );
  const columns = readFileSync(fixture("columns.csv"));
  const sheet = String(columns)
    .split("\n")
    .map((line) => line.split(","));

  it.each([
    ["columns", columns, 300],
    ["rows", readFileSync(fixture("rows.csv")), 300],
    ["GSLIB", readFileSync(fixture("stacked.out")), 300],
    ["gzip", gzipSync(columns), 50],
    ["a workbook", workbook({ sheet }), 50],
  ])("%s", (_, original, count) => {
    const edit = fc.tuple(fc.nat(original.length), fc.oneof(fc.nat(2), fc.nat(200)), inserted);
    return fc.assert(
      fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
        const bytes = edits.reduce(
          (whole, [at, lost, added]) =>
            Buffer.concat([whole.subarray(0, at), added, whole.subarray(at + lost)]),
          original,
        );
        const model = await read(bytes).catch((error) => {
          if (error.name !== "InputError" || !error.file) throw error;
        });
        if (!model) return;
        const centroids = centroidsOf(model);
        expect(centroids.flat().every(Number.isFinite)).toBe(true);
        expect(new Set(centroids.map(String)).size).toBe(model.blockCount);
        for (const { values } of Object.values(model.attributes)) {
          expect([1, model.realizations]).toContain(values.length);
          for (const array of values) expect(array).toHaveLength(model.blockCount);
        }
      }),
      runs(count),
    );
  });
});
