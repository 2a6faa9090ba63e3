import { isDeepStrictEqual } from "node:util";
import { escapeHtml } from "../charts/html";
import { display, NO_MATHS, type Verdict } from "./display";

/** How `check` judges an answer. */
export interface Exercise<Answer> {
  /** The right answer, or a function that says whether an answer is right. */
  expected: Answer | ((answer: Answer) => boolean);
  /** Shown after a wrong answer. A function can fit the hint to the mistake. */
  hint: string | ((answer: Answer) => string);
  /** How far a number may be from the expected one, as a share of it. The default is 0.001. */
  tolerance?: number;
}

const COLOURS: Record<Verdict, string> = { right: "#009e73", wrong: "#d55e00", unanswered: "#8a939c" };
/** Per cent for a fraction, millions for dollars, and the reverse. */
const UNIT_FACTORS = [100, 0.01, 1e6, 1e-6];

function isRight<Answer>(answer: Answer, { expected, tolerance = 0.001 }: Exercise<Answer>): boolean {
  if (typeof expected === "function") return (expected as (answer: Answer) => boolean)(answer);
  if (typeof expected === "number" && typeof answer === "number") {
    return Math.abs(answer - expected) <= tolerance * Math.abs(expected) + 1e-12;
  }
  if (typeof expected === "string" && typeof answer === "string") {
    return answer.trim().toLowerCase() === expected.trim().toLowerCase();
  }
  return isDeepStrictEqual(answer, expected);
}

function judge<Answer>(answer: Answer | undefined, exercise: Exercise<Answer>): [Verdict, string] {
  if (answer === undefined)
    return ["unanswered", "Not answered yet. Fill in your answer, and run both cells again."];
  const { hint } = exercise;
  try {
    if (isRight(answer, exercise)) return ["right", "Correct."];
    const isScaled =
      typeof answer === "number" &&
      typeof exercise.expected === "number" &&
      UNIT_FACTORS.some((factor) => isRight((answer * factor) as Answer, exercise));
    const opening = isScaled ? "Not yet. The digits are right, so look at the unit." : "Not yet.";
    return ["wrong", `${opening} Hint: ${typeof hint === "string" ? hint : hint(answer)}`];
  } catch (error) {
    return [
      "wrong",
      `Checking your answer gave ${error}.${typeof hint === "string" ? ` Hint: ${hint}` : ""}`,
    ];
  }
}

/**
 * Says whether the answer to an exercise is right, and gives the hint if it is not. It never fails the cell.
 * An answer of `undefined` counts as not given yet. Text is compared without regard to letter case.
 *
 * @example
 * check(metal, { expected: tonnes * grade * recovery, hint: "The mill does not recover all of it." });
 */
export function check<Answer>(answer: Answer | undefined, exercise: Exercise<Answer>): void {
  const [verdict, text] = judge(answer, exercise);
  const style = `border-left:4px solid ${COLOURS[verdict]};padding:0.4em 0.8em`;
  const html = `<div class="${NO_MATHS}" style="${style}">${escapeHtml(text)}</div>`;
  display({ "text/html": html, "text/plain": text }, { verdict });
}
