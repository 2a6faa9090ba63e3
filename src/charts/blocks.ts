import { type BlockRow, blockRows } from "../case/block-rows";
import type { Case, Mine } from "../case/case";
import { InputError } from "../core/errors";
import type { ChartOptions, Figure } from "./figure";
import { checkCase, chosen, chosenMine, mineTitle } from "./parts/choices";
import { byAmount, byName } from "./parts/colouring";
import { figureOf } from "./parts/panels";
import { type SliceOptions, sliceFrame, sliceOf, slicePanel } from "./parts/slice";
import { capitalised, formatNumber } from "./parts/text";
import type { TileClass } from "./parts/tiles";
import { withUnit } from "./parts/units";

export interface BlocksOptions extends ChartOptions, SliceOptions {
  /**
   * A grade's name, "material", "cluster" or "tonnes"; or a number or a name for every block, in the order of
   * `blockRows`. Default: the first grade.
   */
  colour?: string | ArrayLike<number> | readonly string[];
  /** What your own values are, with their unit. */
  label?: string;
  /** Counted from 1, or "mean" for the mean model. A list gives a panel for each, on one scale. Default 1. */
  realization?: number | "mean" | readonly (number | "mean")[];
}

/** What to colour by: for each panel, a value for each of the mine's blocks. `names` orders the classes, if it has any. */
interface Layers {
  label: string;
  panels: { title?: string; values: (number | string)[] }[];
  names?: string[];
}

const MOST_NAMES = 100;

function givenLayers(
  source: Case,
  { firstBlock, model }: Mine,
  given: ArrayLike<number | string>,
  label = "Value",
): Layers {
  if (given.length !== source.blockCount)
    throw new InputError(
      `There are ${given.length} values for ${source.blockCount} blocks. Give one for each row of blockRows.`,
      { field: "colour" },
    );
  const values = Array.from(given).slice(firstBlock, firstBlock + model.blockCount);
  if (values.every((value) => typeof value === "number")) return { label, panels: [{ values }] };
  const names = [...new Set(values.map(String))].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  if (names.length > MOST_NAMES)
    throw new InputError(
      `${names.length} names are too many to colour. Give numbers, or at most ${MOST_NAMES} names.`,
      { field: "colour" },
    );
  return { label, panels: [{ values }], names };
}

function caseLayers(
  source: Case,
  { firstBlock, model, orebody }: Mine,
  colour: string | undefined,
  realizations: (number | "mean")[],
): Layers {
  if (realizations.length === 0)
    throw new InputError("The list is empty. Name at least one.", { field: "realization" });
  const { grades, materials } = orebody.mine;
  const clusterNames = source.clusters
    .flatMap(({ material, centroids }) => centroids.map(() => material))
    .map((material, index) => `${index} (${material})`);
  const choices: { name: string; unit?: string; names?: string[]; read(row: BlockRow): number | string }[] = [
    ...Object.entries(grades).map(([name, { unit }]) => ({
      name,
      unit,
      read: (row: BlockRow) => row.grades[name],
    })),
    { name: "material", names: materials.map(({ name }) => name), read: (row) => row.material },
    { name: "cluster", names: clusterNames, read: (row) => clusterNames[row.cluster] },
    { name: "tonnes", unit: "t", read: (row) => row.tonnes },
  ];
  const { name, unit = "", names, read } = chosen(choices, (choice) => choice.name, colour, "colour");
  const panels = realizations.map((realization) => ({
    title: realization === "mean" ? "Mean model" : `Realization ${realization}`,
    values: blockRows(source, realization)
      .slice(firstBlock, firstBlock + model.blockCount)
      .map(read),
  }));
  return { label: withUnit(capitalised(name), unit), panels, names };
}

/** A vertical section or a bench plan of a deposit, coloured by grade, material, cluster or values of your own. */
export function plotBlocks(source: Case, options: BlocksOptions = {}): Figure {
  checkCase(source);
  const { colour, realization = 1 } = options;
  const mine = chosenMine(source, options.mine);
  const slice = sliceOf(mine.model, options);
  const { label, panels, names } =
    typeof colour === "object"
      ? givenLayers(source, mine, colour, options.label)
      : caseLayers(source, mine, colour, [realization].flat());
  const colouring: { classes: TileClass[]; kindOf(value: number | string): number } = names
    ? byName(label, names)
    : byAmount(
        label,
        panels.flatMap(({ values }) => slice.blocks.map((block) => Number(values[block]))),
      );
  const textOf = (value: number | string): string =>
    typeof value === "number" && !names ? formatNumber(value, 3) : `${value}`;
  const drawn = panels.map(({ title, values }) =>
    slicePanel(
      slice,
      colouring.classes,
      (block) => colouring.kindOf(names ? String(values[block]) : values[block]),
      title,
      (block) => `${label}: ${textOf(values[block])}`,
    ),
  );
  return figureOf(
    {
      title: options.title ?? mineTitle(source, mine, label),
      note: `${slice.place}.`,
      legendTitle: label,
      ...sliceFrame(slice, panels.length),
    },
    drawn,
  );
}
