import type { Xyz } from "../../../core/plan/plan";
import { type DeclaredParents, mayBeBlockSize } from "../header";
import { leadingNumbers } from "./gslib";

/** Leapfrog's comments give the parent blocks, which the rows cannot show if every parent is split. */
export function parentsInNotes(notes: string[]): DeclaredParents | undefined {
  const triple = (label: string): Xyz | undefined => {
    const text = new RegExp(`${label}[^:=\\n]*[:=][\\s,;]*(.*)`, "i").exec(notes.join("\n"))?.[1];
    const values = leadingNumbers(text?.replace(/[x×]/gi, " ") ?? "");
    return values.length === 3 ? (values as Xyz) : undefined;
  };
  const size = triple("parent block size");
  return size && mayBeBlockSize(size) ? { size, corner: triple("minimum corner") } : undefined;
}
