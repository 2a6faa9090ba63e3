import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { relax } from "../../dist/engine/lp/relaxation/relax";
import { readMinelib } from "../../dist/minelib/files/model";
import { checkSchedule } from "../bench/minelib-check.mjs";
import { hasOutsideData, outsideData } from "../support/outside-data";
import { MAIN, orebranch, save, scratch } from "./files";

const MODEL = `% Ore under two blocks of waste.
TYPE: PCPSP
NAME: tiny
NBLOCKS: 3
NPERIODS: 2
NDESTINATIONS: 2
NRESOURCE SIDE CONSTRAINTS: 1
NGENERAL_SIDE_CONSTRAINTS: 0
DISCOUNT RATE: 0.25
OBJECTIVE_FUNCTION:
0 -1 -5.36024E+16
2 -1 20
1 -2 -4
RESOURCE CONSTRAINT LIMITS:
0 0 L 2.5
0 1 I 0 2.5
RESOURCE_CONSTRAINT_COEFFICIENTS:
0 0 0 1
1 0 0 1
1 1 0 1
2 0 0 1
2 1 0 1
EOF
`;
const PREC = "2 2 0 1\n0 0\n1 0\n";
const files = (model = MODEL, prec = PREC) => [save("tiny.pcpsp", model), save("tiny.prec", prec)];

describe("reading MineLib", () => {
  it.each([
    ["spaces alone", (text) => text.replaceAll(":", "")],
    ["colons alone", (text) => text.replace(/:? /g, ":")],
    ["runs of both, and tabs", (text) => text.replace(/:? /g, " :\t: ")],
  ])("takes %s as separators", async (_, respace) => {
    const plain = await readMinelib(...files());
    expect(await readMinelib(...files(respace(MODEL), respace(PREC)))).toEqual(plain);
  });

  it("takes keywords and lines in any order", async () => {
    const { mine, warnings } = await readMinelib(...files());
    expect([...mine.profit]).toEqual([-1, -Infinity, -2, -4, -1, 20]);
    expect([...mine.lower, ...mine.upper, ...mine.discount]).toEqual([-Infinity, 0, 2.5, 2.5, 1, 0.8]);
    expect([...mine.use.start]).toEqual([0, 1, 1, 2, 3, 4, 5]);
    expect([...mine.predecessors.start, ...mine.predecessors.blocks]).toEqual([0, 0, 0, 2, 0, 1]);
    expect(warnings).toEqual([]);
    expect((await readMinelib(...files(MODEL.replace("EOF", "")))).warnings).toHaveLength(1);
  });

  it.each([
    ["CONSTRAINTS: 0", "CONSTRAINTS: 2", /line 8: General side constraints .* not supported/],
    ["PCPSP", "OPBS", /line 2: TYPE is "OPBS"/],
    ["NPERIODS", "NPERIOD", /line 5: .*Did you mean "NPERIODS"/],
    ["NPERIODS: 2\n", "", /NPERIODS is missing/],
    ["NBLOCKS: 3", "NBLOCKS: 1e12", /line 4: .*whole number from 1/],
    ["0.25", "25", /line 9: .*fraction/],
    ["2 -1 20\n", "", /no line for block 2/],
    ["2 -1 20", "2 -1", /line 12: Expected a block and a profit for each/],
    ["2 -1 20", "3 -1 20", /line 12: There is no block 3/],
    ["2 -1 20", "0 -1 20", /line 12: .*already has a profit/],
    ["0 0 L 2.5\n", "", /no line for resource 0 in period 0/],
    ["L 2.5", "E 2.5", /line 15: Expected a resource/],
    ["I 0 2.5", "I 3 2.5", /line 16: No amount/],
    ["2 1 0 1", "2 2 0 1", /line 22: There is no destination 2/],
    ["2 1 0 1", "2 0 0 1", /line 22: .*already given/],
    [/RESOURCE_CONSTRAINT_COEF.*/s, "", /COEFFICIENTS is missing/],
  ])("refuses a model with %s changed to %j", async (from, to, message) => {
    await expect(readMinelib(...files(MODEL.replace(from, to)))).rejects.toThrow(message);
  });

  it.each([
    ["0 0\n1 0\n", /Block 2 has no line/],
    ["0 0\n1 0\n2 2 0\n", /line 3: Expected a block, the number/],
    ["0 0\n1 0\n2 1 7\n", /line 3: There is no block 7/],
    ["0 0\n0 0\n", /line 2: Block 0 is also on line 1/],
    ["0 1 2\n1 0\n2 1 0\n", /cycle/],
  ])("refuses the precedences %j", async (prec, message) => {
    await expect(readMinelib(...files(MODEL, prec))).rejects.toThrow(message);
  });
});

describe("orebranch minelib", () => {
  const out = scratch("tiny.sol");

  it("saves its best schedule when it is interrupted", async () => {
    const [model, prec] = files();
    const table = [
      "--blocks",
      save("tiny.blocks", "0 0 0 1 a\n1 1 0 1 a\n2 7 8 9 b\n"),
      "--csv",
      scratch("tiny.csv"),
    ];
    const child = spawn(process.execPath, [
      MAIN,
      "minelib",
      model,
      "--prec",
      prec,
      "--seconds",
      "600",
      "--out",
      out,
      ...table,
      "--json",
    ]);
    await once(child.stderr, "data");
    child.kill("SIGINT");
    const [[report], [code]] = await Promise.all([once(child.stdout, "data"), once(child, "exit")]);
    const { value, bound, interrupted } = JSON.parse(report);
    expect({ code, interrupted }).toEqual({ code: 130, interrupted: true });
    expect(checkSchedule(model, prec, out)).toBeCloseTo(value, 9);
    expect(value).toBeGreaterThan(0);
    expect(bound).toBeGreaterThan(value);
    expect(readFileSync(scratch("tiny.csv"), "utf8")).toMatch(
      /^block,x,y,z,destination,period,fraction\n.*\n2,7,8,9,1,1,1\n$/s,
    );
  });

  it("is judged by a checker that catches broken schedules", () => {
    const check = (text) => () => checkSchedule(...files(), save("broken.sol", text));
    expect(check("0 0 0 1\n1 0 1 1\n2 1 1 1")()).toBeCloseTo(-1 + 0.8 * 18);
    expect(check("0 0 0 1\n1 0 0 1\n2 1 0 1")).toThrow(/limit/);
    expect(check("0 0 0 1\n2 1 1 1")).toThrow(/covered/);
    expect(check("0 0 0 0.5")).toThrow(/whole/);
  });

  it("says when no schedule can meet the limits", () => {
    const [model, prec] = files(MODEL.replace("L 2.5", "G 4"));
    const { status, stderr } = orebranch("minelib", model, "--prec", prec, "--seconds", "600");
    expect(status).toBe(2);
    expect(stderr).toMatch(/No schedule can meet these limits/);
  });
});

describe.skipIf(!hasOutsideData)("newman1", () => {
  const file = (extension) => outsideData(`minelib/newman1/newman1.${extension}`);

  it("has MineLib's ultimate pit and LP bounds", async () => {
    expect(orebranch("minelib", file("upit"), "--prec", file("prec")).value).toBeCloseTo(26_086_899, 0);
    for (const [type, listed] of [
      ["cpit", 24_486_184],
      ["pcpsp", 24_486_549],
    ])
      expect((await relax((await readMinelib(file(type), file("prec"))).mine)).bound / listed).toBeCloseTo(
        1,
        5,
      );
  });

  it("gets a schedule with split blocks that meets every limit", () => {
    const out = scratch("newman1.sol");
    const { value } = orebranch(
      "minelib",
      file("pcpsp"),
      "--prec",
      file("prec"),
      "--seconds",
      "2.5",
      "--out",
      out,
    );
    expect(checkSchedule(file("pcpsp"), file("prec"), out)).toBeCloseTo(value, 2);
  });
});
