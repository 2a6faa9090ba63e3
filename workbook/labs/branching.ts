// The paper's method from end to end, by `orebranch/core`, with its votes watched through the task runner's seam.
import type { Case } from "../../src/case/case";
import { BLUE, GREY, ORANGE, RED } from "../../src/charts/parts/palette";
import { nextDecision, tally, type Vote } from "../../src/core/branching/threshold";
import { type Decisions, purchasePeriod } from "../../src/core/model/decisions";
import { leavesOf } from "../../src/core/model/tree";
import type { Plan, PlanNode } from "../../src/core/plan/plan";
import { solveWith } from "../../src/core/solve";
import type { Seams, StartInput } from "../../src/core/steps";
import { inTurn } from "../../src/core/tasks";
import { evaluate } from "../../src/plan/evaluation";
import { bar, chart, figure, label, line, table, tag, WIDTH } from "./parts/draw";
import { type Lab, percent, steps } from "./parts/lab";
import { REALIZATIONS, smallMine, YEARS } from "./parts/small-mine";

/** About how many tasks a solve has. It only moves the progress bar. */
const USUAL_TASKS = 2 * REALIZATIONS;

/** The last round in which all the realizations voted together, and the two plans. */
async function solved(mine: Case, onTask: (votes: Vote[]) => void) {
  const rounds = new Map<number | undefined, Vote[]>();
  // Tasks are pure, so the dynamic plan can reuse those that made the static one.
  const known = new Map<string, Promise<unknown>>();
  const runnerOf: Seams["runnerOf"] = (tasks, shared) => {
    const runner = inTurn(tasks, shared);
    return {
      close: runner.close,
      async run(task, input) {
        const key = JSON.stringify([task, input]);
        if (!known.has(key)) known.set(key, runner.run(task, input));
        const result = await known.get(key);
        const { scenarios, openFrom: [from] = [] } = input as Partial<StartInput>;
        if (scenarios?.length === 1 && from !== undefined)
          rounds.set(from, [
            ...(rounds.get(from) ?? []),
            purchasePeriod(mine.complex, result as Decisions, 0),
          ]);
        onTask([...rounds.values()].at(-1) ?? []);
        return result;
      },
    };
  };
  const planOf = async (method: "static" | "dynamic"): Promise<Plan> =>
    (await solveWith(mine, { method, effort: "standard" }, { runnerOf })).plan;
  const [fixed, dynamic] = [await planOf("static"), await planOf("dynamic")];
  return {
    fixed,
    dynamic,
    votes: [...rounds.values()].findLast(({ length }) => length === REALIZATIONS) ?? [],
  };
}

function votesChart(votes: Vote[], [first, last] = [0, -1]): string {
  const years = steps(0, YEARS);
  const ticks = years.map((year): [number, string] => [year, year < YEARS ? `${year + 1}` : "never"]);
  return chart(
    {
      title: "When each realization would buy the crusher",
      x: { title: "year", range: [-0.6, YEARS + 0.6], ticks },
      y: { title: "votes", range: [0, REALIZATIONS] },
      legend: [
        ["in the window", ORANGE],
        ["outside it", BLUE],
      ],
    },
    (place) =>
      years.map((year) => {
        const count = votes.filter((vote) => (vote ?? YEARS) === year).length;
        return bar(place, year, count, year >= first && year <= last ? ORANGE : BLUE);
      }),
  );
}

function treeChart({ root }: Plan): string {
  const [leaves, row] = [leavesOf(root), 34];
  const across = (year: number): number => 14 + ((year - 1) * (WIDTH - 64)) / YEARS;
  const down = (node: PlanNode): number => 20 + row * leaves.indexOf(leavesOf(node)[0]);
  const marksOf = (node: PlanNode, first: number, from: number): string[] => {
    const [end, level] = [node.fork?.period ?? YEARS + 1, down(node)];
    return [
      line(
        [
          [across(first), from],
          [across(first), level],
          [across(end), level],
        ],
        GREY,
        { "stroke-width": 2 },
      ),
      ...(node.fork ? [] : [label(across(end) + 5, level + 4, percent(node.probability), "start")]),
      ...node.children.flatMap((child) => marksOf(child, end, level)),
      ...node.periods
        .filter(({ purchases }) => purchases.crusher)
        .map(({ period }) => tag("circle", { cx: across(period + 0.5), cy: level, r: 6, fill: RED })),
    ];
  };
  const bottom = 20 + row * leaves.length;
  const years = steps(1, YEARS).map((year) => label(across(year + 0.5), bottom, `${year}`));
  return figure(
    "The tree, and each branch's share",
    bottom + 22,
    [...marksOf(root, 1, down(root)), ...years, label(across(1 + YEARS / 2), bottom + 17, "year")],
    [["buys the crusher", RED]],
  );
}

function valuesTable(mine: Case, fixed: Plan, dynamic: Plan): string {
  const ways = [
    ["training, by vote", { on: "training" }],
    ["training, by rule", { on: "training", branchBy: "rule" }],
    ["held out, by rule", { on: "heldOut" }],
  ] as const;
  const rows = ways.map(([name, options]) => {
    const [before, after] = [fixed, dynamic].map(
      (plan) => evaluate(mine, plan, options).npvAtCapacity.mean / 1e6,
    );
    return [name, ...[before, after, after - before].map((amount) => amount.toFixed(1))];
  });
  const note =
    "Feed above the mill's limit earns nothing here. A vote has seen its future, and the rule was fitted in training. So only the last row is a fair test. It is from one search, on 20 orebodies.";
  return table("Mean NPV, US$M", ["", "static", "dynamic", "gain"], rows, note);
}

export const lab: Lab<"cost" | "threshold" | "uncertainty"> = {
  introduction:
    "A small mine may buy a crusher. We made it up so that the crusher pays in some orebodies only. Each change solves it again by the paper's method. Nothing is known before year 1, so no fork comes before year 2.",
  sliders: {
    cost: { label: "Crusher's cost", values: steps(0, 60, 2), start: 24, text: (cost) => `US$${cost}M` },
    threshold: { label: "Threshold, R", values: steps(0.05, 0.5, 0.05), start: 0.3 },
    uncertainty: { label: "Uncertainty", values: steps(0, 0.6, 0.1), start: 0.4, text: percent },
  },
  async run({ cost, threshold, uncertainty }, showSoFar) {
    const mine = smallMine({ uncertainty, range: [300, 2000], crusherCost: cost * 1e6, threshold });
    let tasks = 0;
    const { fixed, dynamic, votes } = await solved(mine, (cast) => {
      const summary = cast.length > 0 ? `${cast.length} realizations have voted.` : "Making the static plan.";
      showSoFar({ summary, panels: [], progress: 1 - Math.exp(-++tasks / USUAL_TASKS) });
    });
    const { periods, branching } = mine.complex;
    const earliest = Math.min(YEARS - 1, ...votes.filter((vote) => vote !== null));
    const { window, share, verdict } =
      nextDecision(votes, periods, branching) ?? tally(votes, earliest, periods, branching);
    const outcome = dynamic.root.fork
      ? `so the plan forks. ${dynamic.root.fork.rule.sentence}`
      : {
          none: "which is too few to fork.",
          all: "so all buy, if that beats the static plan.",
          fork: "which calls for a fork. But the tree did no better than the static plan, which stands.",
        }[verdict];
    return {
      summary: `The window holds ${percent(share)} of the votes, ${outcome}`,
      panels: [votesChart(votes, window), treeChart(dynamic), valuesTable(mine, fixed, dynamic)],
    };
  },
};
