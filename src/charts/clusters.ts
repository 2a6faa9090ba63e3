import type { Case } from "../case/case";
import type { ChartOptions, Figure } from "./figure";
import { checkCase, chosen, chosenMine, mineTitle, numbered } from "./parts/choices";
import { emptyFigure } from "./parts/layout";
import { classColour, INK } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { counted, formatNumber } from "./parts/text";
import { withUnit } from "./parts/units";

export interface ClustersOptions extends ChartOptions {
  /** Default: the first. */
  mine?: string;
  /** Default: the one with the most clusters. */
  material?: string;
  /** Whose blocks to show, counted from 1. Default 1. */
  realization?: number;
}

/** Each cluster shows an even share of this many blocks, which keeps a static image small. */
const MOST_POINTS = 480;

/** One material's blocks on the first two attributes that they are clustered on, with the numbered centroids. */
export function plotClusters(source: Case, options: ClustersOptions = {}): Figure {
  checkCase(source);
  const { name: mine, orebody, firstBlock } = chosenMine(source, options.mine);
  const materials = source.clusters
    .filter((candidate) => candidate.mine === mine)
    .toSorted((a, b) => b.centroids.length - a.centroids.length);
  const group = chosen(materials, ({ material }) => material, options.material, "material");
  const { material, attributes, mean, deviation, centroids } = group;
  const { title = mineTitle(source, { name: mine }, `Clusters of ${material}`) } = options;
  if (attributes.length === 0) return emptyFigure(title, "The mine has nothing to cluster on.");
  const realization = numbered(
    options.realization ?? 1,
    source.training.length + source.heldOut.length,
    "realization",
  );
  const first = source.clusters
    .slice(0, source.clusters.indexOf(group))
    .reduce((count, earlier) => count + earlier.centroids.length, 0);
  const { features } = orebody.clusterInput(realization - 1);
  const { cluster } = source.scenario(realization);
  const members = centroids.map((_, index) =>
    [...features[0].keys()].filter((block) => cluster[firstBlock + block] === first + index),
  );
  const share = Math.ceil(MOST_POINTS / centroids.length);
  const samples = members.map((blocks) =>
    blocks.filter((_, rank) => rank % Math.ceil(blocks.length / share) === 0),
  );
  const isFlat = attributes.length === 1;
  const brief = (value: number): number => Number(value.toPrecision(5));

  const dots = samples.map((blocks, index) => ({
    name: "Blocks, by cluster",
    x: blocks.map((block) => brief(features[0][block])),
    y: blocks.map((block) => (isFlat ? first + index : brief(features[1][block]))),
    mode: "markers",
    marker: { color: classColour(first + index), size: 5 },
    hovertemplate: `Cluster ${first + index}: %{x}, %{y}<extra></extra>`,
  }));
  const along = (axis: number): number[] =>
    centroids.map((centroid) => brief(mean[axis] + deviation[axis] * centroid[axis]));
  const numbers = centroids.map((_, index) => first + index);
  const centres = {
    name: "Centroids",
    x: along(0),
    y: isFlat ? numbers : along(1),
    text: numbers.map(String),
    mode: "markers+text",
    textfont: { size: 9 },
    marker: { size: 15, color: "rgba(255,255,255,0.8)", line: { color: INK, width: 1 } },
  };
  const [x, y = { title: "Cluster", dtick: 1 }] = attributes.map((column) => {
    const grade = Object.entries(orebody.mine.grades).find(([, spec]) => spec.column === column);
    return { title: grade ? withUnit(grade[0], grade[1].unit) : column };
  });
  const [shown, total] = [samples.flat().length, members.flat().length];
  const sample =
    shown < total
      ? `${formatNumber(shown)} of its ${counted(total, "block")}, at most ${share} from each cluster`
      : counted(total, "block");
  const hidden =
    attributes.length > 2
      ? ` Clusters overlap here because they also depend on ${attributes.slice(2).join(", ")}.`
      : "";
  return figureOf(
    {
      title,
      note: `Realization ${realization}: ${sample}. The centroids are fitted to all training realizations.${hidden}`,
      height: 420,
    },
    [{ x, y, traces: [...dots, centres] }],
  );
}
