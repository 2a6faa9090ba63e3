// The library's annealer and the paper's moves, from a poor first plan.
import { BLUE, classColour, PALE, RED, rampColour } from "../../src/charts/parts/palette";
import { formatNumber } from "../../src/charts/parts/text";
import { type AnnealStep, anneal } from "../../src/core/anneal/annealer";
import { changeDestination } from "../../src/core/anneal/moves/change-destination";
import { shiftBlock } from "../../src/core/anneal/moves/shift-block";
import { swapBlocks } from "../../src/core/anneal/moves/swap-blocks";
import { PlainEvaluator } from "../../src/core/anneal/plain-evaluator";
import { PlanSearch } from "../../src/core/anneal/plan-search";
import { scopeOfChoices } from "../../src/core/anneal/scope";
import { Random } from "../../src/core/math/random";
import type { Decisions } from "../../src/core/model/decisions";
import { firstDecisions } from "../../src/core/start/routes";
import { chart, type Legend, line, section } from "./parts/draw";
import { type Lab, steps, type View } from "./parts/lab";
import { BLOCKS_A_YEAR, smallMine, YEARS } from "./parts/small-mine";

const MOVES = 150_000;
/** The last temperature, as a share of the first. */
const COOLING = 0.01;
const KINDS = [shiftBlock, swapBlocks, changeDestination];
const YEAR_COLOURS: Legend = [
  ...steps(1, YEARS).map((year): Legend[number] => [`${year}`, rampColour(year - 1, YEARS)]),
  ["never", PALE],
];

const { problem } = smallMine({ uncertainty: 0.3, range: [80, 80] }).plain();

/** Digs the whole section bench by bench, as fast as the mine can. Blocks are numbered from the lowest bench up. */
function topDown(): Decisions {
  const decisions = firstDecisions(problem, true);
  const period = decisions.period.map((_, block, { length }) =>
    Math.min(YEARS, Math.floor((length - 1 - block) / BLOCKS_A_YEAR)),
  );
  return { ...decisions, period };
}

function panelsOf(schedule: Int16Array, history: AnnealStep[], hottest: number): string[] {
  const x = { title: "thousand moves", range: [0, MOVES / 1000] as [number, number] };
  const over = (
    title: string,
    y: Parameters<typeof chart>[0]["y"],
    curves: [...Legend[number], number[]][],
  ): string =>
    chart(
      {
        title,
        x,
        y,
        height: 160,
        legend: curves.length > 1 ? curves.map(([name, colour]) => [name, colour]) : [],
      },
      (place) =>
        curves.map(([, colour, values]) =>
          line(
            values.map((value, at) => place(history[at].moves / 1000, Math.max(y.range[0], value))),
            colour,
            { "stroke-width": 2 },
          ),
        ),
    );
  const most = Math.max(100, ...history.map(({ best }) => best / 1e6));
  return [
    section(
      "The year in which each block is mined",
      (block) => YEAR_COLOURS[schedule[block]][1],
      YEAR_COLOURS,
    ),
    over("Objective", { title: "US$M", range: [-20, 1.05 * most] }, [
      ["now", BLUE, history.map(({ objective }) => objective / 1e6)],
      ["best so far", RED, history.map(({ best }) => best / 1e6)],
    ]),
    over("Temperature", { title: "US$M", range: [0, hottest / 1e6 || 1] }, [
      ["", RED, history.map(({ byMove }) => byMove[0].temperature / 1e6)],
    ]),
    over(
      "Each move's share, which grows with its success",
      { title: "% of draws", range: [0, 100] },
      KINDS.map(({ name }, kind) => [
        name,
        classColour(kind),
        history.map(({ byMove }) => 100 * byMove[kind].probability),
      ]),
    ),
  ];
}

const weightOf = (label: string, start: number) => ({
  label: `Weight of ${label}`,
  values: steps(0, 10),
  start,
});

export const lab: Lab<"temperature" | "shift" | "swap" | "reroute" | "seed"> = {
  introduction:
    "The annealer starts from a poor plan, which digs every bench from end to end. Try a first temperature of zero, and then the highest. Then take a move away. A move's weight sets its first share of the draws.",
  sliders: {
    temperature: {
      label: "Temperature, US$M",
      values: [0, 1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6, 3e6, 1e7, 1e8, 1e9],
      start: 1e6,
      text: (amount) => `${formatNumber(amount / 1e6)}`,
    },
    seed: { label: "Random seed", values: steps(1, 10), start: 1 },
    shift: weightOf("a shift", 5),
    swap: weightOf("a swap", 5),
    reroute: weightOf("a destination", 1),
  },
  async run({ temperature, shift, swap, reroute, seed }, showSoFar) {
    const weights = [shift, swap, reroute];
    if (weights.every((weight) => weight === 0)) return { summary: "Give some move a weight.", panels: [] };
    const leaves = [{ scenarios: [...problem.scenarios.keys()], decisions: topDown() }];
    const search = new PlanSearch(
      problem,
      { ...scopeOfChoices(problem.complex, "base case"), leaves },
      {
        evaluatorOf: (part, decisions) => new PlainEvaluator(part, decisions),
        blockTemperature: temperature,
      },
    );
    const history: AnnealStep[] = [];
    const viewOf = (plan: string, progress?: number): View => {
      const mined = search.schedule.period.filter((year) => year < YEARS).length;
      return {
        summary: `${plan} mines ${mined} blocks, for an objective of US$${(search.objective / 1e6).toFixed(1)}M.`,
        panels: panelsOf(search.schedule.period, history, temperature),
        progress,
      };
    };
    await anneal(
      search,
      KINDS.map(({ name, propose }, kind) => ({ name, propose, weight: weights[kind] })),
      {
        moves: MOVES,
        temperatures: [temperature, COOLING * temperature],
        onStep(step, progress) {
          history.push(step);
          showSoFar(viewOf("The plan under search", progress));
        },
      },
      new Random(seed),
    );
    return viewOf("The best plan found");
  },
};
