import { join } from "node:path";

/** Other people's data is never committed; tests that need it are skipped without OREBRANCH_DATA. */
export const hasOutsideData = Boolean(process.env.OREBRANCH_DATA);

export const outsideData = (...parts: string[]) => join(process.env.OREBRANCH_DATA ?? "", ...parts);
