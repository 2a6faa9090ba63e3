import { describe, expect, it } from "vitest";
import { loadCase, summarise } from "../../dist";
import { workingsVerdict } from "../../dist/report/html/workings";
import { boxCase, cellsWhere, solutionBy } from "./support.mjs";

/** Benches from the top down, each drawn with north at the top. A digit is a pushback, "." stays and " " is air. */
async function solutionOfMap(benches, { isGiven = false } = {}) {
  const size = [benches[0][0].length, benches[0].length, benches.length];
  const mark = ({ ix, iy, iz }) => benches.at(-1 - iz).at(-1 - iy)[ix];
  const numberOf = (cell) => Number(mark(cell)) || 0;
  const spec = boxCase(size, (cell) => mark(cell) !== " " && { PB: numberOf(cell) }, {
    mineable: { width: 30 },
    slope: { angle: 90 },
    ...(isGiven && { pushbackColumn: "PB" }),
  });
  const source = await loadCase(spec);
  const pit = [1, 2].map((number) =>
    benches
      .map((_, bench) => cellsWhere(source, (cell) => cell.iz === bench && numberOf(cell) === number))
      .filter(({ length }) => length > 0)
      .reverse(),
  );
  return solutionBy(source, numberOf, isGiven ? {} : { pushbacks: { pit } });
}
const rowOf = async (...map) => (await solutionOfMap(...map)).training.workings()[0];

const ring = (north) => [
  ...Array(3 - north).fill(".........."),
  ...Array(north).fill("2222222222"),
  ...Array(3).fill("2221111222"),
  ...Array(3).fill("2222222222"),
];

describe("the narrowest wall", () => {
  it.each([false, true])("is found with its place, where the pushbacks are given: %s", async (isGiven) => {
    const { narrowestWall } = await rowOf([ring(3), ring(2), ring(2)], { isGiven });
    expect(narrowestWall).toMatchObject({ pushback: 2, width: 20, side: "north", benches: [10, 0], y: 70 });
    expect(narrowestWall.x).toBeGreaterThan(30);
    expect(narrowestWall.x).toBeLessThan(70);
  });

  it("is on the side to which the map is turned", async () => {
    const turned = [...ring(1)[0]].map((_, x) =>
      ring(1)
        .map((row) => row[x])
        .join(""),
    );
    expect((await rowOf([turned])).narrowestWall).toMatchObject({ width: 10, side: "west", x: 25 });
  });

  it("is not the end of a taper, a single step, or a strip with air behind it", async () => {
    const widthOf = async (...rows) =>
      (await rowOf([[...rows, "1111111111", "1111111111"]])).narrowestWall?.width;
    expect(await widthOf("222222....", "2222222...", "222222222.")).toBe(30);
    expect(await widthOf("2222.22222", "2222.22222", "2222222222")).toBe(30);
    expect(await widthOf("2222..2222", "2222..2222", "2222222222")).toBe(10);
    expect(await widthOf("2222  2222", "2222  2222", "2222222222")).toBe(30);
    expect(await widthOf("1111111111")).toBeUndefined();
  });

  it("turns the banner from green and is named in the summary, though the plan passes", async () => {
    const [narrow, wide] = [await solutionOfMap([ring(2)]), await solutionOfMap([ring(3)])];
    expect(narrow.training.workings()[0].canBeDug).toBe(true);
    expect(workingsVerdict(narrow)).toMatch(/caution.*NARROWER than its width of 30 m/);
    expect(summarise(narrow)).toContain("20 m wide: the north wall of pushback 2, on bench 0");
    expect(summarise(narrow)).not.toContain("can be dug at");
    expect(workingsVerdict(wide)).toMatch(/good.*can be dug at a width of 30 m/);
  });
});

it("counts the pushbacks that are in pieces, which a bench above may join", async () => {
  const apart = Array(3).fill("222111222");
  expect((await rowOf([apart])).splitPushbacks).toBe(1);
  expect(
    (
      await rowOf([
        [...apart, "222222222"],
        [...apart, "........."],
      ])
    ).splitPushbacks,
  ).toBe(0);
});
