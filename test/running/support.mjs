import { beforeAll } from "vitest";
import { useThisThread } from "../support/this-thread.mjs";

export const QUICK = { effort: "quick" };

/** Solves the calling file's cases on this thread. */
export const onThisThread = () =>
  beforeAll(() => {
    useThisThread();
    return () => useThisThread(false);
  });

/** A case's data as it would come back from a file. */
export const saved = ({ spec }) => JSON.parse(JSON.stringify(spec));

/** The same case with changes to its first mine. */
export const withMine = (spec, changes) => ({
  ...spec,
  mines: [{ ...spec.mines[0], ...changes }, ...spec.mines.slice(1)],
});
