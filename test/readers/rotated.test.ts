import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { blocks, centroidsOf, GRID, lines, read, refusalOf, table, turn } from "./support";

const written = (cells, azimuth, digits, header = "X,Y,Z,N", more = () => []) =>
  `${header}\n${cells.map(({ x, y, z, n }) => [...turn(x, y, azimuth).map((value) => value.toFixed(digits)), z, ...more(), n]).join("\n")}\n`;

/** How far the block that holds each number is from where the file put it. */
function furthestOut(model, cells, azimuth) {
  const byNumber = new Map(cells.map((cell) => [cell.n, cell]));
  const misses = centroidsOf(model).map(([east, north, up], block) => {
    const { x, y, z } = byNumber.get(model.attributes.N.values[0][block]);
    const world = turn(x, y, azimuth);
    return Math.hypot(east - world[0], north - world[1], up - z);
  });
  return Math.max(...misses);
}

describe("a rotated model", () => {
  it("comes back in world coordinates at any angle, rounding, size and order of rows", () =>
    fc.assert(
      fc.asyncProperty(
        fc.oneof(
          fc.integer({ min: 1, max: 35_999 }).map((hundredths) => hundredths / 100),
          fc.constantFrom(0.5, 45, 135, 359, 36.8698976, 26.5650512),
        ),
        fc.constantFrom(1, 2, 3, 8),
        fc.tuple(
          fc.integer({ min: 5, max: 24 }),
          fc.integer({ min: 5, max: 12 }),
          fc.integer({ min: 2, max: 3 }),
        ),
        fc.boolean(),
        async (azimuth, digits, size, isSparse) => {
          const cells = blocks(size)
            .filter(({ n }) => !isSparse || (n * n) % 11 < 9)
            .sort((a, b) => ((a.n * 7919) % 101) - ((b.n * 7919) % 101));
          const model = await read(written(cells, azimuth, digits));
          expect(model.blockCount).toBe(cells.length);
          expect(model.grid.blockSize.toSorted((a, b) => a - b)).toEqual([5, 10, 20]);
          expect(furthestOut(model, cells, azimuth)).toBeLessThan(0.25);
        },
      ),
      { seed: 1, numRuns: Number(process.env.RUNS ?? 40) },
    ));

  it("has the round azimuth that its maker chose", async () => {
    const model = await read(written(blocks([8, 6, 2]), -22.5, 2));
    expect(model).toMatchObject({
      grid: { size: [8, 6, 2], blockSize: [10, 20, 5], rotation: 337.5 },
      warnings: [],
    });
  });

  it("keeps x and y as its size columns have them", async () => {
    const model = await read(written(blocks([8, 6, 2]), 70, 3, "X,Y,Z,DX,DY,DZ,N", () => [10, 20, 5]));
    expect(model.grid).toMatchObject({ size: [8, 6, 2], blockSize: [10, 20, 5], rotation: 70 });
  });

  it("keeps them as the option has them", async () => {
    const model = await read(written(blocks([8, 6, 2]), 200, 3), { rotation: 200 });
    expect(model.grid).toMatchObject({ size: [8, 6, 2], rotation: 200 });
    expect([...model.attributes.N.values[0]]).toEqual(blocks([8, 6, 2]).map(({ n }) => n));
  });

  it.each([
    ["indices", `IX,IY,IZ,N\n${lines(({ i, j, k, n }) => [i + 2, j + 1, k + 1, n])}`, [1000, 2010, 52.5]],
    ["row order", `3 2 2\n1\nN\n${lines(({ n }) => n)}`, [1000, 2000, 52.5]],
    ["its own coordinates", table("X,Y,Z,N", ({ n }) => n), [1000, 2000, 52.5]],
  ])("is placed by the options when the file has %s", async (_, text, origin) => {
    const model = await read(text, { rotation: 90, origin, blockSize: GRID.blockSize });
    // With y to the east, x points south.
    expect(centroidsOf(model)).toEqual(blocks().map(({ i, j, z }) => [1000 + 20 * j, 2000 - 10 * i, z]));
  });

  it("is placed by Datamine's fields", async () => {
    const header = "XC,YC,ZC,XMORIG,YMORIG,ZMORIG,X0,Y0,Z0,ANGLE1,ROTAXIS1";
    const model = await read(table(header, () => [100, 200, 50, 7000, 9000, 300, 90, 3]));
    expect(centroidsOf(model)).toEqual(
      blocks().map(({ x, y, z }) => [7000 + (y - 200), 9000 - (x - 100), z + 250]),
    );
  });

  it("has its stray row named, or left out", async () => {
    const text = `${written(blocks([8, 6, 2]), 30, 3)}${turn(128, 233, 30)},52.5,0\n`;
    expect(await refusalOf(read(text))).toMatchObject({
      line: 98,
      problem: expect.stringMatching(/azimuth of 30 .*1 of 97 rows/),
    });
    expect((await read(text, { skipOffGrid: true })).blockCount).toBe(96);
  });

  it("is refused if it also dips", async () => {
    const dipping = lines(({ x, y, z }) => [x, ...turn(y, z, 20)], [6, 6, 4]);
    expect((await refusalOf(read(`X,Y,Z\n${dipping}`))).problem).toMatch(/tilted by a dip/);
  });
});

it("does not take a diagonal vein for a rotated model", async () => {
  const vein = blocks([12, 12, 2]).filter(({ i, j }) => i === j || i === j + 1);
  expect((await read(written(vein, 0, 1))).grid.rotation).toBeUndefined();
});
