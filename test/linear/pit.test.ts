import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { Random } from "../../dist/core/math/random";
import { maximumClosure } from "../../dist/engine/pit/closure";
import { gridPitFinder } from "../../dist/engine/pit/pit-finder";
import { readPitValues } from "../../dist/io/pit-values";
import { hasOutsideData, outsideData } from "../support/outside-data";
import { orebranch, save, scratch } from "./files";
import { range, toAdjacency } from "./support";

describe("the ultimate pit of a grid", () => {
  it("is the closure of every pair of blocks within the slope's cone", () => {
    const random = new Random("grid");
    for (const _ of range(40)) {
      const size = [1 + random.below(7), 1 + random.below(6), 1 + random.below(5)];
      const blockSize = [10, 10 + random.below(10), 8 + random.below(8)];
      const angle = 30 + random.below(40);
      const centres = range(size[0] * size[1] * size[2]).map((block) =>
        [block % size[0], Math.floor(block / size[0]) % size[1], Math.floor(block / size[0] / size[1])].map(
          (index, axis) => index * blockSize[axis],
        ),
      );
      const run = (1 + 1e-9) / Math.tan((angle * Math.PI) / 180);
      const needs = centres.map(([x, y, z]) =>
        range(centres.length).filter((other) => {
          const [a, b, c] = centres[other];
          return c > z && Math.hypot(a - x, b - y) <= (c - z) * run;
        }),
      );
      const findPit = gridPitFinder({ size, blockSize }, { angle, benches: 4 });
      // Blocks of no value are air at the top, and rock that costs nothing further down.
      for (const worthless of [0, 0.8, 0, 0.5]) {
        const values = Float64Array.from(needs, () =>
          random.uniform() < worthless ? 0 : random.uniform() < 0.2 ? random.below(30) : -2,
        );
        expect(findPit(values)).toEqual(maximumClosure(values, toAdjacency(needs)));
      }
    }
  });
});

describe("a list of block values", () => {
  it("is read exactly as JavaScript reads numbers", async () => {
    const written = ["0.1", "-1500", "+3.", ".5", "1e-3", "123456.789012345", "0.30000000000000004", "7"];
    const file = save("values.gz", gzipSync(`# values\r\n\r\n ${written.join("\t\r\n")}`));
    expect((await readPitValues(file, [2, 1, 2])).flatMap((values) => [...values])).toEqual(
      written.map(Number),
    );
  });

  it.each([
    ["1\n2\n3\n", /has 3 values.*2 x 1 x 2 has 4/],
    ["", /has 0 values/],
    ["1\n2,5\n", /line 2: Expected one block value/],
    ["1\n2 5\n", /line 2/],
    ["1\r2\r\r\n3\r\n4,5\r\n", /line 4: .*"4,5"/],
    ["1\n-\n", /line 2/],
    ["1\n1e999\n", /line 2/],
  ])("is refused when it holds %j", async (text, message) => {
    await expect(readPitValues(save("bad.dat", text), [2, 1, 2])).rejects.toThrow(message);
  });
});

describe("orebranch pit", () => {
  // Ore under three blocks of waste pays for them in the first realization only, and on average.
  const realizations = [
    [-9, 10, -9, -1, -1, -1],
    [-9, 2, -9, -1, -1, -1],
  ];
  const answer = {
    pits: [
      { value: 7, blocks: 4 },
      { value: 0, blocks: 0 },
    ],
    expected: { value: 3, blocks: 4 },
  };

  it("solves each realization of a list, and writes the blocks", () => {
    const [file, out] = [save("two.dat", realizations.flat().join("\n")), scratch("pit.csv")];
    expect(orebranch("pit", file, "--grid", "3,1,2", "--out", out)).toMatchObject(answer);
    expect(readFileSync(out, "utf8").split("\n", 2)).toEqual([
      "ix,iy,iz,probability,expected,pit_1,pit_2",
      "1,0,0,0.5,1,1,0",
    ]);
    expect(orebranch("pit", file, "--grid", "3,1,2", "--out", file)).toMatchObject({ status: 2 });
  });

  it("solves a block model with gaps", () => {
    const rows = [1, 3, 4, 5].map((block) => [
      10 * (block % 3),
      0,
      block > 2 ? 15 : 5,
      ...realizations.map((values) => values[block]),
    ]);
    const file = save("model.csv", ["x,y,z,profit_1,profit_2", ...rows].join("\n"));
    expect(orebranch("pit", file, "--attribute", "profit", "--block-size", "10")).toMatchObject(answer);
  });

  it.skipIf(!hasOutsideData)("agrees with MineFlow on bauxitemed", () => {
    const { pits } = orebranch(
      "pit",
      outsideData("pits/bauxitemed.dat.gz"),
      "--grid",
      "120,120,26",
      "--benches",
      "9",
    );
    expect(pits).toEqual([{ value: 28_288_679, blocks: 74_587 }]);
  });
});
