import { nameOfPeriods } from "../core/model/complex";
import type { VotingRound } from "../plan/voting-round";
import type { Solution } from "../studies/solution";
import { percent } from "../support/wording";
import type { ChartOptions, Figure } from "./figure";
import { evaluationOf, numbered } from "./parts/choices";
import { emptyFigure, type Mark } from "./parts/layout";
import { BLUE, INK, ORANGE, translucent } from "./parts/palette";
import { figureOf, namesAxis } from "./parts/panels";
import { capitalised } from "./parts/text";
import { timelineOf } from "./parts/timeline";
import { countAxis } from "./parts/units";

export interface VotesOptions extends ChartOptions {
  /** A position in the solution's `rounds`, counted from 1. Default: the first that led to a purchase, or else the first. */
  round?: number;
}

/** One round of the paper's Algorithm 1: when each scenario would invest, the window that was counted, and the verdict. */
export function plotVotes(solution: Solution, { round, title }: VotesOptions = {}): Figure {
  const source = evaluationOf(solution).case;
  const { rounds = [] } = solution;
  if (rounds.length === 0)
    return emptyFigure(
      title ?? "Votes",
      "No vote was held. Only a dynamic plan with a branching investment has votes.",
    );
  const defaultRound = Math.max(
    0,
    rounds.findIndex(({ period }) => period !== null),
  );
  const {
    branch,
    investment,
    frontier,
    votes,
    window: [first, last],
    share,
    verdict,
    period,
  } = rounds[round === undefined ? defaultRound : numbered(round, rounds.length, "round") - 1];
  const count = source.complex.periods.length;
  const names = Array.from({ length: count + 1 }, (_, index) =>
    index === count ? "never" : (index + 1) % Math.ceil(count / 20) === 0 ? `${index + 1}` : "",
  );
  const tally = names.map(
    (_, index) => votes.filter((vote) => (vote.period ?? count + 1) === index + 1).length,
  );
  const bars = (name: string, color: string, isCounted: boolean): Mark => {
    const x = [...tally.keys()].filter((index) => tally[index] > 0 && index < last === isCounted);
    const y = x.map((index) => tally[index]);
    return {
      type: "bar",
      name,
      x,
      y,
      width: 0.8,
      text: y.map(String),
      textposition: "outside",
      marker: { color },
      hoverinfo: "y+name",
    };
  };
  const when = period === null ? "" : nameOfPeriods(source.complex, period);
  const outcomes: Record<VotingRound["verdict"], string> = {
    fork: `The plan forks in ${when}.`,
    all: `All invest in ${when}.`,
    none: "Nobody invests in this window.",
    later: "The frontier moves on, and the scenarios vote again.",
  };
  const { threshold, minScenarios } = solution.plan.settings.branching;
  const tall = { yref: "domain", y0: 0, y1: 1 };
  return figureOf(
    {
      title: title ?? `Votes on ${investment}${branch === "all" ? "" : `, after ${branch}`}`,
      note: `${percent(share)} of ${votes.length} votes count: those in the window or before it. A fork needs ${percent(threshold)} to ${percent(1 - threshold)}, and ${minScenarios} or more scenarios on each side. ${outcomes[verdict]}`,
      height: 260,
      layout: { barmode: "overlay" },
    },
    [
      {
        x: {
          ...namesAxis(names),
          title: `${capitalised(timelineOf(source).noun)} in which a scenario would buy`,
        },
        y: countAxis("Scenarios", 1.1 * Math.max(...tally)),
        traces: [bars("Counted", ORANGE, true), bars("Not counted", BLUE, false)],
        shapes: [
          {
            type: "rect",
            ...tall,
            x0: first - 1.5,
            x1: last - 0.5,
            fillcolor: translucent(ORANGE, 0.15),
            line: { width: 0 },
            layer: "below",
            name: "Window",
            showlegend: true,
          },
          {
            type: "line",
            ...tall,
            x0: frontier - 1.5,
            x1: frontier - 1.5,
            line: { color: INK, width: 2, dash: "dash" },
            name: "Frontier",
            showlegend: true,
          },
        ],
      },
    ],
  );
}
