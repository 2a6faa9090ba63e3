import { expect, it } from "vitest";
import { gridToWorld, worldToGrid } from "../../dist/deposit/block-model";

const grid = { size: [9, 9, 9], blockSize: [10, 20, 5], origin: [100, 200, 50] };

it("points a grid's y axis along its azimuth, and its x axis to the right of that", () => {
  expect(gridToWorld(grid, 1, 2, 0.5)).toEqual([110, 240, 52.5]);
  expect(gridToWorld({ ...grid, rotation: 90 }, 1, 2, 0.5)).toEqual([140, 190, 52.5]);
  expect(gridToWorld({ ...grid, rotation: 30 }, 0, 1, 0)).toEqual([110, 217.320508, 50]);
});

it("finds a point's place in a rotated grid", () => {
  expect(worldToGrid({ ...grid, rotation: 90 }, [140, 190, 52.5])).toEqual(
    [1, 2, 0.5].map((cells) => expect.closeTo(cells, 9)),
  );
});
