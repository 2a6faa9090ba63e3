import { describe, expect, it } from "vitest";
import * as orebranch from "../../dist";
import { plain, wrapped } from "../../dist/charts/parts/text";
import { handSolution, MILL, MODE, NORTH } from "./support.mjs";

const solution = await handSolution();
const source = solution.training.case;
const unwrapped = (text) => text.replace(/ ?<br>/g, " ");
const named = (figure, name, axis = "x") =>
  figure.data.filter((trace) => trace.legendgroup === name && trace.xaxis === axis);
const near = (values) => values.map((value) => expect.closeTo(value, 4));
const texts = (figure) => figure.layout.annotations.map(({ text }) => unwrapped(text)).join("\n");

/** The name of the filled class that covers a point. */
const classesAt = (figure, x, y, axis = "x") =>
  figure.data
    .filter(
      (trace) =>
        trace.xaxis === axis &&
        trace.x.some(
          (left, i) => i % 5 === 0 && left < x && x < trace.x[i + 1] && trace.y[i] < y && y < trace.y[i + 2],
        ),
    )
    .map((trace) => trace.legendgroup);

describe("charts of a plan worked by hand", () => {
  it("fans the copper fed in each branch", () => {
    const figure = orebranch.plotRiskProfile(solution, { location: MILL, attribute: "copper", branch: 3 });
    // Realizations 1 and 3 feed 0.1 t and 0.3 t from the first block, twice that from the next, and so on.
    const points = named(figure, "P50").at(-1);
    expect(points.x).toEqual([0.25, 0.75, 1.5, 3]);
    expect(points.y).toEqual(near([0.2, 0.4, 0.6, 0]));
    expect(points.customdata[0]).toEqual(near([0.12, 0.28]));
    expect(figure.layout.yaxis.title.text).toContain("(t)");
  });

  it("moves the target with the period's length, the mode and the crusher", () => {
    const figure = orebranch.plotRiskProfile(solution, { periods: 3 });
    expect(named(figure, "Target")[0]).toMatchObject({
      x: [0, 0.5, 0.5, 1, 1, 2],
      y: [100, 100, 110, 110, 300, 300],
    });
    expect(named(figure, "Target without modes")[0].y).toEqual([100, 100, 100, 100, 300, 300]);
    expect(named(figure, "Target", "x3")[0].y.at(-1)).toBe(200);
  });

  it("shows NPVs as the cash adds up", () => {
    // Each block costs $300 to mine and mill, and copper earns $1,000 a tonne, or more in the last period.
    const npvs = [600 - 900, 2000 + 1100 - 1550, 1800 - 900, 4000 + 2600 - 1550, 5000 + 7700 - 1900];
    const figure = orebranch.plotNpv([solution]);
    expect(named(figure, "Training")[1].x).toEqual(near(npvs));
    expect(named(figure, "Held out")[1].x).toHaveLength(2);
    expect(named(figure, "Published")[0].x).toEqual([400, 600]);
    const curve = named(orebranch.plotCumulativeNpv([solution]), "dynamic").at(-1);
    expect(curve.x).toEqual([0, 0.5, 1, 2, 4]);
    expect([curve.y[0], curve.y.at(-1)]).toEqual(near([0, 1550]));
  });

  it("labels the leaves of nested forks, and cuts the tree at a frontier", () => {
    const shares = (options) => texts(orebranch.plotTree(solution, options)).match(/Training: \d+%/g);
    expect(shares({})).toEqual(["Training: 20%", "Training: 40%", "Training: 40%"]);
    expect(shares({ periods: 3 })).toEqual(["Training: 60%", "Training: 40%"]);
    expect(shares({ periods: 2 })).toEqual(["Training: 100%"]);
  });

  it("counts the votes up to the window's end", () => {
    const figure = orebranch.plotVotes(solution);
    expect(named(figure, "Counted")[0]).toMatchObject({ x: [1, 2], y: [1, 2] });
    expect(named(figure, "Not counted")[0]).toMatchObject({ x: [3, 4], y: [1, 1] });
    expect(figure.layout.shapes.map(({ x0, x1 }) => [x0, x1])).toEqual([
      [1.5, 2.5],
      [0.5, 0.5],
    ]);
  });

  it("sets what each realization has shown against the threshold", () => {
    const figure = orebranch.plotRule(solution);
    // Realization r has mined 0.3 r tonnes of copper. The second voted to buy, though it is below the threshold.
    expect(named(figure, "The rule disagrees")[0].x).toEqual(near([0.6]));
    expect(named(figure, "The rule agrees")[0].x).toEqual(near([0.3, 0.9, 1.2, 1.5, 1.8, 2.1]));
    expect(figure.layout.shapes[0].x0).toBe(1);
    expect(orebranch.plotRule(solution.training, { fork: 2 }).data.flatMap(({ x }) => x)).toEqual(
      near([0.6, 1.2, 1.5]),
    );
  });

  it("shows purchases, modes and destinations in their periods", () => {
    const fleet = orebranch.plotFleet(solution, { branch: 1 });
    expect(named(fleet, "kiln: at work")[0].y).toEqual([0, 0, 0, 0, 0, 0, 1, 1]);
    expect(named(fleet, "Capacity", "x2")[0].y).toEqual([200, 200, 200, 200, 400, 400, 800, 800]);
    const modes = orebranch.plotModes(solution);
    expect([0.25, 0.75].flatMap((time) => classesAt(modes, time, 0))).toEqual(["Not active", "Active"]);
    const policy = orebranch.plotDestinations(solution);
    expect([0, 2].flatMap((cluster) => classesAt(policy, 0.25, cluster))).toEqual([MILL, "none mined"]);
  });

  it("carries the mean tonnes along each route", () => {
    const [{ node, link }] = orebranch.plotFlows(solution, { period: 3 }).data;
    expect(link.value).toEqual([160, 16]);
    expect(node.label[link.source[0]]).toBe(plain(`${NORTH}: 160 t`));
  });

  it("colours each block once, by its period in that branch", () => {
    const figure = orebranch.plotSchedule(solution, { view: "bench" });
    const map = (axis) => [5, 15].flatMap((y) => [5, 15, 25].flatMap((x) => classesAt(figure, x, y, axis)));
    expect(map("x")).toEqual(["1", "2", "3", "3", "4", "4"]);
    expect(map("x3")).toEqual(["1", "2", "3", "never", "never", "never"]);
  });

  it("wraps the mined rock in a closed surface", () => {
    const { data, standIn } = orebranch.plotPit(solution, { branch: 3, cutaway: false });
    // By the divergence theorem, over three blocks of 10 x 10 x 5 m.
    const volume = data.flatMap(({ x, y, z, i, j, k }) =>
      i.map((a, n) => {
        const [b, c] = [j[n], k[n]];
        return (z[a] * ((x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]))) / 2;
      }),
    );
    expect(volume).toHaveLength(2 * 14);
    expect(volume.reduce((sum, part) => sum + part)).toBe(1500);
    expect(classesAt(standIn, 25, 5)).toEqual(["3"]);
  });

  it("draws the annealing under its bound", () => {
    const figure = orebranch.plotAnnealing(solution);
    expect(named(figure, "Upper bound")[0].y).toEqual([9000, 9000]);
    expect(figure.data.find(({ xaxis }) => xaxis === "x2").y).toEqual([5, null]);
  });
});

describe("charts of a case", () => {
  it("colours blocks by grade, or by values given for all the mines", () => {
    const grades = orebranch.plotBlocks(source, { realization: [2, "mean"], at: 14 });
    expect([classesAt(grades, 25, 2), classesAt(grades, 25, 2, "x2")]).toEqual([["1.2"], ["1.8"]]);
    const own = orebranch.plotBlocks(source, {
      mine: "2024",
      colour: Float64Array.of(0, 0, 0, 0, 0, 0, 7, Number.NaN, 9),
    });
    expect([5, 15, 25].flatMap((x) => classesAt(own, x, 2))).toEqual(["7", "no value", "9"]);
  });

  it("puts many values in bands that hold them", () => {
    const figure = orebranch.plotBlocks(source, { view: "bench", realization: [1, 3, 7] });
    expect([classesAt(figure, 5, 5), classesAt(figure, 15, 15), classesAt(figure, 25, 15, "x3")]).toEqual([
      ["under 0.5"],
      ["0.5 to 1"],
      ["4 or more"],
    ]);
  });

  it("counts the tonnes above a cut-off", () => {
    const figure = orebranch.plotGradeTonnage(source, { cutOffs: [0.95] });
    // The median realization and the mean model both hold 1.2%, 1.5% and 1.8% above it.
    expect([named(figure, "P50").at(-1).y, named(figure, "Mean model")[0].y]).toEqual([[300], [300]]);
    expect(named(figure, "Mean model", "x2")[0].y).toEqual(near([1.5]));
  });

  it("puts centroids at the mean grades of their clusters", () => {
    const figures = source.training.map((realization) =>
      orebranch.plotClusters(source, { mine: "2024", realization }),
    );
    const means = [0, 1]
      .map((cluster) => figures.flatMap(({ data }) => data[cluster].x))
      .map((all) => all.reduce((sum, x) => sum + x) / all.length);
    expect(named(figures[0], "Centroids")[0]).toMatchObject({ x: near(means), text: ["2", "3"] });
  });

  it("scales a curve by its mode, and fans the prices", () => {
    expect(named(orebranch.plotCurve(source), MODE)[0].y).toEqual([0.4, 0.72]);
    expect(orebranch.plotModeEffects(source).data[0]).toMatchObject({
      name: wrapped(MODE, 26),
      x: [10, -20],
    });
    expect(named(orebranch.plotPrices(source), "P50").at(-1).y).toEqual([1000, 1000, 1000, 1200]);
  });

  it("says what each location sells", () => {
    expect(texts(orebranch.plotFlowsheet(source))).toMatch(/smelter<\/b> sells copper\n/);
  });
});

it.each([
  [() => orebranch.plotRiskProfile(solution, { location: "smelt" }), /"smelter"/],
  [() => orebranch.plotRiskProfile(solution, { periods: 5 }), /periods.*1 to 4/],
  [() => orebranch.plotFleet(solution, { branch: 0 }), /branch.*1 to 3/],
  [() => orebranch.plotSchedule(solution, { at: 900 }), /northing 900.*5 to 15/],
  [() => orebranch.plotBlocks(source, { colour: [1, 2] }), /2 values for 9 blocks/],
  [() => orebranch.plotTree(solution.plan), /solution or an evaluation/],
  [() => orebranch.plotBlocks(solution), /takes a case/],
  [() => orebranch.plotLadder(solution), /compare/],
  [() => orebranch.plotNpv([]), /no plan/],
])("refuses a wrong argument with its cure (%#)", (draw, cure) => {
  expect(draw).toThrow(orebranch.InputError);
  expect(draw).toThrow(cure);
});
