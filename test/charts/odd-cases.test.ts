import { JSDOM } from "jsdom";
import { describe, expect, it } from "vitest";
import * as orebranch from "../../dist";
import { describeFigure, figureJson } from "../../dist/charts/html";
import { staticImage } from "../../dist/charts/picture/static-image";
import { useThisThread } from "../support/this-thread.mjs";
import { everyChart, handSolution, MILL, ODD, oddSpec } from "./support.mjs";

useThisThread();
const compare = async (spec) =>
  orebranch.compare(await orebranch.loadCase(spec), { effort: "quick", threads: 1 });
const hand = await handSolution();
// The plan made by hand has the forks, so this one can skip the votes, which take the longest.
const odd = await compare({
  ...oddSpec(2, 2),
  investments: [{ ...oddSpec().investments[0], branching: false }],
});
/** One realization, one period, nothing to choose and nothing worth mining. */
const bare = await compare({
  name: "bare",
  periods: 1,
  discountRate: 0.1,
  mines: [
    { ...oddSpec(1, 0).mines[1], materials: [{ name: "rock", clusters: 1 }], targets: [], width: undefined },
  ],
  locations: [{ name: "dump", kind: "dump", accepts: ["rock"] }],
});

const leaves = (value) =>
  value && typeof value === "object" ? Object.values(value).flatMap(leaves) : [value];

describe.each([
  ["nested forks", odd, hand],
  ["a solved case", odd, odd.dynamic],
  ["a bare case", bare, bare.dynamic],
])("every chart of %s", (_, comparison, solution) => {
  it.each(everyChart(orebranch, comparison, solution))(
    "%s is plain data whose names stay text",
    (_, draw) => {
      const figure = draw({ title: ODD });
      expect(describeFigure(figure)).toBe(`Chart: ${ODD}`);
      const all = leaves(
        JSON.parse(
          JSON.stringify(figure, (key, value) =>
            key === "legendgroup" || key === "hovertemplate"
              ? ""
              : typeof value === "number"
                ? `${value}`
                : value,
          ),
        ),
      );
      expect(all.filter((text) => /NaN|Infinity|undefined|&amp;|%\{|\$|<\/script/.test(text ?? ""))).toEqual(
        [],
      );
    },
  );
});

it("draws a name as it was written", () => {
  const svg = staticImage(figureJson(orebranch.plotRiskProfile(hand, { branch: 3 })));
  const { document } = new JSDOM(svg, { contentType: "image/svg+xml" }).window;
  expect([...document.querySelectorAll("text")].map((text) => text.textContent)).toContain(
    `Tonnes at ${MILL}`,
  );
});

it.each(["objective", "npv"])("stacks the ladder's gains in %s, with their intervals", (value) => {
  const { data, layout } = orebranch.plotLadder(odd, { value });
  const unit = layout.yaxis.title.text.includes("thousand") ? 1000 : 1;
  const worth = (evaluation) => (value === "npv" ? evaluation.npv.mean : evaluation.objective);
  for (const [axis, on] of [
    ["x", "training"],
    ["x2", "heldOut"],
  ]) {
    const ends = data.find((trace) => trace.xaxis === axis && trace.error_y);
    odd.steps.slice(1).forEach((step, index) => {
      const { mean, high } = step.gain[value][on];
      const bar = data.find(
        (trace) => trace.xaxis === axis && trace.type === "bar" && trace.x.includes(index),
      );
      expect(unit * bar.y[bar.x.indexOf(index)]).toBeCloseTo(mean, 1);
      expect(unit * ends.y[index]).toBeCloseTo(worth(step[on]) - worth(odd.steps[0][on]), 1);
      expect(unit * ends.error_y.array[index]).toBeCloseTo(high - mean, 1);
    });
  }
});

describe("the report", () => {
  /** The page without Plotly itself, which is slow to parse. */
  const read = (result) => {
    const html = orebranch.reportHtml(result);
    const page = html.slice(0, html.indexOf("<script>"));
    expect(html.length - page.length).toBeGreaterThan(1e6);
    const { body } = new JSDOM(page).window.document;
    const figures = [...body.querySelectorAll("script")].map((script) => JSON.parse(script.textContent));
    for (const script of body.querySelectorAll("script")) script.remove();
    const all = (selector) => [...body.querySelectorAll(selector)].map((element) => element.textContent);
    return { all, figures, text: body.textContent };
  };

  it("holds a comparison's findings, warnings and published figures", () => {
    const { all, text } = read(odd);
    expect(all("h1")).toEqual([`case ${ODD}`]);
    expect(all("b, [src]:not(img[src^='data:image/svg+xml;']), [href]:not([href^='#'])")).toEqual([]);
    expect(all("li")).toEqual(expect.arrayContaining([...odd.findings, ...odd.warnings]));
    expect(all("tr")).toContain("two-stagepublished$100$200$300");
    expect(text).not.toMatch(/NaN|undefined/);
  });

  it("holds a solution's values, its rules, and a profile of each target on both sets", () => {
    const { all, figures, text } = read({ ...hand, interrupted: true });
    expect(all(".verdict")[0]).toMatch(/^The dynamic plan CANNOT BE DUG at a width of 20 m/);
    expect(all("tr").find((row) => row.startsWith("dynamic"))).toMatch(
      /^dynamictraining.*\$3,600\$180\$1,550\$8,500/,
    );
    for (const { rule } of hand.forks) expect(text).toContain(rule.sentence);
    expect(all("tr").filter((row) => row.includes("with hindsight"))).toHaveLength(2);
    expect(figures.map(describeFigure).filter((title) => title.includes("Tonnes at"))).toHaveLength(3 * 2);
    expect(all(".warnings li")[0]).toContain("interrupted");
  });

  it("says when nothing is held out and nothing forks", () => {
    const { text } = read(bare);
    expect(text).toMatch(/No realization is held out.*does not fork/s);
    expect(text).not.toMatch(/NaN|undefined|Published/);
  });
});
