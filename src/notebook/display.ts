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
  /** The name of a lab, whose script is too large for a committed notebook. */
  lab?: string;
}

type Writer = (content: object, isUpdate: boolean) => void;

function send(write: Writer | undefined, data: Bundle, marks: Marks, transient = {}, isUpdate = false): void {
  if (write) write({ data, metadata: { orebranch: marks }, transient }, isUpdate);
  else if (!marks.passing) console.log(data["text/plain"]);
}

/** Writes under the running cell. tslab's public functions take one MIME type at a time, so this is the one beneath them. */
function kernelWriter(): Writer | undefined {
  return isInKernel() ? require("tslab/dist/jupyter").lastWriteDisplayData : undefined;
}

export function isInKernel(): boolean {
  return "__tslab__" in globalThis;
}

/** Adds an output to the running cell. Outside a kernel, prints its plain text. */
export function display(data: Bundle, marks: Marks = {}): void {
  send(kernelWriter(), data, marks);
}

/** Returns a function whose first call adds an output, and whose later calls replace it. */
export function liveDisplay(): (data: Bundle, marks: Marks) => void {
  const transient = { display_id: randomUUID() };
  const write = kernelWriter();
  let isShown = false;
  return (data, marks) => {
    send(write, data, marks, transient, isShown);
    isShown = true;
  };
}

/** Classes that stop Jupyter from reading the text between two dollar signs as maths. */
export const NO_MATHS = "tex2jax_ignore mathjax_ignore";
