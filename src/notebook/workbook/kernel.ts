// Starts tslab with the project's repairs. Jupyter, VS Code and the workbook runner all launch this file.
import { setImmediate } from "node:timers/promises";
import type { Socket } from "zeromq";
import { cellJobs } from "../interrupt";

// These are tslab's internals, which is why its version is pinned.
const { JupyterHandlerImpl, ZmqServer } = require("tslab/dist/jupyter");
const { startKernel } = require("tslab/dist/main");

/** tslab does not wait for its sends, so a burst of output loses messages unless each is queued at once. */
function keepAllOutput(): void {
  const { bindSocket } = ZmqServer.prototype;
  ZmqServer.prototype.bindSocket = function (socket: Socket, port: number): Promise<void> {
    Object.assign(socket, { sendTimeout: 0 }, socket === this.iopub && { sendHighWaterMark: 0 });
    return bindSocket.call(this, socket, port);
  };
}

/** tslab abandons an interrupted cell but leaves its work running. Jobs get the chance to stop and return first. */
function interruptJobsFirst(): void {
  const abandonCell = process.listeners("SIGINT");
  process.on("SIGINT", (signal) => {
    if (!cellJobs.interrupt()) for (const listener of abandonCell) listener(signal);
  });
  for (const listener of abandonCell) process.off("SIGINT", listener);

  const { handleExecuteImpl } = JupyterHandlerImpl.prototype;
  JupyterHandlerImpl.prototype.handleExecuteImpl = async function (...request: unknown[]): Promise<unknown> {
    cellJobs.startCell();
    const executionCount = await handleExecuteImpl.apply(this, request);
    // Node reports an unhandled rejection a moment later, and it should show under the cell that caused it.
    await setImmediate();
    // Throwing the count is how tslab cancels the queued cells. This cell's variables are already stored.
    if (cellJobs.wasInterrupted) throw executionCount;
    return executionCount;
  };
}

/** danfojs makes TensorFlow advertise its native build. Its own switch would cost every kernel a 2 s import. */
function hideTensorFlowBanner(): void {
  const { warn } = console;
  console.warn = (...parts: unknown[]): void => {
    if (!String(parts[0]).includes("running TensorFlow.js in Node.js")) warn(...parts);
  };
}

keepAllOutput();
hideTensorFlowBanner();
startKernel({ configPath: process.argv[2], enableFindLocal: false });
interruptJobsFirst();
// The workbook runner holds a channel open, so that its kernel cannot outlive it.
if (process.connected) process.on("disconnect", () => process.exit());
