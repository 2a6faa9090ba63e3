import { nameOfPeriods } from "../core/model/complex";
import { surfaceOf } from "../deposit/surface";
import { minedPushbacks } from "../plan/pushbacks";
import type { Figure } from "./figure";
import {
  type BranchOptions,
  branchTitle,
  chosenBranches,
  chosenMine,
  evaluationOf,
  mineTitle,
  type Result,
} from "./parts/choices";
import { emptyFigure } from "./parts/layout";
import { BLUE, PALE } from "./parts/palette";
import { figureOf, hover } from "./parts/panels";
import { extentOf, planView, pushbackClasses, windowAround } from "./parts/plan-view";
import { type SliceOptions, sliceFrame, sliceOf, slicePanel } from "./parts/slice";
import { formatNumber } from "./parts/text";
import { timelineOf } from "./parts/timeline";

export interface PushbackOptions extends Pick<BranchOptions, "title">, SliceOptions {}

/** The pit after each pushback, from above, as far as any branch mines it. With `view`, a section or a bench instead. */
export function plotPushbacks(result: Result, options: PushbackOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const source = evaluation.case;
  const mine = chosenMine(source, options.mine);
  const { model } = mine;
  const { title = mineTitle(source, mine, "The pushbacks") } = options;
  const { numbers, ofBlock } = minedPushbacks(source, evaluation.plan, mine, evaluation.periodsMined(mine));
  if (numbers.length === 0)
    return emptyFigure(title, 'The plan has no pushbacks here. A mine with "mineable" gets them.');
  const classes = pushbackClasses(numbers);
  if (options.view !== undefined || options.at !== undefined) {
    const slice = sliceOf(model, options, (block) => ofBlock[block] > 0);
    const kindOf = (block: number): number =>
      ofBlock[block] ? numbers.indexOf(ofBlock[block]) : numbers.length;
    return figureOf({ title, note: `${slice.place}.`, ...sliceFrame(slice, 1) }, [
      slicePanel(slice, [...classes, { name: "Not mined", colour: PALE }], kindOf),
    ]);
  }
  const window = windowAround(surfaceOf(model, (block) => ofBlock[block] > 0));
  const columns = numbers.length === 4 ? 2 : Math.min(numbers.length, numbers.length > 9 ? 4 : 3);
  const panels = numbers.map((number, index) => {
    const surface = surfaceOf(model, (block) => ofBlock[block] > 0 && ofBlock[block] <= number);
    const { highestMined } = surfaceOf(model, (block) => ofBlock[block] === number);
    const panel = planView(surface, window, classes, (column) => (highestMined[column] < 0 ? -1 : index));
    const x =
      index + columns < numbers.length ? { ...panel.x, title: undefined, showticklabels: false } : panel.x;
    const traces = panel.traces.map((trace) => ({ ...trace, name: undefined }));
    return { ...panel, x, traces, title: classes[index].name };
  });
  const [wide, long] = extentOf(model.grid, window).map(([low, high]) => high - low);
  return figureOf(
    {
      title,
      note: "The pit from above once each pushback and those before it are dug, with the ground that it lowers in colour. Lines are benches.",
      columns,
      height: Math.round(Math.max(60, Math.min(400, ((810 / columns - 20) * long) / wide))),
      rowGap: 32,
      sameY: true,
      left: 84,
    },
    panels,
  );
}

/** The benches that each pushback works in each period, for each branch: the steeper its line, the faster it sinks. */
export function plotBenches(
  result: Result,
  options: BranchOptions & Pick<SliceOptions, "mine"> = {},
): Figure {
  const evaluation = evaluationOf(result);
  const source = evaluation.case;
  const mine = chosenMine(source, options.mine);
  const { title = mineTitle(source, mine, "Benches at work") } = options;
  const rows = evaluation.benches().filter((row) => row.mine === mine.name);
  if (rows.length === 0) return emptyFigure(title, "Nothing is mined here.");
  const time = timelineOf(
    source,
    rows.reduce((last, { period }) => Math.max(last, period), 1),
  );
  const numbers = [...new Set(rows.flatMap(({ pushback }) => pushback ?? []))].sort((a, b) => a - b);
  const classes = [
    ...pushbackClasses(numbers),
    { name: numbers.length > 0 ? "In no pushback" : undefined, colour: BLUE },
  ];
  const most = rows.reduce((tonnes, row) => Math.max(tonnes, row.tonnes), 0) || 1;
  const panels = chosenBranches(evaluation, options.branch).map((branch) => ({
    title: branchTitle(evaluation, branch),
    x: time.axis,
    y: { title: "Elevation of the bench's floor (m)" },
    traces: classes.flatMap(({ name, colour }, kind) => {
      const benches = rows.filter(
        (row) => row.branch === branch.name && row.pushback === (numbers[kind] ?? null),
      );
      // Side by side within a period, or one pushback would hide another on the same bench.
      const across = numbers.length > 0 ? 0.2 + (0.6 * (kind + 0.5)) / numbers.length : 0.5;
      const trace = {
        name,
        x: benches.map(({ period }) => time.start(period) + across * (time.end(period) - time.start(period))),
        y: benches.map(({ bench }) => bench),
        mode: "markers",
        marker: {
          color: colour,
          opacity: 0.85,
          size: benches.map(({ tonnes }) => Math.round(3 + 13 * Math.sqrt(tonnes / most))),
        },
        ...hover(
          benches.map(
            ({ bench, period, tonnes }) =>
              `Bench ${bench}, ${nameOfPeriods(evaluation.case.complex, period)}: ${formatNumber(tonnes)} t`,
          ),
        ),
      };
      return benches.length > 0 ? [trace] : [];
    }),
  }));
  const note = `A dot is a bench that is worked in a ${time.noun}, and grows with its tonnes.`;
  const layout = { legend: { itemsizing: "constant" } };
  return figureOf({ title, note, layout, sameY: true, columns: Math.min(2, panels.length) }, panels);
}
