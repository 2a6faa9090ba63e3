import type { Case } from "../case/case";
import type { ChartOptions, Figure } from "./figure";
import { checkCase, chosen } from "./parts/choices";
import { emptyFigure } from "./parts/layout";
import { classColour } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { capitalised, formatNumber } from "./parts/text";
import { rounded } from "./parts/units";

export interface CurveOptions extends ChartOptions {
  /** Default: the first. */
  curve?: string;
  /** The unit of what the curve is read at, such as "%". */
  unit?: string;
}

/**
 * One of a case's curves, such as recovery against head grade, with a line for each mode that scales the attribute
 * that it gives. It is the counterpart of the paper's Figure 4.
 */
export function plotCurve(source: Case, { curve, unit, title }: CurveOptions = {}): Figure {
  checkCase(source);
  const curves = Object.entries(source.spec.curves);
  if (curves.length === 0) return emptyFigure(title ?? "Curve", "The case has no curves.");
  const [name, points] = chosen(curves, ([curveName]) => curveName, curve, "curve");
  const { modes, sites, targets } = source.complex;
  const [use] = sites.flatMap(({ attributes, slotNames }, site) =>
    attributes.flatMap(({ slot, formula }) =>
      formula.kind === "curve" && `${formula.points}` === `${points}`
        ? [
            {
              site,
              slot,
              output: slotNames[slot],
              input: formula.operand.kind === "slot" ? slotNames[formula.operand.slot] : undefined,
            },
          ]
        : [],
    ),
  );
  const signed = (factor: number): string => `${factor > 0 ? "+" : ""}${formatNumber(100 * factor)}%`;
  const scaled = modes.flatMap((mode) => {
    const effect = mode.attributeEffects.find(({ site, slot }) => site === use?.site && slot === use.slot);
    if (!effect) return [];
    const limits = mode.limitEffects.map(({ target, factor }) => {
      const { name: place, slotNames } = sites[targets[target].site];
      return `, and the limit on ${slotNames[targets[target].slot]} at ${place} by ${signed(factor)}`;
    });
    return [
      {
        name: mode.name,
        factor: effect.factor,
        note: `The mode "${mode.name}" changes ${use.output} by ${signed(effect.factor)}${limits.join("")}.`,
      },
    ];
  });
  const traces = [{ name: scaled.length > 0 ? "No mode" : undefined, factor: 0 }, ...scaled].map(
    (line, index) => ({
      name: line.name,
      x: points.map(([x]) => x),
      y: points.map(([, y]) => rounded(y * (1 + line.factor))),
      mode: index === 0 ? "lines+markers" : "lines",
      line: { color: classColour(index), width: 2, dash: index === 0 ? "solid" : "dash" },
    }),
  );
  return figureOf(
    {
      title: title ?? (use ? `${capitalised(use.output)} at ${sites[use.site].name}` : `The curve ${name}`),
      note: ["The curve is level beyond its ends.", ...scaled.map(({ note }) => note)].join(" "),
    },
    [
      {
        x: { title: `${use?.input ?? "Input"}${unit ? ` (${unit})` : ""}` },
        y: { title: use?.output ?? name },
        traces,
      },
    ],
  );
}
