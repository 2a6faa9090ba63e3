import { join } from "node:path";
import type { Case } from "../case/case";
import { InputError } from "../core/errors";
import { listFiles } from "../io/block-model/files";
import { formatCsv, type Sheet, sheetOf } from "../io/csv";
import { formatJson } from "../io/json";
import { checkSurfaceFolder, writeSurfaces } from "../io/surfaces";
import { prepareFolder, writeAtomically } from "../io/write";
import { Evaluation } from "../plan/evaluation";
import type { Comparison } from "../studies/comparison";
import { earlierPlanOf, isReplan } from "../studies/replan/replan";
import type { Solution } from "../studies/solution";
import { isStudy, type Study } from "../studies/study/study";
import type { SweepPoint } from "../studies/sweep";
import { movedSheet } from "./changes";
import { reportHtml } from "./html/report";
import type { Judged } from "./judged";
import {
  frontierCsv,
  groundBlocksCsv,
  groundsCsv,
  isRiskStudy,
  type RiskStudy,
  riskStudyHtml,
} from "./risk-studies";
import { resultsWorkbook, sheetsOf } from "./sheets";
import { allPoints, studyCsv, studyHtml } from "./study";
import { verdictOf } from "./workings";

type Result = Solution | Comparison | SweepPoint[] | Evaluation | RiskStudy | Study;
/** Contents by file name, each made just before it is written. Plans come first, since the rest can be remade from them. */
type Files = Record<string, () => string | Iterable<string> | Promise<Buffer>>;

const TABLES =
  "(schedule|benches|destinations|cash-flow|feed|pushbacks|classes|stockpiles|cut-offs|cut-off-rules|ledger|ledger-held-out)\\.csv|results\\.xlsx";
const SOLUTION = "plan(-conventional)?\\.json|report\\.html";
const anyOf = (...patterns: string[]): RegExp => new RegExp(`^(${patterns.join("|")})$`, "i");

/** The names that each kind of result may write, for checking a folder before the result exists. */
export const RESULT_NAMES = {
  evaluation: anyOf(TABLES),
  given: anyOf(TABLES, "plan-given\\.json"),
  solution: anyOf(TABLES, SOLUTION),
  improved: anyOf(TABLES, SOLUTION, "plan-given\\.json|moved-blocks\\.csv"),
  replan: anyOf(TABLES, SOLUTION, "(case|plan-carry-on)\\.json|(moved-blocks|changes)\\.csv"),
  study: /^(plan-point-\d+\.json|study\.(csv|html))$/i,
  midTerm: anyOf(TABLES, "(plan|mid-term-case)\\.json|report\\.html"),
  comparison: /^(plan-[a-z-]+\.json|report\.html|results\.xlsx)$/i,
  sweep: /^(plan-(threshold|window|cost)-.+\.json|sweep\.csv)$/i,
  frontier: /^(plan-weight-.+\.json|frontier\.(csv|html))$/i,
  whereToDrill: /^where-to-drill(\.csv|-blocks\.csv|\.html)$/i,
};

const workbookFile = (judged: Judged & { warnings?: string[] }): Files => ({
  "results.xlsx": () => resultsWorkbook(judged, [...verdictOf(judged.training), ...(judged.warnings ?? [])]),
});

const asCsv = ({ columns, rows }: Sheet): Iterable<string> => formatCsv(columns, rows);

function tablesOf(judged: Judged): Files {
  const tables = Object.entries(sheetsOf(judged)).map(([name, make]) => [`${name}.csv`, () => asCsv(make())]);
  return { ...Object.fromEntries(tables), ...workbookFile(judged) };
}

const planFiles = (named: [string, Pick<Solution, "plan">][]): Files =>
  Object.fromEntries(named.map(([name, { plan }]) => [`plan-${name}.json`, () => formatJson(plan)]));

function sweepCsv(points: SweepPoint[]): Iterable<string> {
  const rows = points.map(({ solution: { forks, objective, npv, heldOut, byRule }, ...point }) => ({
    ...point,
    forks: forks.length,
    objective,
    meanNpv: npv.mean,
    heldOutObjective: heldOut?.objective,
    heldOutMeanNpv: heldOut?.npv.mean,
    objectiveByRule: byRule?.objective ?? objective,
    meanNpvByRule: (byRule?.npv ?? npv).mean,
  }));
  return formatCsv(Object.keys(rows[0]), rows);
}

function contentsOf(result: Result): { source: Case; names: RegExp; files: Files; surfaces?: Evaluation } {
  if (result instanceof Evaluation)
    return {
      source: result.case,
      names: RESULT_NAMES.evaluation,
      files: tablesOf({ training: result, heldOut: null }),
      surfaces: result,
    };
  if (Array.isArray(result))
    return {
      source: result[0].solution.training.case,
      names: RESULT_NAMES.sweep,
      files: {
        ...planFiles(result.map(({ parameter, value, solution }) => [`${parameter}-${value}`, solution])),
        "sweep.csv": () => sweepCsv(result),
      },
    };
  if (isStudy(result))
    return {
      source: result.case,
      names: RESULT_NAMES.study,
      files: {
        ...planFiles(
          result.isPlannedAgain ? allPoints(result).map((point, index) => [`point-${index + 1}`, point]) : [],
        ),
        "study.csv": () => studyCsv(result),
        "study.html": () => studyHtml(result),
      },
    };
  if ("points" in result)
    return {
      source: result.case,
      names: RESULT_NAMES.frontier,
      files: {
        ...planFiles(result.points.map((point) => [`weight-${point.weight}`, point])),
        "frontier.csv": () => frontierCsv(result),
        "frontier.html": () => riskStudyHtml(result),
      },
    };
  if ("grounds" in result)
    return {
      source: result.case,
      names: RESULT_NAMES.whereToDrill,
      files: {
        "where-to-drill.csv": () => groundsCsv(result),
        "where-to-drill-blocks.csv": () => groundBlocksCsv(result),
        "where-to-drill.html": () => riskStudyHtml(result),
      },
    };
  const baseline = planFiles(result.conventional ? [["conventional", result.conventional]] : []);
  const report: Files = { "report.html": () => reportHtml(result) };
  if ("steps" in result)
    return {
      source: result.dynamic.training.case,
      names: RESULT_NAMES.comparison,
      files: {
        ...planFiles(
          [...result.steps, result.adaptive, result.twoStageCharged].map((step) => [step.name, step]),
        ),
        ...baseline,
        ...workbookFile(result.adaptive),
        ...report,
      },
    };
  const source = result.training.case;
  const isMidTerm = result.name === "mid-term";
  const earlier = earlierPlanOf(result);
  return {
    source,
    names:
      RESULT_NAMES[isMidTerm ? "midTerm" : isReplan(result) ? "replan" : earlier ? "improved" : "solution"],
    files: {
      "plan.json": () => formatJson(result.plan),
      ...baseline,
      // A mid-term plan has finer periods than the case that it came from, and cannot be evaluated without them.
      ...(isMidTerm && { "mid-term-case.json": () => formatJson(source.spec) }),
      ...(isReplan(result) && {
        "case.json": () => formatJson(source.spec),
        "changes.csv": () => asCsv(sheetOf(result.changes)),
      }),
      ...(earlier && {
        ...planFiles([[earlier.name, earlier]]),
        "moved-blocks.csv": () => asCsv(movedSheet(result, earlier)),
      }),
      ...tablesOf(result),
      ...report,
    },
    surfaces: result.training,
  };
}

/** The files that a case reads: block models, surfaces and schedules. */
export async function blockModelFiles({ spec }: Case): Promise<string[]> {
  const names = spec.mines.flatMap(({ deposit, minedOut, scheduleColumn }) =>
    [deposit, minedOut, scheduleColumn]
      .flat()
      .flatMap((part) => Object(part).file ?? Object(part).surface ?? []),
  );
  // A file that has gone since the case was loaded needs no protecting.
  return (await Promise.all(names.map((name) => listFiles([name]).catch(() => [])))).flat();
}

/** Checks that a result's files can be written in a folder, and returns the earlier ones that they would replace. */
export async function prepareResults(folder: string, names: RegExp, inputs: string[]): Promise<string[]> {
  const earlier = await prepareFolder(folder, names, inputs);
  // A result that writes the tables also writes the surfaces.
  if (names.test("schedule.csv")) await checkSurfaceFolder(folder, inputs);
  return earlier;
}

async function writeFiles(files: Files, folder: string, surfaces?: Evaluation): Promise<string[]> {
  for (const [name, content] of Object.entries(files))
    await writeAtomically(join(folder, name), await content());
  const written = Object.keys(files).map((name) => join(folder, name));
  return surfaces ? [...written, ...(await writeSurfaces(surfaces, folder))] : written;
}

/** The tables and surfaces of a plan that was judged but not searched for. A schedule that `isGiven` gets a plan file too. */
export const writeTables = (judged: Judged, folder: string, isGiven: boolean): Promise<string[]> =>
  writeFiles(
    { ...planFiles(isGiven ? [["given", judged.training]] : []), ...tablesOf(judged) },
    folder,
    judged.training,
  );

/**
 * Writes what the command line's `--out` writes, each file atomically, and returns their paths.
 *
 * - A solution: plan.json, the tables, ledger-held-out.csv, the surfaces and report.html.
 * - A re-plan: the same, with case.json, plan-carry-on.json, changes.csv and moved-blocks.csv.
 * - A study: study.csv, study.html, and plan-point-N.json for each point that was planned.
 * - A comparison: report.html, the adaptive plan's results.xlsx, and plan-STEP.json for each step and for that plan.
 * - A sweep: sweep.csv, and plan-PARAMETER-VALUE.json for each point.
 * - A frontier: frontier.csv, frontier.html, and plan-weight-WEIGHT.json for each point.
 * - A guide to drilling: where-to-drill.csv, where-to-drill-blocks.csv and where-to-drill.html.
 * - An evaluation: the tables and the surfaces.
 *
 * A conventional plan is written as plan-conventional.json.
 * The tables are CSV files, which docs/command-line.md lists, and results.xlsx, which holds them all. The surfaces are
 * DXF files in surfaces/.
 */
export async function writeResults(result: Result, folder: string): Promise<string[]> {
  const parts = Object(Array.isArray(result) ? result[0]?.solution : result);
  if (!(parts.plan || parts.steps || isRiskStudy(parts)) || typeof folder !== "string")
    throw new InputError(
      "Give the result of solve, replan, compare, study, sweep, frontier, whereToDrill or evaluate, and then a folder.",
    );
  const { source, names, files, surfaces } = contentsOf(result);
  await prepareResults(folder, names, await blockModelFiles(source));
  return writeFiles(files, folder, surfaces);
}
