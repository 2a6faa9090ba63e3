import { describe, expect, it } from "vitest";
import { loadCase, ultimatePits } from "../../dist";
import { periodsOf } from "../../dist/case/periods";
import { sinkingSpans } from "../../dist/case/sinking";
import { range } from "../support/dice.mjs";
import { boxCase } from "./support.mjs";

/** A section of 7 columns and 3 benches. */
const section = (mine, columns = (_) => ({}), more = {}) => loadCase(boxCase([7, 1, 3], columns, mine, more));
/** Its benches from the top down, with a dot for `blank`. */
const drawn = (marks, blank) =>
  [2, 1, 0].map((z) =>
    [...marks.subarray(7 * z, 7 * z + 7)].map((mark) => (mark === blank ? "." : mark)).join(""),
  );
const fromRows =
  (...rows) =>
  ({ ix, iz }) => ({ PB: Number(rows[2 - iz][ix]) });

describe("excluded ground", () => {
  it("reaches down under the slope", async () =>
    expect(drawn((await section({ exclude: "x < 10 && z > 20" })).ground(0).excluded, 0)).toEqual([
      "1......",
      "11.....",
      "111....",
    ]));

  it("may be named by a text code", async () => {
    const source = await section({ exclude: "LAND == 'park'" }, ({ ix }) => ({
      LAND: ix === 6 ? "Park" : "ours",
    }));
    expect(drawn(source.ground(0).excluded, 0)).toEqual(["......1", ".....11", "....111"]);
  });

  it("stays out of the ultimate pits", async () => {
    const rich = () => ({ CU: 9 });
    const { expected, realizations } = ultimatePits(await section({ exclude: "x < 10" }, rich));
    expect(drawn(realizations[0].inside, 0)).toEqual([".111111", "..11111", "...1111"]);
    expect(expected.value).toBeCloseTo(15 * 600);
  });

  it("is part of the fingerprint", async () => {
    const withParkAt = (at) => section({ exclude: "PARK" }, ({ ix }) => ({ PARK: Number(ix === at) }));
    expect((await withParkAt(0)).fingerprint.deposit).not.toBe((await withParkAt(6)).fingerprint.deposit);
  });
});

it("brings forward all that lies over forced ground", async () => {
  const mustMine = [
    { when: "x == 25 && z == 5", byYear: 2.5 },
    { when: "x == 45 && z == 15", byYear: 1 },
  ];
  expect(drawn((await section({ mustMine })).ground(0).due, 3)).toEqual(["111000.", ".1110..", "..1...."]);
});

describe("designed pushbacks", () => {
  it("are numbered without gaps", async () => {
    const source = await section({ pushbackColumn: "PB" }, fromRows("7733377", "0773770", "0077700"));
    expect(drawn(source.ground(0).pushback, -1)).toEqual(["1100011", ".11011.", "..111.."]);
    expect([source.ground(0).pushbackNumbers, source.warnings]).toEqual([[3, 7], []]);
  });

  it("are nested under the slope, and kept off excluded ground, with warnings", async () => {
    const mine = { pushbackColumn: "PB", exclude: "x > 60" };
    const source = await section(mine, fromRows("0021222", "0021220", "0020000"));
    expect(drawn(source.ground(0).pushback, -1)).toEqual(["110001.", ".1101..", "..1...."]);
    expect(source.warnings).toEqual([
      expect.stringMatching(/ 2 blocks of the designed pushbacks are excluded/),
      expect.stringMatching(/ 5 blocks above them were brought forward/),
    ]);
  });
});

describe("limits that cannot be met", () => {
  const bottom = "x == 35 && z == 5";
  const columns = (cell) => ({ ...fromRows("0011100", "0001000", "0000000")(cell), HALF: 1.5, LAND: "ours" });
  it.each([
    [{ mineable: {} }, /mineable: Give a width, a sinkingRate or both/],
    [{ mineable: { width: 11 } }, /mineable\.width: .* greater than the model, which is 70 by 10 m/],
    [{ mineable: { sinkingRate: 8 } }, /sinkingRate: .* less than one bench of 10 m/],
    [{ exclude: "z > 20" }, /exclude: Every block is excluded/],
    [{ exclude: "LAND" }, /"LAND" holds text\. Compare it with a code/],
    [{ exclude: "LAND == 'our'" }, /No block has the LAND "our"\. Did you mean "ours"/],
    [
      { exclude: "x < 20", mustMine: [{ when: bottom, byYear: 3 }] },
      /mustMine\[0\]: .*\(35, 5, 5\).* is excluded/,
    ],
    [{ pushbackColumn: "PB", mustMine: [{ when: bottom, byYear: 3 }] }, /outside the designed pushbacks/],
    [{ mustMine: [{ when: bottom, byYear: 0.5 }] }, /byYear: No period ends by year 0\.5/],
    [
      { mineable: { sinkingRate: 19 }, mustMine: [{ when: bottom, byYear: 2 }] },
      /too deep .* Allow until year 3/,
    ],
    [{ pushbackColumn: "HALF" }, /is in pushback 1\.5/],
    [{ pushbackColumn: "LAND" }, /holds text/],
    [{ pushbackColumn: "CU" }, /No block that may be mined has a pushback/],
  ])("are refused by cause: %j", (mine, message) => expect(section(mine, columns)).rejects.toThrow(message));

  it("do not include forced ground that can just be reached", async () => {
    const source = await section({ mineable: { sinkingRate: 20 }, mustMine: [{ when: bottom, byYear: 2 }] });
    expect(source.ground(0).due[3]).toBe(1);
  });
});

describe("warnings", () => {
  it("name a condition that no block meets", async () =>
    expect((await section({ exclude: "x > 5000" })).warnings).toEqual([
      expect.stringMatching(/no block meets .*exclude/),
    ]));

  it("count cells missing under rock, but neither the sky nor what lies under a pit-shaped model", async () => {
    const warningsWithout = async (isMissing) =>
      (await section({}, (cell) => (isMissing(cell) ? null : {}))).warnings;
    expect(await warningsWithout(({ ix, iz }) => iz === 1 && ix > 4)).toEqual([
      expect.stringMatching(/lacks 2 cells under rock/),
    ]);
    expect(await warningsWithout(({ ix, iz }) => iz < 2 && ix === 3)).toEqual([
      expect.stringMatching(/lacks 1 cell under rock/),
    ]);
    expect(await warningsWithout(({ ix, iz }) => iz > 0 && ix > 4)).toEqual([]);
    expect(await warningsWithout(({ ix, iz }) => Math.abs(ix - 3) > iz)).toEqual([]);
  });
});

it("rounds a sinking rate down by the year, and up within it", () => {
  const spans = sinkingSpans(periodsOf([...range(6).map(() => 1 / 3), 1, 2], 0, 0), 55, 12);
  expect(spans.map(({ first, last, benches }) => [first, last, benches])).toEqual([
    ...range(6).map((term) => [term, term, 2]),
    [6, 6, 4],
    [7, 7, 9],
    [0, 2, 4],
    [3, 5, 4],
  ]);
});
