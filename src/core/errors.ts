/** Where in the user's input a problem lies. */
export interface InputPlace {
  file?: string;
  line?: number;
  /** A path into a case or plan, such as `locations[2].cost`. */
  field?: string;
}

/** A mistake in the user's files or arguments. Its message names the place, the problem and the cure. */
export class InputError extends Error {
  readonly file?: string;
  readonly line?: number;
  readonly field?: string;
  /** The message without the place. */
  readonly problem: string;

  constructor(problem: string, place: InputPlace = {}) {
    const where = [place.file, place.line && `line ${place.line}`, place.field].filter(Boolean).join(", ");
    super(where ? `${where}: ${problem}` : problem);
    this.name = "InputError";
    this.problem = problem;
    this.file = place.file;
    this.line = place.line;
    this.field = place.field;
  }
}
