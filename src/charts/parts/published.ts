import type { CaseSpec } from "../../case/schema";
import type { Evaluation } from "../../plan/evaluation";
import type { Profile } from "../../support/statistics";

/** The NPV that the case quotes for a plan of this kind, if any. */
export function publishedNpv({ case: { spec }, plan }: Evaluation): Omit<Profile, "mean"> | undefined {
  if (plan.method === "two-stage") return spec.published?.twoStage;
  return plan.method === "dynamic" ? spec.published?.dynamic : undefined;
}

/** Where a case's published figures come from, and its note on them. */
export function publishedCredit({ published }: CaseSpec): string {
  return published ? `Published: ${published.source}.${published.note ? ` ${published.note}` : ""}` : "";
}
