import { expect, it } from "vitest";
import { loadCase, loadPlan, reportHtml, summarise, writeResults } from "../../dist";
import { solutionJson } from "../../dist/cli/as-json";
import { conventionalFinding } from "../../dist/report/conventional";
import { gainOf } from "../../dist/studies/gains";
import { scratch } from "../linear/files";
import { boxCase, solutionBy } from "./support.mjs";

/** Ours digs two blocks, and the conventional plan one. Each earns 100 CU - 300, undiscounted. */
async function beside(secondBlock, heldOut = 2) {
  const columns = ({ ix }) => ({ CU: ix ? secondBlock : 13 });
  const more = { discountRate: 0, realizations: { training: 2, heldOut } };
  const source = await loadCase(boxCase([2, 1, 1], columns, { mineable: { width: 10 } }, more));
  const ours = solutionBy(source, () => 1);
  const theirs = solutionBy(source, ({ ix }) => 1 - ix, {
    method: "conventional",
    pushbacks: { pit: [[[0]]] },
  });
  return { ...ours, conventional: { ...theirs, gain: gainOf(theirs, ours, "npv") } };
}

it.each([
  [
    [9, 9, 4, 4],
    2,
    /is US\$100 \(10\.0%\) above the conventional plan's, held out: the 95% interval of the gain is US\$100 to/,
  ],
  [[9, 9, 2, 8], 2, /US\$200 \(20\.0%\) above .* That may be chance/],
  [[9, 9, 1, 1], 2, /US\$200 \(20\.0%\) below .* held out: /],
  [[9, 9], 0, /US\$600 \(60\.0%\) above .* in training\. Too few realizations/],
])("words the gain from grades of %j honestly", async (grades, heldOut, words) =>
  expect(conventionalFinding(await beside(grades, heldOut))).toMatch(words),
);

it("shows the conventional plan in the JSON, the summary, the report and the files", async () => {
  const solution = await beside([9, 9, 4, 4]);
  expect(solutionJson(solution)).toMatchObject({
    conventional: {
      npv: { mean: 1000 },
      heldOut: { npv: { mean: 1000 } },
      gain: { training: { mean: 600 }, heldOut: { mean: 100 } },
      workings: [{ blocks: 1 }],
    },
  });
  expect(summarise(solution)).toMatch(
    /conventional +training( +1,000\.00){4}\n.*\nstatic +training( +1,600\.00){4}/,
  );
  expect(reportHtml(solution)).toContain("Chart: The conventional pushbacks");
  await writeResults(solution, scratch("out"));
  expect(await loadPlan(scratch("out/plan-conventional.json"))).toEqual(solution.conventional.plan);
});
