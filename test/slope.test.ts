import { describe, expect, it } from "vitest";
import { slopeOffsets, slopePredecessors } from "../dist/deposit/slope";

const layoutOf = (size, cells) => ({
  grid: { size, blockSize: [10, 10, 10], origin: [0, 0, 0] },
  blockCount: cells.length,
  ix: Int32Array.from(cells, (cell) => cell[0]),
  iy: Int32Array.from(cells, (cell) => cell[1]),
  iz: Int32Array.from(cells, (cell) => cell[2]),
});

describe("slope", () => {
  it("needs 17 offsets for cubes at 45 degrees over 8 benches", () => {
    expect(slopeOffsets({ angle: 45, benches: 8 }, [30, 30, 30])).toHaveLength(17);
  });

  it("looks through a gap in a sparse model", () => {
    const cells = [
      [0, 0, 0],
      [2, 0, 2],
      [3, 0, 2],
    ];
    const arcs = slopePredecessors(layoutOf([4, 1, 3], cells), { angle: 45, benches: 2 });
    expect([...arcs.blocks.slice(arcs.start[0], arcs.start[1])]).toEqual([1]);
  });
});
