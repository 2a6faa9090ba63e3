/** However a file or formula is mangled, the product gives finite figures or its own error. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { audit, evaluate, InputError, loadCase, loadPlan } from "../../dist/index.js";
import { treeText } from "../../dist/report/summary.js";
import { readJson, sample, scratch } from "./support";

const { write } = scratch();
const mine = await loadCase(sample("case.json"));
const plan = await loadPlan(sample("plan.json"));

const ODD_VALUES = [
  ...[undefined, null, true, [], {}, [[]], [0], ["mill"], ["rock", "rock"]],
  ...[0, -1, 1, 2, 0.5, 1e-300, 40, 70_000, 2 ** 31, 1e15, 1e308, -1e308],
  ...["", " ", "mill", "pit", "stockpile", "tonnes", "constructor", "toString", "__proto__", "1/0", "\0"],
];
const TOKENS = [
  ...["tonnes", "copper", "cost", "revenue", "years", "copperPrice", "recoveryCurve", "constructor", "this"],
  ...["min", "max", "sqrt", "log", "0", "1", "1e308", "1e999", ".", "'a'", "[", "]", "(", ")", ","],
  ...["+", "-", "*", "/", "^", "**", "%", "<", "==", "&&", "!", "?", ":", "=", ";", " "],
];

const pathsIn = (value) =>
  value && typeof value === "object"
    ? Object.entries(value).flatMap(([key, inner]) => [
        [key],
        ...pathsIn(inner).map((path) => [key, ...path]),
      ])
    : [];

/** The text of a sample with one value replaced or removed, or with a stretch of its characters changed. */
function mutantsOf(name) {
  const text = readFileSync(sample(name), "utf8");
  const byValue = fc
    .tuple(fc.constantFrom(...pathsIn(JSON.parse(text))), fc.constantFrom(...ODD_VALUES))
    .map(([path, value]) => {
      const data = JSON.parse(text);
      const parent = path.slice(0, -1).reduce((outer, key) => outer[key], data);
      if (value === undefined && Array.isArray(parent)) parent.splice(Number(path.at(-1)), 1);
      else parent[path.at(-1)] = value;
      return JSON.stringify(data);
    });
  const byText = fc
    .tuple(fc.nat(text.length), fc.nat(3), fc.string({ maxLength: 2 }))
    .map(([at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut));
  return fc.oneof({ arbitrary: byValue, weight: 4 }, byText);
}

function judge(source, judged) {
  audit(source, judged);
  const training = evaluate(source, judged);
  treeText({ training, heldOut: null });
  expect([training.objective, training.npv.mean, training.npvAtCapacity.mean].every(Number.isFinite)).toBe(
    true,
  );
}

async function survives(inputs, numRuns, attempt) {
  const seen = { results: 0, refusals: 0 };
  const property = fc.asyncProperty(fc.noBias(inputs), async (input) => {
    try {
      await attempt(input);
      seen.results++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      seen.refusals++;
    }
  });
  await fc.assert(property, { seed: 1, numRuns, endOnFailure: true });
  // Mutants that were all refused at the door would prove little.
  expect(Math.min(seen.results, seen.refusals)).toBeGreaterThan(numRuns / 50);
}

it("a mutated case file", () =>
  survives(mutantsOf("case.json"), 120, async (text) =>
    judge(await loadCase(write("case.json", text)), plan),
  ));

it("a mutated plan file", () =>
  survives(mutantsOf("plan.json"), 120, async (text) =>
    judge(mine, await loadPlan(write("plan.json", text))),
  ));

it("a mutated formula", () => {
  const tokens = "recovery * min ( copperPrice * copper , 1e9 ) / ( 1 + headGrade )".split(" ");
  const edit = fc.tuple(fc.nat(tokens.length), fc.nat(1), fc.constantFrom(...TOKENS));
  const formulas = fc
    .array(edit, { minLength: 1, maxLength: 2 })
    .map((edits) => edits.reduce((all, [at, cut, token]) => all.toSpliced(at, cut, token), tokens).join(" "));
  return survives(formulas, 60, async (formula) => {
    const spec = readJson(sample("case.json"));
    spec.mines[0].deposit.file = sample("model.csv");
    spec.locations[1].revenue = formula;
    judge(await loadCase(spec), plan);
  });
});
