import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as XLSX from "@e965/xlsx";
import { afterAll, expect } from "vitest";
import { centroidOf } from "../../dist/deposit/block-model";
import { readBlockModel } from "../../dist/io/block-model/read";

const root = mkdtempSync(join(tmpdir(), "orebranch-readers-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

export const fixture = (name) => join(__dirname, "../fixtures/block-models", name);

/** Writes files, given by name, to a new folder, and gives their paths. */
export function saveAll(files) {
  const folder = mkdtempSync(join(root, "case-"));
  return Object.entries(files).map(([name, content]) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  });
}

export const save = (content, name = "model.csv") => saveAll({ [name]: content })[0];

export const read = (content, options?) => readBlockModel(save(content), options);

/** The InputError that a reading ends in. */
export async function refusalOf(reading) {
  const outcome = await reading.catch((error) => error);
  expect(outcome.name, outcome.stack ?? "The file was read").toBe("InputError");
  return outcome;
}

/** Blocks of 10 x 20 x 5 m in GSLIB's order. Block n, counted from 1, has the grade n / 8. */
export function blocks([nx, ny, nz] = [3, 2, 2]) {
  return Array.from({ length: nx * ny * nz }, (_, cell) => {
    const [i, j, k] = [cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / nx / ny)];
    return { i, j, k, x: 105 + 10 * i, y: 210 + 20 * j, z: 52.5 + 5 * k, n: cell + 1, grade: (cell + 1) / 8 };
  });
}

export const GRID = { size: [3, 2, 2], blockSize: [10, 20, 5], origin: [105, 210, 52.5] };
export const GRADES = blocks().map(({ grade }) => grade);
export const DOUBLED = GRADES.map((grade) => 2 * grade);

/** One line for each block, from the cells that `cells` gives. */
export const lines = (cells, size?, delimiter = ",") =>
  blocks(size)
    .map((block) => `${[cells(block)].flat().join(delimiter)}\n`)
    .join("");

/** A header, then each block's centroid and further cells. */
export const table = (header, cells = (block) => block.grade, size?) =>
  `${header}\n${lines((block) => [block.x, block.y, block.z, cells(block)].flat(), size)}`;

export function workbook(sheets, bookType = "xlsx") {
  const book = XLSX.utils.book_new();
  for (const [name, rows] of Object.entries(sheets))
    XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet(rows), name);
  return XLSX.write(book, { type: "buffer", bookType });
}

/** Each attribute as plain lists, one for each realization, with codes spelled out. */
export const valuesOf = (model) =>
  Object.fromEntries(
    Object.entries(model.attributes).map(([name, { values, labels }]) => [
      name,
      values.map((array) => Array.from(array, (value) => labels?.[value] ?? value)),
    ]),
  );

export const centroidsOf = (model) =>
  Array.from({ length: model.blockCount }, (_, block) => centroidOf(model, block));

/** A point of a grid whose y axis has this azimuth, in coordinates as large as a map's. */
export function turn(x, y, azimuth) {
  const [cos, sin] = [Math.cos, Math.sin].map((ratio) => ratio((azimuth * Math.PI) / 180));
  return [512_000 + x * cos + y * sin, 7_340_000 - x * sin + y * cos];
}

/** A one-year case on a file, whose ore is `CU` in percent. */
export const caseOn = (deposit, mine = {}) => ({
  formatVersion: 1,
  name: "Test",
  periods: 1,
  discountRate: 0.1,
  mines: [
    {
      name: "pit",
      deposit,
      tonnes: "volume * DENSITY",
      grades: { copper: { column: "CU", unit: "%" } },
      slope: { angle: 45 },
      ...mine,
    },
  ],
  locations: ["mill", "dump"].map((name) => ({
    name,
    accepts: (mine.materials ?? [{ name: "rock" }]).map((material) => material.name),
    ...(name === "mill"
      ? { kind: "processor", revenue: "6000 * copper", cost: "15 * tonnes" }
      : { kind: "dump" }),
  })),
});
