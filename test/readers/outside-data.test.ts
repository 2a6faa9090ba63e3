import { describe, expect, it } from "vitest";
import { describeBlockModel, readBlockModel } from "../../dist/io/block-model/read";
import { hasOutsideData, outsideData } from "../support/outside-data";
import { refusalOf } from "./support";

const inspect = async (name, options?) =>
  describeBlockModel(await readBlockModel(outsideData("block-models", name), options));
const near = (mean, missing = 0) => ({ mean: expect.closeTo(mean, 6), missing });

describe.skipIf(!hasOutsideData)("other people's block models", () => {
  it("reads one-based indices, and asks for the block size", async () => {
    const summary = await inspect("marvin-indices.csv");
    expect(summary).toMatchObject({ blocks: 53_271, blockSize: null, attributes: { CU: near(0.052547) } });
    expect(summary.warnings.join()).toContain("--block-size");
    const sized = await inspect("marvin-indices.csv", { blockSize: [30, 30, 30] });
    expect(sized).toMatchObject({ blockSize: [30, 30, 30], origin: [15, 15, 15], warnings: [] });
  });

  it("names the stray rows of a 16 m grid", async () => {
    const { message } = await refusalOf(inspect("copper-semicolon.csv"));
    expect(message).toMatch(/70,932 rows .* 16 x 16 x 16 m blocks: lines 12 and 16\..*lines 8 and 20/);
    const summary = await inspect("copper-semicolon.csv", { skipOffGrid: true });
    expect(summary).toMatchObject({ blocks: 70_930, blockSize: [16, 16, 16] });
  });

  it("reads a sparse model with -99 and rock codes", async () => {
    expect(await inspect("iron-sparse.csv")).toMatchObject({
      blocks: 2594,
      realizations: 1,
      blockSize: [50, 50, 25],
      attributes: { FE: near(53.877134, 232), LITOTIPO: { labels: expect.arrayContaining(["JP", "MS"]) } },
    });
  });

  it("reads blank grades and a fill fraction", async () => {
    expect(await inspect("gold-partial.csv")).toMatchObject({
      blocks: 5572,
      blockSize: [5, 5, 5],
      attributes: { Au_OK: near(1.169269, 64), __in: { max: 1 } },
    });
  });

  it("regularises a rotated octree", async () => {
    // 208 rows of 400 m, 907 of 200 m and 4,008 of 100 m make 384 whole parents.
    const summary = await inspect("rotated-subblocks.csv");
    expect(summary).toMatchObject({
      blocks: 384,
      grid: [8, 6, 8],
      blockSize: [400, 400, 400],
      rotation: 350,
    });
    expect(summary.origin).toEqual([-1499.768085, -1108.308814, -223]);
    expect(summary.attributes.volume).toBeUndefined();
  });

  it.each([
    ["sgsim.out", [237, 134, 1], 10, { value: near(0.020712) }],
    ["grid-in-header.out", [40, 40, 40], 1, { value: near(0.021495) }],
    ["walker.sgems", [260, 300, 1], 1, { var: near(1.136372) }],
  ])("finds the grid of %s", async (name, grid, realizations, attributes) => {
    expect(await inspect(name)).toMatchObject({ grid, realizations, attributes });
  });

  it("reads thirty realizations in columns from gzip", async () => {
    const model = await readBlockModel(outsideData("marvin-simulated", "marvin-30.csv.gz"));
    expect(describeBlockModel(model)).toMatchObject({
      blocks: 53_271,
      realizations: 30,
      blockSize: [30, 30, 30],
      attributes: { CU: near(0.052352), AU: near(0.050335) },
      warnings: [],
    });
  });
});
