import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { addRockSlope, parseFactors, parseWall } from "../../dist/cli/pit-flags";
import { pitsOfFile } from "../../dist/cli/pit-search";
import { orebranch, save, scratch } from "../linear/files";
import { box } from "../support/dice.mjs";
import { boxCase } from "./support.mjs";

/** A section of 13 by 3 blocks that each cost 1 to mine. The middle one at the bottom sells for 40, less 10 to process. */
const cells = box(13, 1, 3).map(({ ix, iz }) => ({ ix, iz, isOre: ix === 6 && iz === 0 }));
const model = save(
  "section.csv",
  [
    "x,y,z,profit,sales,mining,milling,tonnes,rock,dip",
    ...cells.map(({ ix, iz, isOre }) => [
      10 * ix,
      0,
      10 * iz,
      isOre ? 29 : -1,
      isOre ? 40 : 0,
      1,
      10,
      5,
      iz ? "oxide" : "fresh",
      ix === 7 ? 18 : "",
    ]),
  ].join("\n"),
);
const search = (flags) => pitsOfFile(model, { slope: 45, benches: 8, blockSize: [10, 10, 10], ...flags });

describe("pit", () => {
  it.each([
    [{}, 21],
    [{ slope: parseWall("90:26,270:45") }, 18],
    [{ rockColumn: "rock", rockSlope: addRockSlope("oxide=26") }, 19],
    [{ slopeColumn: "dip" }, 19],
    [{ exclude: "rock == 'oxide' && x < 35" }, 21],
    [{ exclude: "rock == 'oxide' && x < 45" }, 0],
  ])("with %j finds a pit worth %d", async (flags, value) =>
    expect((await search({ attribute: "profit", ...flags })).expected.value).toBe(value),
  );

  // The cone of 9 blocks pays when 40 f - 10 > 9, or 40 f - 19 > 0. Scaling the profit alone, 29 f > 8.
  it.each([
    [{ revenue: "sales", cost: "mining", processingCost: "milling" }, "revenue", [0, 0, 0, 9]],
    [{ revenue: "sales", attribute: "profit" }, "revenue", [0, 0, 0, 9]],
    [{ attribute: "profit" }, "positive values", [0, 9, 9, 9]],
  ])("with %j scales the %s", async (flags, scaled, blocks) => {
    const { nested, warnings } = await search({
      ...flags,
      tonnes: "tonnes",
      shells: [0.27, 0.28, 0.47, 0.48],
    });
    expect(nested.pits.map((pit) => pit.blocks)).toEqual(blocks);
    expect(nested).toMatchObject({ scaled, pits: { 3: { value: 21, oreTonnes: 5, wasteTonnes: 40 } } });
    expect(warnings.some((warning) => warning.includes("not given apart"))).toBe(scaled !== "revenue");
  });

  it.each([
    [{ revenue: "sales" }, /A revenue needs a cost/],
    [{ cost: "mining" }, /A cost needs a revenue/],
    [{ revenue: "sales", cost: "rock" }, /rock holds text/],
    [{ attribute: "profit", rockColumn: "rock" }, /need both --rock-column NAME and --rock-slope/],
    [{ attribute: "profit", slopeColumn: "mining" }, /--slope-column: .* has a slope of 1\./],
  ])("refuses %j", (flags, message) => expect(async () => search(flags)).rejects.toThrow(message));

  it("reads ranges of factors, and refuses walls that make no sense", () => {
    expect(parseFactors("1,0.3:0.6:0.1")).toEqual([0.3, 0.4, 0.5, 0.6, 1]);
    for (const text of ["0.3:0.6", "1:0.5:0.1", "0,1", "0.1:99:0.001"])
      expect(() => parseFactors(text)).toThrow();
    for (const text of ["45,50", "0:35,360:40", "0:95", "400:45"]) expect(() => parseWall(text)).toThrow();
  });

  it("takes azimuths, and writes shells and their chart, from a list of values", () => {
    const list = save("section.dat", cells.map(({ isOre }) => (isOre ? 29 : -1)).join("\n"));
    const [out, chart] = [scratch("shells.csv"), scratch("shells.html")];
    const flags = [
      "--grid",
      "13,1,3",
      "--slope",
      "90:26,270:45",
      "--shells",
      "0.3,1",
      "--out",
      out,
      "--chart",
      chart,
    ];
    expect(orebranch("pit", list, ...flags)).toMatchObject({
      shells: [{ blocks: 0 }, { pit: 2, revenueFactor: 1, blocks: 12, value: 18 }],
      factorScales: "positive values",
      warnings: [expect.stringMatching(/reaches the floor/), expect.anything()],
    });
    const lines = readFileSync(out, "utf8").trim().split("\n");
    expect([lines[0], lines.at(-1)]).toEqual(["ix,iy,iz,probability,expected,pit_1,shell", "10,0,2,1,1,1,2"]);
    expect(readFileSync(chart, "utf8")).toContain('alt="Chart: Pit by pit"');
  });

  it("takes a case", () => {
    const file = save("case.json", JSON.stringify(boxCase([2, 1, 1], ({ ix }) => ({ CU: ix ? 10 : 4 }))));
    expect(orebranch("pit", file, "--shells", "0.5,1")).toMatchObject({
      expected: { blocks: 2 },
      shells: [{ oreTonnes: 100 }, { oreTonnes: 200 }],
      factorScales: "revenue",
    });
    expect(orebranch("pit", file, "--slope", "45")).toMatchObject({ status: 2 });
  });
});
