import { check } from "../case/check";
import { InputError } from "../core/errors";
import type { Plan } from "../core/plan/plan";
import { planSchema } from "../plan/schema";
import { checkFormat } from "./format-version";
import { formatJson, readJson } from "./json";
import { writeAtomically } from "./write";

/**
 * Saves a plan as JSON, atomically. `loadPlan` gives back the very same plan.
 *
 * @example
 * await savePlan(solution.plan, "out/plan.json");
 */
export async function savePlan(plan: Plan, file: string): Promise<void> {
  if (!plan?.root) throw new InputError("Give a plan and then a file name: savePlan(solution.plan, file).");
  // Checked first, so that a plan that cannot be loaded never replaces a file that can.
  await writeAtomically(file, formatJson(check(planSchema, plan)));
}

/** Loads a saved plan. Whether it fits a case is for `audit` to say. */
export async function loadPlan(file: string): Promise<Plan> {
  const data = await readJson(file);
  checkFormat(data, "plan", file);
  return check(planSchema, data, file);
}
