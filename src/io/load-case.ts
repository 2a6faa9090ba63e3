import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { withoutAir } from "../case/air";
import { Case } from "../case/case";
import { check } from "../case/check";
import { withoutMinedOut } from "../case/mined-out";
import { type CaseInput, type CaseSpec, caseSchema } from "../case/schema";
import { InputError } from "../core/errors";
import type { BlockModel } from "../deposit/block-model";
import { inlineBlockModel } from "../deposit/inline";
import { simulatePorphyry } from "../deposit/porphyry";
import { reviewCase } from "../engine/problem/review";
import { BUNDLED_CASES } from "./bundled-cases";
import { checkFormat } from "./format-version";
import { readJson } from "./json";
import { locate } from "./paths";

/** Variants of a case usually share its deposit, and simulating one takes seconds. */
let lastSimulated: { settings: string; model: BlockModel } | undefined;

/** Adds the file and the field to an input error that names no file. */
function withPlace(error: unknown, file: string | undefined, field?: string): unknown {
  if (!(error instanceof InputError) || error.file) return error;
  return new InputError(error.problem, { file, line: error.line, field: error.field ?? field });
}

function checkCase(data: unknown, file?: string): CaseSpec {
  checkFormat(data, "case", file);
  return check(caseSchema, data, file);
}

async function loadDeposit(
  spec: CaseSpec,
  index: number,
  folder: string,
): Promise<BlockModel & { warnings?: string[] }> {
  const { deposit } = spec.mines[index];
  if ("blocks" in deposit) {
    const [model, warnings] = [inlineBlockModel(deposit), [] as string[]];
    if (spec.mines[index].missing !== "air") return model;
    return { ...withoutAir(model, spec.mines[index], (warning) => warnings.push(warning)), warnings };
  }
  if ("porphyry" in deposit) {
    const training = spec.realizations?.training;
    const settings = JSON.stringify(deposit.porphyry);
    if (lastSimulated?.settings !== settings)
      lastSimulated = { settings, model: simulatePorphyry(deposit.porphyry, training) };
    return lastSimulated.model;
  }
  // Full paths keep a copy of `spec` loadable from any folder.
  const { file } = deposit;
  deposit.file = typeof file === "string" ? locate(folder, file) : file.map((name) => locate(folder, name));
  return (await import("./mine-file.js")).readMineFile(spec, index, deposit);
}

/** A mine's block model as it stands today: with any schedule that is kept apart from it, and less what is mined out. */
async function asItStands(
  spec: CaseSpec,
  index: number,
  whole: BlockModel,
  folder: string,
  warnings: string[],
): Promise<BlockModel> {
  const { scheduleColumn } = spec.mines[index];
  const warnOf =
    (file: string) =>
    (warning: string): void =>
      void warnings.push(`${basename(file)}: ${warning}`);
  let model = whole;
  if (typeof scheduleColumn === "object") {
    scheduleColumn.file = locate(folder, scheduleColumn.file);
    const { withScheduleFile } = await import("./schedule-file.js");
    model = await withScheduleFile(spec, index, model, scheduleColumn, warnOf(scheduleColumn.file));
  }
  const rest = await withoutMinedOut(spec, index, model, async (dug) => {
    dug.surface = locate(folder, dug.surface);
    return (await import("./survey.js")).readSurvey(dug.surface, dug.lengthUnit, model, warnOf(dug.surface));
  });
  warnings.push(...rest.warnings);
  return rest.model;
}

async function build(spec: CaseSpec, file: string | undefined): Promise<Case> {
  const folder = file === undefined ? "." : dirname(file);
  const [models, warnings]: [BlockModel[], string[]] = [[], []];
  for (const [index, mine] of spec.mines.entries()) {
    const model = await loadDeposit(spec, index, folder).catch((error) =>
      Promise.reject(withPlace(error, file, `mines[${index}].deposit`)),
    );
    const own = [...(model.warnings ?? [])];
    models.push(await asItStands(spec, index, model, folder, own));
    warnings.push(...own.map((warning) => `${mine.name}: ${warning}`));
  }
  const source = new Case(spec, models);
  source.load = (other) => build(other, undefined);
  const reviewWarnings = reviewCase(source);
  source.warnings.push(
    ...warnings,
    ...source.mines.flatMap(({ orebody }) => orebody.warnings),
    ...reviewWarnings,
  );
  return source;
}

/**
 * Loads a case, with its block models, and checks it.
 *
 * @param source A case file, a case as an object (whose files are relative to the working folder), or a
 * bundled case: "replica", "teaching", "paper" or "case-study" (the default).
 */
export async function loadCase(source: string | CaseInput = "case-study"): Promise<Case> {
  if (typeof source !== "string") return build(checkCase(source), undefined);
  const file = BUNDLED_CASES.includes(source) ? join(__dirname, "../../data", `${source}.json`) : source;
  if (!existsSync(file))
    throw new InputError(
      `There is no such case file. Check its path, or use a bundled case: ${BUNDLED_CASES.join(", ")}.`,
      { file },
    );
  const warnings: string[] = [];
  const spec = checkCase(await readJson(file, (warning) => warnings.push(warning)), file);
  const loaded = await build(spec, file).catch((error) => Promise.reject(withPlace(error, file)));
  loaded.warnings.unshift(...warnings);
  return loaded;
}
