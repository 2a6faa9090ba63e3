import { type BlockLayout, CellIndex } from "../deposit/block-model";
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
import { byPeriod, periodsMined } from "./parts/colouring";
import { emptyFigure, layoutOf } from "./parts/layout";
import { figureOf } from "./parts/panels";
import { AXIS_NAMES, middleLayer, pointAt, sliceFrame, sliceOf, slicePanel } from "./parts/slice";

export interface PitOptions extends BranchOptions {
  /** Default: the first. */
  mine?: string;
  /** Whether to leave out the south-east quarter, to show the inside. Default true. */
  cutaway?: boolean;
}

/** For each of a cube's faces: the step to the neighbour behind it, and its corners in half blocks from the centre. */
const FACES = [0, 1, 2].flatMap((axis) =>
  [-1, 1].map((side) => {
    const turned = (values: number[]): number[] => values.map((_, index) => values[(index + 3 - axis) % 3]);
    return {
      step: turned([side, 0, 0]),
      corners: [
        [-1, -side],
        [1, -side],
        [1, side],
        [-1, side],
      ].map((corner) => turned([side, ...corner])),
    };
  }),
);

/** The triangles of those faces of some blocks that no shown block hides. */
function meshOf(
  model: BlockLayout,
  cells: CellIndex,
  blocks: number[],
  isShown: (block: number) => boolean,
): Record<"x" | "y" | "z" | "i" | "j" | "k", number[]> {
  const [x, y, z, i, j, k]: number[][] = [[], [], [], [], [], []];
  const vertices = new Map<string, number>();
  const vertexAt = (place: number[]): number => {
    const known = vertices.get(`${place}`);
    if (known !== undefined) return known;
    const point = pointAt(model, place);
    for (const [axis, list] of [x, y, z].entries()) list.push(point[axis]);
    vertices.set(`${place}`, vertices.size);
    return vertices.size - 1;
  };
  for (const block of blocks) {
    const cell = [model.ix[block], model.iy[block], model.iz[block]];
    for (const { step, corners } of FACES) {
      const neighbour = cells.blockAt(cell[0] + step[0], cell[1] + step[1], cell[2] + step[2]);
      if (neighbour >= 0 && isShown(neighbour)) continue;
      const [a, b, c, d] = corners.map((corner) =>
        vertexAt(corner.map((half, axis) => cell[axis] + half / 2)),
      );
      i.push(a, a);
      j.push(b, c);
      k.push(c, d);
    }
  }
  return { x, y, z, i, j, k };
}

/** The rock that one branch mines (by default the first), in 3D, coloured by period. Its `standIn` is a plan and a section. */
export function plotPit(result: Result, options: PitOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const source = evaluation.case;
  const mine = chosenMine(source, options.mine);
  const { model } = mine;
  const { cutaway = true, title = mineTitle(source, mine, "The pit") } = options;
  const [branch] = chosenBranches(evaluation, options.branch);
  const periods = periodsMined(evaluation, branch.name, mine);
  const isMined = (block: number): boolean => periods[block] < source.complex.periods.length;
  const all = [...model.ix.keys()];
  if (!all.some(isMined)) return emptyFigure(title, "Nothing is mined here.");

  const { classes, kindOf, legendTitle } = byPeriod(evaluation);
  const [middleX, middleY] = [0, 1].map((axis) => middleLayer(model, axis, isMined));
  const isShown = (block: number): boolean =>
    isMined(block) && !(cutaway && model.ix[block] > middleX && model.iy[block] < middleY);
  const [cells, shown] = [new CellIndex(model), all.filter(isShown)];
  const data = classes
    .map(({ name, colour }, kind) => ({
      type: "mesh3d",
      name,
      ...meshOf(
        model,
        cells,
        shown.filter((block) => kindOf(periods[block]) === kind),
        isShown,
      ),
      color: colour,
      flatshading: true,
      lighting: { ambient: 0.75, diffuse: 0.45, specular: 0 },
      showlegend: true,
      hoverinfo: "name",
    }))
    .filter(({ x }) => x.length > 0);
  const which = evaluation.branches.length > 1 ? `Branch: ${branchTitle(evaluation, branch)}. ` : "";
  const [xaxis, yaxis, zaxis] = AXIS_NAMES.map((name) => ({
    title: { text: `${name} (m)` },
    nticks: 5,
    exponentformat: "none",
  }));
  const layout = {
    ...layoutOf(
      {
        title,
        note: `${which}The rock that is mined${cutaway ? `, with ${model.grid.rotation ? "a" : "the south-east"} quarter cut away` : ""}. Drag to turn it.`,
      },
      480,
      { left: 12 },
    ),
    legend: { title: { text: legendTitle }, itemclick: false, itemdoubleclick: false },
    scene: {
      xaxis,
      yaxis,
      zaxis,
      aspectmode: "data",
      camera: { eye: { x: 1.5, y: -1.7, z: 0.9 }, center: { x: 0, y: 0, z: -0.2 } },
    },
  };

  const tops = new Map(all.map((block) => [model.ix[block] + model.grid.size[0] * model.iy[block], block]));
  const surface = {
    model,
    blocks: [...tops].sort(([a], [b]) => a - b).map(([, block]) => block),
    across: 0,
    up: 1,
    place: "Seen from above",
  };
  const panels = [surface, sliceOf(model, {}, isMined)].map((slice) =>
    slicePanel(slice, classes, (block) => kindOf(periods[block]), slice.place),
  );
  const standIn = figureOf(
    {
      title,
      note: `${which}Run the notebook to turn it in 3D.`,
      legendTitle,
      ...sliceFrame(surface, 2),
      columns: 2,
      sameY: false,
    },
    panels,
  );
  return { data, layout, standIn };
}
