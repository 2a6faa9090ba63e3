import type { Progress } from "../engine/search/options";
import { printable } from "../report/text";

const BAR_WIDTH = 24;
const MILLISECONDS_BETWEEN = { draws: 100, logLines: 10_000 };

type Output = Pick<NodeJS.WriteStream, "write" | "isTTY" | "columns">;

/** Progress and remarks on standard error: a bar on a terminal, and a plain line now and then in a log. */
export class ProgressLine {
  private readonly started = Date.now();
  private shown = Number.NEGATIVE_INFINITY;

  constructor(private readonly output: Output = process.stderr) {}

  update = ({ stage, fraction }: Progress): void => {
    // A job that was cut short ends at 1 as well, which would read as finished.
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
      this.output.write(`\r${`[${bar}] ${text}`.slice(0, (columns || 80) - 1)}\x1b[K`);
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
