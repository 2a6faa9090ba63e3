import type { Progress } from "../engine/search/options";
import { printable } from "../report/text";

const USUAL_TERMINAL_WIDTH = 80;
/** Leaves most of such a line for the name of the stage. */
const BAR_WIDTH = 24;
/** A bar is redrawn often enough to look alive. Lines in a log pile up, so they are rare. */
const MILLISECONDS_BETWEEN = { draws: 100, logLines: 10_000 };

type Output = Pick<NodeJS.WriteStream, "write" | "isTTY" | "columns">;

/** Progress and remarks on standard error: a bar on a terminal, and a plain line now and then in a log. */
export class ProgressLine {
  private readonly started = Date.now();
  private shown = Number.NEGATIVE_INFINITY;

  constructor(private readonly output: Output = process.stderr) {}

  update = ({ stage, fraction }: Progress): void => {
    // An interrupted job also reports a fraction of 1, which would read as finished.
    if (stage === "interrupted") return;
    const { isTTY, columns } = this.output;
    if (fraction < 1 && Date.now() - this.shown < MILLISECONDS_BETWEEN[isTTY ? "draws" : "logLines"]) return;
    this.shown = Date.now();
    const seconds = Math.round((this.shown - this.started) / 1000);
    const text = `${String(Math.floor(100 * fraction)).padStart(3)}%  ${seconds} s  ${stage}`;
    if (!isTTY || fraction === 1) this.say(text);
    else {
      const bar = "#".repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
      // A line that wraps could not be redrawn.
      this.output.write(`\r${`[${bar}] ${text}`.slice(0, (columns || USUAL_TERMINAL_WIDTH) - 1)}\x1b[K`);
    }
  };

  /** A line that stays, in place of the bar. */
  say = (text: string): void => {
    this.clear();
    this.output.write(`${printable(text)}\n`);
  };

  clear = (): void => {
    if (this.output.isTTY) this.output.write("\r\x1b[K");
  };
}
