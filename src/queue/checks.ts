/**
 * Checks on tasks and results that arrive from Redis, once they are unpacked. A few fields are recognised by name
 * wherever they occur, so no schema is needed for each task. Any other fault makes the task fail on its thread.
 */

import type { Adjacency } from "../core/model/adjacency";
import { blankDecisions } from "../core/model/decisions";
import { OPERATORS } from "../core/model/formula";
import type { ProblemData } from "../engine/problem/problem";
import { LIMITS } from "../support/limits";
import { demand, isIndex } from "./packing";

type Fields = Record<string, unknown>;

export const isRecord = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);

function eachRecord(value: unknown, visit: (record: Fields) => void): void {
  if (isRecord(value)) visit(value);
  if (isRecord(value) || Array.isArray(value))
    for (const item of Object.values(value)) eachRecord(item, visit);
}

const lengthOf = (value: unknown): number | undefined =>
  Array.isArray(value) || ArrayBuffer.isView(value) ? (value as unknown[]).length : undefined;

function demandCount(list: unknown, name: string, most: number): void {
  const count = lengthOf(list);
  demand(count !== undefined, `it has no ${name}`);
  demand(count <= most, `it has ${count} ${name}, and the limit is ${most}`);
}

function checkArcs(arcs: Adjacency, count: number): void {
  demand(
    arcs?.start instanceof Int32Array &&
      arcs.blocks instanceof Int32Array &&
      arcs.start.length === count + 1 &&
      arcs.start.every((arc, block) => arc >= (arcs.start[block - 1] ?? 0) && arc <= arcs.blocks.length) &&
      arcs.blocks.every((block) => block >= 0 && block < count),
    "its arcs do not fit its blocks",
  );
}

/** All of a problem but its complex. This is the large part, which the points of a sweep share. */
export type CaseData = Omit<ProblemData, "complex">;

export function checkCaseData(value: unknown): CaseData {
  demand(isRecord(value), "it is not a case's data");
  const data = value as CaseData;
  demandCount(data.blocks, "blocks", LIMITS.blocks);
  // The model of mean grades may follow the realizations.
  demandCount(data.scenarios, "scenarios", LIMITS.realizations + 1);
  // A block's cluster is two bytes.
  demandCount(data.clusters, "clusters", 1 + 0xffff);
  const count = data.blocks.length;
  const fits = (values: unknown): boolean => ArrayBuffer.isView(values) && lengthOf(values) === count;
  for (const scenario of data.scenarios)
    demand(
      Array.isArray(scenario?.amounts) && [scenario.cluster, ...scenario.amounts].every(fits),
      "its scenarios do not fit its blocks",
    );
  for (const arcs of new Set([data.predecessors, data.slope])) checkArcs(arcs, count);
  demand(fits(data.neighbourhoods?.cellOf), "its cells do not fit its blocks");
  return data;
}

export function checkProblem(data: CaseData, value: unknown): ProblemData {
  demand(isRecord(value), "it has no mining complex");
  const problem = { ...data, complex: value } as unknown as ProblemData;
  const { periods, sites, links, modes, investments } = problem.complex;
  demandCount(periods, "periods", LIMITS.periods);
  // A destination is one byte.
  demandCount(sites, "sites", 1 + 0xff);
  demand([links, modes, investments].every(Array.isArray), "it has no mining complex");
  eachRecord(value, ({ kind, operator, slot }) => {
    if (kind === "operation")
      demand(typeof operator === "string" && Object.hasOwn(OPERATORS, operator), "a formula is malformed");
    if (kind === "slot") demand(isIndex(slot, Number.MAX_SAFE_INTEGER), "a formula is malformed");
  });
  return problem;
}

/** Checks a task's input or output against its problem. Decisions must have the types and lengths of blank ones. */
export function checkFit({ complex, blocks, clusters, scenarios }: ProblemData, value: unknown): void {
  demand(isRecord(value), "it has no fields");
  const blank = Object.entries(blankDecisions(complex, blocks.length, clusters.length, false));
  const checkDecisions = (decisions: unknown): void => {
    for (const [name, expected] of blank) {
      const received = isRecord(decisions) ? decisions[name] : undefined;
      demand(
        received?.constructor === expected?.constructor && lengthOf(received) === lengthOf(expected),
        `the "${name}" of its decisions does not fit the case`,
      );
    }
  };
  if ("destination" in value) checkDecisions(value);
  eachRecord(value, (record) => {
    if (record.decisions !== undefined) [record.decisions].flat().forEach(checkDecisions);
    if (record.scenarios !== undefined)
      demand(
        Array.isArray(record.scenarios) &&
          record.scenarios.every((index) => isIndex(index, scenarios.length)),
        "it names scenarios that the case lacks",
      );
  });
  for (const effort of [value.moves ?? 0, value.iterations ?? 0, value.effort ?? 0])
    demand(typeof effort === "number" && effort <= Number.MAX_SAFE_INTEGER, "its effort has no end");
}
