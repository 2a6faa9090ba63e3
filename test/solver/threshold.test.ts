import { describe, expect, it } from "vitest";
import { periodsOf } from "../../dist/case/periods";
import { nextDecision, tally } from "../../dist/core/branching/threshold";
import { range } from "../support/dice.mjs";

const YEARS = periodsOf(
  range(12).map(() => 1),
  0.1,
  0.1,
);
const PAPER = { threshold: 0.4, window: 1, minScenarios: 5 };
/** `total` votes: the given ones, and never for the rest. Periods count from 0. */
const votesOf = (total, ...cast) => range(total).map((index) => cast[index] ?? null);
const same = (count, period) => range(count).map(() => period);

describe("the threshold (Eq. 1)", () => {
  it.each([
    ["nobody", 0, "none"],
    ["just below R", 11, "none"],
    ["exactly R", 12, "fork"],
    ["the paper's 43%", 13, "fork"],
    ["exactly 1 - R", 18, "fork"],
    ["just above 1 - R", 19, "all"],
    ["everybody", 30, "all"],
  ])("%s: %i of 30 gives %s", (_, count, verdict) =>
    expect(tally(votesOf(30, ...same(count, 3)), 3, YEARS, PAPER)).toMatchObject({
      verdict,
      share: count / 30,
      investors: range(count),
    }),
  );

  it("agrees with whole-number arithmetic for every R in percent, N and count", () => {
    const wrong = [];
    for (const total of [1, 2, 7, 10, 20, 25, 30])
      for (const percent of range(51))
        for (const count of range(total + 1))
          for (const minScenarios of [1, 5]) {
            const isSplit = 100 * count >= percent * total && 100 * count <= (100 - percent) * total;
            const isEnough = count >= minScenarios && total - count >= minScenarios;
            const wanted = isSplit && isEnough ? "fork" : 2 * count > total ? "all" : "none";
            const branching = { threshold: percent / 100, window: 1, minScenarios };
            const { verdict } = tally(votesOf(total, ...same(count, 3)), 3, YEARS, branching);
            if (verdict !== wanted) wrong.push({ total, percent, count, minScenarios, verdict });
          }
    expect(wrong).toEqual([]);
  });

  it.each([
    [5, "fork"],
    [4, "none"],
    [6, "all"],
  ])("with too few scenarios on a side the majority decides: %i of 10 gives %s", (count, verdict) =>
    expect(tally(votesOf(10, ...same(count, 3)), 3, YEARS, PAPER).verdict).toBe(verdict),
  );
});

describe("the window", () => {
  it("holds both edges of t +/- omega, and nothing beyond", () => {
    const votes = [2, 3, 4, 5, 6, null];
    expect(tally(votes, 3, YEARS, PAPER)).toMatchObject({ window: [3, 5], investors: [1, 2, 3] });
    expect(tally(votes, 3, YEARS, { ...PAPER, window: 0 })).toMatchObject({ window: [3, 3], investors: [1] });
  });

  it("stops at the end of the plan", () => expect(tally([11], 10, YEARS, PAPER).window).toEqual([10, 11]));

  it("is measured in years when periods are unequal", () => {
    const terms = periodsOf([...same(6, 1 / 3), 1, 1, 2], 0.1, 0.1);
    expect(tally([], 0, terms, PAPER).window).toEqual([0, 6]);
    expect(tally([], 1, terms, { ...PAPER, window: 0.5 }).window).toEqual([1, 4]);
  });

  it("moves on from a lone early vote to the first window that decides", () => {
    const votes = votesOf(30, 1, ...same(12, 7));
    expect(nextDecision(votes, YEARS, PAPER)).toMatchObject({ verdict: "fork", period: 7 });
    expect(nextDecision(votesOf(30, ...same(11, 7)), YEARS, PAPER)).toBeNull();
    expect(nextDecision(votesOf(30), YEARS, PAPER)).toBeNull();
  });
});

describe("t* (Eq. 2, 21)", () => {
  const periodOf = (...cast) =>
    tally(votesOf(2 * cast.length, ...cast), Math.min(...cast), YEARS, { ...PAPER, minScenarios: 1 }).period;

  it("is the mean over those that invest, with a half rounded up", () => {
    expect(periodOf(3, 3, 4)).toBe(3);
    expect(periodOf(3, 4)).toBe(4);
    expect(periodOf(4, 5)).toBe(5);
    expect(periodOf(3, 4, 4)).toBe(4);
    expect(periodOf(3, 5, 5, 5)).toBe(5);
  });

  it("ignores votes beyond the window", () => expect(periodOf(3, 3, 3, 3, 11)).toBe(3));

  it("is never the first period for a fork, since nothing is known by then", () => {
    expect(periodOf(0, 0)).toBe(1);
    expect(tally(same(10, 0), 0, YEARS, PAPER)).toMatchObject({ verdict: "all", period: 0 });
    expect(tally(votesOf(10, ...same(5, 0)), 0, YEARS.slice(0, 1), PAPER).verdict).toBe("none");
  });
});
