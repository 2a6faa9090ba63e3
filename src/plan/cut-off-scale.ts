/** The one measure of a material on which its cut-offs are stated, and where on it each cluster begins. */

import type { Case, Mine } from "../case/case";
import { destinationsOf } from "../case/clusters";
import { metalPerTonne } from "../case/orebody";
import { addTo, bestOf, dot, mean } from "../core/math/lists";
import { TONNES } from "../core/model/complex";
import type { MaterialClusters } from "../core/plan/plan";
import { edgesOf } from "../deposit/bands";
import { rockByCluster, tryAt } from "../mine/overflow/trials";

export interface CutOffScale {
  mine: Mine;
  material: string;
  name: string;
  unit: string;
  /** Whether each cluster is one range of the measure. Clusters on several grades overlap on it. */
  isExact: boolean;
  /** The material's clusters from the poorest up: each one's position among all, and the value at which it begins. */
  bands: { cluster: number; from: number }[];
  /** By primary attribute: its part in the measure times tonnes. Undefined for a formula, which only the blocks can tell. */
  weights?: number[];
}

type Measure = Omit<CutOffScale, "mine" | "material">;

/** The step of a finite difference, as a share of the amount. */
const STEP = 1e-3;

/** The grade that an attribute of clustering stands for, if it is one. */
function gradeNamedBy({ orebody }: Mine, attribute: string): string | undefined {
  const isIt = (name: string): boolean => name.toLowerCase() === attribute.trim().toLowerCase();
  const grades = Object.entries(orebody.mine.grades);
  return (grades.find(([, { column }]) => isIt(column)) ?? grades.find(([name]) => isIt(name)))?.[0];
}

function onOneAttribute(source: Case, mine: Mine, group: MaterialClusters, first: number): Measure {
  const { grades, cutOffUnit } = mine.orebody.mine;
  const grade = gradeNamedBy(mine, group.attributes[0]);
  const least = (): number => mine.orebody.clusterInput(0).features[0].reduce((a, b) => Math.min(a, b));
  const edges = edgesOf(group);
  return {
    name: grade ?? group.attributes[0],
    unit: cutOffUnit ?? (grade ? grades[grade].unit : ""),
    isExact: true,
    bands: [Math.min(edges[0], grade ? 0 : least()), ...edges].map((from, band) => ({
      cluster: first + band,
      from,
    })),
    weights:
      grade === undefined
        ? undefined
        : source.complex.primaries.map((name) => (name === grade ? 1 / metalPerTonne(grades[grade]) : 0)),
  };
}

/** The grade of the main metal that would earn as much as all of them, at the mean prices, where the material earns most. */
function onEquivalentGrade(
  source: Case,
  mine: Mine,
  group: MaterialClusters,
  first: number,
  all: Float64Array[],
): Measure | undefined {
  const { complex, training } = source;
  const { grades } = mine.orebody.mine;
  const own = group.centroids.map((_, index) => first + index).filter((cluster) => all[cluster][TONNES] > 0);
  if (own.length < 2) return undefined;
  const rock = own.reduce<Float64Array>(
    (total, cluster) => addTo(total, all[cluster]),
    new Float64Array(complex.primaries.length),
  );
  const paths = training.flatMap((realization) => source.scenario(realization).prices);
  const prices = complex.priceNames.map((_, price) => mean(paths.map((row) => row[price])));
  const best = bestOf(
    destinationsOf(complex, group.material),
    (site) => tryAt(complex, site, rock, prices).revenue,
  );
  const cashOf = (amounts: Float64Array): number => tryAt(complex, best, amounts, prices).cash;
  const worth = complex.primaries.map((name, primary) =>
    Object.hasOwn(grades, name)
      ? (cashOf(rock.with(primary, (1 + STEP) * rock[primary])) - cashOf(rock)) / rock[primary] || 0
      : 0,
  );
  const main = bestOf([...worth.keys()], (primary) => worth[primary] * rock[primary]);
  if (!(worth[main] > 0)) return undefined;
  const name = complex.primaries[main];
  const weights = worth.map((own) => own / worth[main] / metalPerTonne(grades[name]));
  const { factors = [1] } = complex.sites[source.mines.indexOf(mine)].dilution ?? {};
  const values = own
    .map((cluster) => ({
      cluster,
      value: ((dot(weights, all[cluster]) / all[cluster][TONNES]) * factors[TONNES]) / (factors[main] ?? 1),
    }))
    .sort((a, b) => a.value - b.value);
  return {
    name: worth.filter(Boolean).length > 1 ? `${name} equivalent` : name,
    unit: grades[name].unit,
    isExact: false,
    bands: values.map(({ cluster, value }, rank) => ({
      cluster,
      from: rank > 0 ? (value + values[rank - 1].value) / 2 : Math.min(0, value),
    })),
    weights,
  };
}

const known = new WeakMap<Case, Map<MaterialClusters[], CutOffScale[]>>();

/** For each material that has more than one cluster, and something in it that earns. */
export function cutOffScalesOf(source: Case, clusters: MaterialClusters[]): CutOffScale[] {
  const cached = known.get(source)?.get(clusters);
  if (cached) return cached;
  const rock = rockByCluster(source, clusters);
  let next = 0;
  const scales = clusters.flatMap((group) => {
    const [first, { material, attributes, centroids }] = [next, group];
    next += centroids.length;
    const [mine] = source.mines.filter(({ name }) => name === group.mine);
    const { cutOffOn, grades } = mine.orebody.mine;
    if (centroids.length < 2) return [];
    const isOneGrade =
      attributes.length === 1 && Object.keys(grades).length === 1 && gradeNamedBy(mine, attributes[0]);
    const measure =
      cutOffOn !== undefined || isOneGrade
        ? onOneAttribute(source, mine, group, first)
        : onEquivalentGrade(source, mine, group, first, rock);
    return measure ? { mine, material, ...measure } : [];
  });
  known.set(source, (known.get(source) ?? new Map()).set(clusters, scales));
  return scales;
}
