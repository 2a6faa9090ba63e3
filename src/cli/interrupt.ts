import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;
/** Under npm or npx one Ctrl-C arrives twice: from the terminal, and again as npm passes it on. */
const ECHO_MILLISECONDS = 250;

/** From now on, the first Ctrl-C or SIGTERM aborts the returned signal, and the second ends the process. */
export function listenForInterrupts(
  say: (text: string) => void,
  how = "to save the best plan so far",
): AbortSignal {
  const controller = new AbortController();
  let firstSignalAt = 0;
  for (const name of SIGNALS)
    process.on(name, () => {
      // By convention, a process that a signal stopped exits with 128 plus its number.
      const code = 128 + constants.signals[name];
      if (!controller.signal.aborted) {
        firstSignalAt = Date.now();
        process.exitCode = code;
        say(`Stopping, ${how}. Press Ctrl-C again to quit at once.`);
        controller.abort();
      } else if (Date.now() - firstSignalAt > ECHO_MILLISECONDS) {
        say("Quit before the end.");
        process.exit(code);
      }
    });
  return controller.signal;
}
