import { mean } from "../core/math/lists";
import { nodesOf } from "../core/model/tree";
import type { PlanNode } from "../core/plan/plan";
import { nameOfStretch } from "../plan/branch-rows";
import { type Path, pathsOf } from "../plan/tree";
import { formatMoney, percent } from "../support/wording";
import type { ChartOptions, Figure } from "./figure";
import { evaluationOf, heldOutOf, isHeldOut, numbered, type Result } from "./parts/choices";
import { HIDDEN, type Mark } from "./parts/layout";
import { BLUE, GREY, INK, ORANGE } from "./parts/palette";
import { figureOf, hover } from "./parts/panels";
import { linesOf, plain } from "./parts/text";
import { timelineOf } from "./parts/timeline";

export interface TreeOptions extends ChartOptions {
  /** Show only this many periods from the start: the tree as it stood when the frontier had come so far. */
  periods?: number;
}

const COLOURS = { common: GREY, invests: ORANGE, declines: BLUE };
/** The longest line of a branch's label, which must fit the right margin. */
const LETTERS = 42;

/** What became of some futures: the position of the branch that each took, and its NPV. */
interface Sample {
  name: string;
  outcomes: { leaf: number; npv: number }[];
}

/** Where there is an outlook, the realizations are too few to say how likely a branch is. Votes are shown all the same. */
function samplesOf(result: Result, paths: Path[]): Sample[] {
  const evaluation = evaluationOf(result);
  if (evaluation.outlook && !evaluation.byRule)
    return [{ name: "Outlook", outcomes: evaluation.judged.outcomes }];
  return [evaluation, heldOutOf(result) ?? []].flat().map((sample) => ({
    name: isHeldOut(sample) ? "Held out" : "Training",
    outcomes: sample.realizations.map(({ branch, npv }) => ({
      leaf: paths.findIndex(({ name }) => name === branch),
      npv,
    })),
  }));
}

/** A plan's tree over time, with the probability and mean NPV of each branch. It is the counterpart of the paper's Figure 1. */
export function plotTree(result: Result, { periods, title = "The plan tree" }: TreeOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const { case: source, plan } = evaluation;
  const { complex } = source;
  // A fork may come after the last work, and must still be drawn.
  const lastShown = Math.max(evaluation.life, ...nodesOf(plan.root).map(({ fork }) => fork?.period ?? 0));
  const count = numbered(periods ?? lastShown, complex.periods.length, "periods");
  const [time, paths] = [timelineOf(source, Math.max(count, lastShown)), pathsOf(complex, plan)];
  const [traces, annotations]: Mark[][] = [[], []];
  const hasOptions = nodesOf(plan.root).some(({ fork }) => fork?.option);
  let [leaves, tallest] = [0, 0];

  const samples = samplesOf(result, paths);
  const npvsAt = (node: PlanNode, { outcomes }: Sample): number[] =>
    outcomes.filter(({ leaf }) => paths[leaf].nodes.includes(node)).map(({ npv }) => npv);
  const summary = (node: PlanNode, sample: Sample): string => {
    const npvs = npvsAt(node, sample);
    const worth = npvs.length > 0 ? `, mean NPV ${formatMoney(mean(npvs), source.spec.currency)}` : "";
    return plain(`${sample.name}: ${percent(npvs.length / sample.outcomes.length)}${worth}`);
  };

  /** Draws a node from `from` on, and returns its row. Forks in one period are drawn a little apart. */
  const draw = (node: PlanNode, from: number, style: keyof typeof COLOURS): number => {
    const fork = node.fork && node.fork.period <= count ? node.fork : undefined;
    const least = style === "common" ? 0 : (time.end(complex.periods.length) - time.start(1)) / 60;
    const closes = nodesOf(plan.root).some(
      (parent) => parent.fork?.option === "close" && parent.children[0] === node,
    );
    const to = fork ? Math.max(time.start(fork.period), from + least) : time.end(count);
    const lineOf = (drawnNode: PlanNode, key: keyof typeof COLOURS, x: number[], y: number[]): Mark => ({
      x,
      y,
      mode: "lines",
      line: {
        color: COLOURS[key],
        width: 2 + (8 * npvsAt(drawnNode, samples[0]).length) / samples[0].outcomes.length,
      },
      hoverinfo: "skip",
    });
    let row = leaves;
    if (fork) {
      const sides = ["invests", "declines"] as const;
      const rows = node.children.map((child, side) => draw(child, to, sides[side]));
      row = mean(rows);
      traces.push(
        ...node.children.map((child, side) => lineOf(child, sides[side], [to, to], [row, rows[side]])),
      );
      traces.push({
        zorder: 1,
        x: [to],
        y: [row],
        mode: "markers",
        marker: { symbol: "diamond", size: 15, color: INK },
        ...hover([fork.rule.sentence]),
      });
    } else {
      leaves++;
      const lines = samples.map((sample) => summary(node, sample));
      const heading = linesOf(
        node === plan.root ? "One plan for all" : nameOfStretch(source, plan, node),
        LETTERS,
      ).map((line) => `<b>${plain(line)}</b>`);
      tallest = Math.max(tallest, heading.length + lines.length);
      annotations.push({
        xref: "domain",
        x: 1,
        y: row,
        xanchor: "left",
        xshift: 8,
        align: "left",
        text: [...heading, ...lines].join("<br>"),
      });
    }
    const line = lineOf(node, style, [from, to], [row, row]);
    traces.push(closes ? { ...line, line: { color: COLOURS[style], width: 1, dash: "dot" } } : line);
    return row;
  };
  draw(plan.root, time.start(1), "common");
  return figureOf(
    {
      title,
      note: `At each diamond the orange line ${hasOptions ? "takes the option. Dotted lines have closed" : "invests"}. Thicker lines are likelier. ${evaluation.byRule ? "Training realizations follow their votes, which have seen the future, and held-out ones follow" : "Every realization follows"} each fork's rule. The branches hold different realizations, so the gap between their NPVs is not what the ${hasOptions ? "option" : "investment"} earns.`,
      left: 30,
      right: 300,
      height: leaves * (16 * tallest + 36),
    },
    [{ x: time.axis, y: { ...HIDDEN, range: [leaves - 0.5, -0.5] }, traces, annotations }],
  );
}
