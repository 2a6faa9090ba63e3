import { CASE_FORMAT_VERSION } from "../case/schema";
import { InputError } from "../core/errors";
import { LATEST_PLAN_FORMAT } from "../mine/reacting/format";
import { VERSION } from "./version";

const LATEST = { case: CASE_FORMAT_VERSION, plan: LATEST_PLAN_FORMAT };

/** Refuses a later format, or the other kind of file, before its unknown fields are taken for typos. */
export function checkFormat(data: unknown, kind: keyof typeof LATEST, file?: string): void {
  const { formatVersion, root, mines } = Object(data) as Record<string, unknown>;
  const found = root && !mines ? "plan" : mines && !root ? "case" : kind;
  if (found !== kind)
    throw new InputError(`This is a ${found}, not a ${kind}. Name a ${kind} here.`, { file });
  const place = { file, field: "formatVersion" };
  if (typeof formatVersion === "string")
    throw new InputError("Write the version as a number, without quotes.", place);
  if (typeof formatVersion === "number" && formatVersion > LATEST[kind])
    throw new InputError(
      `This ${kind} is in format version ${formatVersion}, and orebranch ${VERSION} reads up to version ${LATEST[kind]}. Upgrade orebranch.`,
      place,
    );
}
