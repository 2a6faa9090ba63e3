import type { Admission } from "../../case/hard-limits";
import { chainFrom, outletFor, overflowsTo } from "../../case/overflow";
import type { Complex } from "../../core/model/complex";

/** Beyond every place in a queue. */
export const BEYOND = 1e9;

/**
 * The clusters that a site with hard limits may be offered, best first. Places count from 1, since place 0 is for
 * processors' output. In each period a cluster has a row of numbers: 1 if its chain comes here, then its place plus 1
 * at each site `upstream` (past BEYOND if it does not pass there), then 1 or 0 for each of the `outlets`.
 */
export interface Queue {
  site: number;
  clusters: number[];
  upstream: number[];
  /** Where the overflow goes. */
  outlets: number[];
  /** Where its clusters begin among those of all queues, and its rows among a period's. */
  firstCluster: number;
  firstRow: number;
  rowLength: number;
}

export function queuesOf(complex: Complex, admission: Admission | undefined): Queue[] {
  const { links, sites } = complex;
  let [firstCluster, firstRow] = [0, 0];
  return [...sites.keys()].flatMap((site) => {
    if (!admission || sites[site].overflowTo.length === 0) return [];
    const clusters = admission.order[site];
    const upstream = [...sites.keys()].filter((other) => overflowsTo(complex, other, site));
    const getsOutput = links.some(
      ({ from, to }) => sites[from].kind === "processor" && (to === site || upstream.includes(to)),
    );
    const materials = [
      ...clusters.map((cluster) => admission.materials[cluster]),
      ...(getsOutput ? [undefined] : []),
    ];
    const outlets = [...new Set(materials.map((material) => outletFor(complex, site, material)))];
    const rowLength = 1 + upstream.length + outlets.length;
    const queue = { site, clusters, upstream, outlets, firstCluster, firstRow, rowLength };
    firstCluster += clusters.length;
    firstRow += clusters.length * rowLength;
    return [queue];
  });
}

/** The entries of a period's rows that sending a cluster to a site sets, as pairs of a position and a value. */
export function rowsOfRoute(
  complex: Complex,
  { materials, order }: Admission,
  queues: Queue[],
  cluster: number,
  destination: number,
): Float64Array {
  const chain = chainFrom(complex, destination, materials[cluster]);
  return Float64Array.from(
    queues.flatMap(({ site, clusters, upstream, outlets, firstRow, rowLength }) => {
      if (!clusters.includes(cluster)) return [];
      const row = [
        Number(chain.includes(site)),
        ...upstream.map((other) => (chain.includes(other) ? order[other].indexOf(cluster) + 2 : 2 * BEYOND)),
        ...outlets.map((outlet) => Number(outlet === outletFor(complex, site, materials[cluster]))),
      ];
      return row.flatMap((value, column) => [
        firstRow + clusters.indexOf(cluster) * rowLength + column,
        value,
      ]);
    }),
  );
}
