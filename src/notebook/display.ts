import { randomUUID } from "node:crypto";

/** One output in several forms, by MIME type. Each front end shows the richest that it knows. */
export type Bundle = Record<string, unknown>;

export type Verdict = "right" | "wrong" | "unanswered";

/** What the helpers tell the workbook runner about an output. */
export interface Marks {
  /** The output matters only while the cell runs, so pages and committed notebooks leave it out. */
  passing?: boolean;
  progress?: { stage: string; fraction: number };
  verdict?: Verdict;
}

function send(data: Bundle, marks: Marks, transient: object, isUpdate: boolean): void {
  // tslab's public display API takes one MIME type at a time, so this reaches for the function beneath it.
  const write = kernelWriter();
  if (write) write({ data, metadata: { orebranch: marks }, transient }, isUpdate);
  else if (!marks.passing) console.log(data["text/plain"]);
}

function kernelWriter(): ((content: object, isUpdate: boolean) => void) | undefined {
  return isInKernel() ? require("tslab/dist/jupyter").lastWriteDisplayData : undefined;
}

export function isInKernel(): boolean {
  return "__tslab__" in globalThis;
}

/** Adds an output to the running cell. Outside a kernel, prints its plain text. */
export function display(data: Bundle, marks: Marks = {}): void {
  send(data, marks, {}, false);
}

/** Returns a function whose first call adds an output, and whose later calls replace it. */
export function liveDisplay(): (data: Bundle, marks: Marks) => void {
  const transient = { display_id: randomUUID() };
  let isShown = false;
  return (data, marks) => {
    send(data, marks, transient, isShown);
    isShown = true;
  };
}

/** Classes that stop Jupyter from reading the text between two dollar signs as maths. */
export const NO_MATHS = "tex2jax_ignore mathjax_ignore";
