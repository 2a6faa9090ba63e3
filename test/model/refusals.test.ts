import { describe, expect, it } from "vitest";
import { InputError, loadCase, solve } from "../../dist/index";
import { range } from "../support/dice.mjs";

const sound = () => ({
  name: "sound",
  periods: 2,
  discountRate: 0.1,
  curves: {
    flotation: [
      [0, 0.5],
      [2, 0.9],
    ],
  },
  mines: [
    {
      name: "pit",
      deposit: { blockSize: [10, 10, 10], blocks: [0, 1, 1].map((CU, ix) => ({ ix, iy: 0, iz: 0, CU })) },
      tonnes: 1000,
      grades: { cu: { column: "CU", unit: "%" } },
      materials: [{ name: "ore", when: "CU > 0.2" }, { name: "waste" }],
      slope: { angle: 45 },
    },
  ],
  locations: [
    {
      name: "mill",
      kind: "processor",
      accepts: ["ore"],
      attributes: { headGrade: "100 * cu / tonnes", recovery: "flotation(headGrade)" },
      // At 1% a tonne earns 5,000 x 0.01 x 0.7 - 10 = 25.
      revenue: "5000 * cu * recovery",
      cost: "10 * tonnes",
      targets: [{ attribute: "tonnes", max: 1000, surplusCost: 26 }],
    },
    { name: "pile", kind: "stockpile", accepts: ["ore"], sendsTo: ["mill"] },
    { name: "dump", kind: "dump", accepts: ["waste"] },
  ],
  modes: [{ name: "coarse", location: "mill", effects: [{ attribute: "recovery", factor: -0.1 }] }],
  investments: [
    { name: "crusher", cost: 1e6, life: 9, adds: [{ location: "mill", limit: "tonnes", amount: 1 }] },
  ],
});

/** The sound case with the field at a path such as "locations[0].cost" replaced. */
function withField(path, value) {
  const [spec, keys] = [sound(), path.split(/[.[\]]+/).filter(Boolean)];
  keys.slice(0, -1).reduce((part, key) => part[key], spec)[keys.at(-1)] = value;
  return spec;
}

// The field to set, its value, what the message must say, and the field that it must name if that is another.
const MISTAKES = [
  ["discountRtae", 0.1, /"discountRate"/],
  ["locations[0].targets[0].surplusCosts", 1, /"surplusCost"/],
  ["mines[0].slope.angel", 45, /"angle"/],
  ["mines[0].deposit.blocksize", [1, 1, 1], /"blockSize"/],
  ["locations[1].kind", "stokpile", /"stockpile"/],
  ["mines[0].slope", undefined, /missing/],
  ["discountRate", "0,1", /decimal point/],
  ["discountRate", 10, /0\.1 for 10%/],
  ["discountRate", Number.NaN, /number/],
  ["formatVersion", 2, /1/],
  ["locations[0].accepts", ["oer"], /"ore"/],
  ["locations[1].sendsTo", ["mil"], /"mill"/],
  ["locations[0].targets[0].attribute", "tons", /"tonnes"/],
  ["mines[0].grades.cu.column", "CU_", /"CU"/],
  ["modes[0].effects[0].attribute", "recovry", /"recovery"/],
  ["investments[0].adds[0].location", "Mill", /"mill"/],
  ["investments[0].adds[0].limit", "cu", /no target at "mill"/],
  ["locations[0].sendsTo", ["pile"], /cycle: mill -> pile -> mill/],
  ["locations[0].sendsTo", ["mill"], /cycle: mill -> mill/],
  ["locations[0].attributes.headGrade", "recovery", /cycle: headGrade -> recovery -> headGrade/],
  ["locations[2].accepts", ["ore"], /"waste" has nowhere to go/, "mines[0].materials[1]"],
  ["locations[1].sendsTo", [], /must feed a processor/],
  ["locations[1].accepts", ["waste"], /"mill", which does not accept/],
  ["locations[2].name", "mill", /twice/, "locations"],
  ["mines[0].materials[1].when", "CU > 0.1", /matches no material/, "mines[0].materials"],
  ["locations[0].revenue", "5000 * cu * recovry", /unknown name "recovry".*"recovery"/],
  ["locations[0].attributes.recovery", "floatation(headGrade)", /"flotation"/],
  ["mines[0].tonnes", "volume * DENSITY", /unknown name "DENSITY"/],
  ["locations[0].cost", "Math.max(1, 2)", /not one formula/],
  ["locations[0].cost", "constructor", /unknown name/],
  ["locations[0].cost", "tonnes ^ 2", /pow/],
  ["locations[0].cost", "1,5 * tonnes", /decimal point/],
  ["locations[0].cost", "(2 * tonnes", /brackets/],
  ["locations[0].cost", "pow(tonnes)", /takes 2/],
  ["locations[0].cost", "1 < tonnes < 2", /chained/],
  ["locations[0].cost", "sqrt(-tonnes)", /gives NaN/],
  ["locations[0].cost", "log(tonnes)", /gives -Infinity when tonnes = 0/],
  ["locations[0].cost", "1 / headGrade", /gives Infinity/],
  ["locations[0].attributes.recovery", "flotation(sqrt(-tonnes))", /gives NaN/],
  ["mines[0].tonnes", "sqrt(CU - 1)", /\(5, 5, 5\) gets NaN/],
  ["mines[0].tonnes", -1, /weighs -1/],
  ["curves.flotation[1]", [0, 0.9], /must rise/],
  ["locations[0].targets[0].max", [1, 2, 3], /3 values for 2 periods/],
  ["locations[0].targets[0].min", 5, /shortageCost/, "locations[0].targets[0]"],
  ["investments[0].minUnits", 2, /maxUnits/, "investments[0]"],
  ["prices", { copper: [1] }, /1 values for 2 periods/, "prices.copper"],
  ["periods", 201, /200/],
  ["realizations", { training: 1e9 }, /1000/],
  ["mines[0].materials[0].clusters", 1001, /1000/],
  ["locations[0].cost", `${"abs(".repeat(101)}1${")".repeat(101)}`, /over 100 deep/],
  ["locations[0].cost", `${"(".repeat(9000)}1${")".repeat(9000)}`, /over 5000 characters/],
  ["mines[0].deposit.blocks[0].ix", 1e9, /too large/, "mines[0].deposit"],
  ["mines[0].deposit.blocks[0].ix", 1, /listed twice/, "mines[0].deposit"],
];

describe("a case is refused, with its field and the cure,", () => {
  it.each(MISTAKES)("for mistake %# in %s", async (path, value, message, field = path) => {
    const error = await loadCase(withField(path, value)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.problem).toMatch(message);
    expect(error.field).toBe(field);
  });

  it("when a formula fails only on a large feed", async () => {
    // More feed pays, up to a tonnage at which the formula breaks.
    const spec = withField("locations[0].cost", "10 * tonnes + if(tonnes > 1900, sqrt(-1), 0)");
    spec.locations[0].targets = [];
    spec.investments = [];
    spec.mines[0].deposit.blocks = range(6).map((ix) => ({ ix, iy: 0, iz: 0, CU: 1 }));
    const outcome = await loadCase(spec)
      .then((source) => solve(source, { effort: "quick", threads: 1, method: "two-stage" }))
      .catch((error) => error);
    expect(outcome).toBeInstanceOf(InputError);
    expect(outcome.field).toBe("locations[0].cost");
  });
});

describe("the warning of a low surplus penalty", () => {
  const warningsOf = async (spec) => (await loadCase(spec)).warnings;

  it("is silent when the penalty is above what a tonne earns", async () =>
    expect(await warningsOf(sound())).toEqual([]));

  it("names the margin when it is below", async () =>
    expect(await warningsOf(withField("locations[0].targets[0].surplusCost", 24))).toEqual([
      expect.stringMatching(/surplusCost on tonnes at "mill" is too low.*earns US\$25 .*above US\$25\./),
    ]));

  it("allows for penalties that fade faster than cash", async () =>
    // 25 x (1.2 / 1.1)^2 = 29.75
    expect(await warningsOf(withField("riskDiscountRate", 0.2))).toEqual([
      expect.stringMatching(/above US\$29\.8\./),
    ]));
});
