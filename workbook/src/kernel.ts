// Starts tslab with the project's repairs. Jupyter, VS Code and the workbook runner all launch this file.
import { createRequire } from "node:module";
import { setImmediate } from "node:timers/promises";
import type { Node } from "typescript";
import type { Socket } from "zeromq";
import { cellJobs } from "../../dist/notebook/interrupt";
import { serveControl } from "./control";

// These are tslab's internals, which is why its version is pinned.
const { JupyterHandlerImpl, ZmqServer } = require("tslab/dist/jupyter");
const { startKernel } = require("tslab/dist/main");
const ts: typeof import("typescript") = createRequire(require.resolve("tslab"))(
  "@tslab/typescript-for-tslab",
);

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

/** Takes the control channel from tslab, and treats an `interrupt_request` on it as tslab treats a signal. */
function interruptByMessage(): void {
  let failCell = (): void => {};
  const { handleExecuteImpl } = JupyterHandlerImpl.prototype;
  JupyterHandlerImpl.prototype.handleExecuteImpl = function (...request: unknown[]): Promise<unknown> {
    // A terminated cell never settles, so the executor's answer is raced with a failure.
    const { executor } = this;
    const execute = (code: string): Promise<boolean> =>
      new Promise((resolve, reject) => {
        failCell = () => resolve(false);
        setImmediate().then(() => executor.execute(code).then(resolve, reject));
      });
    this.executor = { execute };
    try {
      return handleExecuteImpl.apply(this, request);
    } finally {
      this.executor = executor;
    }
  };

  const { bindSocket } = ZmqServer.prototype;
  ZmqServer.prototype.bindSocket = async function (socket: Socket, port: number): Promise<void> {
    if (socket !== this.control) return bindSocket.call(this, socket, port);
    const { transport, ip, key } = this.connInfo;
    const close = serveControl(`${transport}://${ip}:${port}`, key, {
      onInterrupt: () => process.emit("SIGINT", "SIGINT"),
      onTerminated: () => {
        console.error("Interrupted.");
        failCell();
      },
      onRequest: (replies, frames) => this.handleShellMessage(replies, ...frames),
    });
    socket.close();
    this.control = { close };
  };
}

/** In `{ seed }`, tslab does not find a variable of an earlier cell. It does in `{ seed: seed }`. */
function spellOutShorthands(): void {
  const { handleExecuteImpl } = JupyterHandlerImpl.prototype;
  JupyterHandlerImpl.prototype.handleExecuteImpl = function (request: { code: string }, ...rest: unknown[]) {
    let [code, copied] = ["", 0];
    const visit = (node: Node): void => {
      if (ts.isShorthandPropertyAssignment(node)) {
        code += `${request.code.slice(copied, node.name.end)}: ${node.name.text}`;
        copied = node.name.end;
      }
      ts.forEachChild(node, visit);
    };
    visit(ts.createSourceFile("cell.ts", request.code, ts.ScriptTarget.Latest));
    return handleExecuteImpl.call(this, { ...request, code: code + request.code.slice(copied) }, ...rest);
  };
}

/**
 * When a package or a watched folder changes, TypeScript sets a second timer. tslab allows only one, and then fails
 * every later cell. Files that cells import are still watched.
 */
function watchOnlySources(): void {
  const { watchFile } = ts.sys as Required<typeof ts.sys>;
  const unwatched = { close: (): void => {} };
  ts.sys.watchDirectory = () => unwatched;
  ts.sys.watchFile = (path, ...rest) =>
    path.endsWith("package.json") ? unwatched : watchFile(path, ...rest);
}

/** danfojs makes TensorFlow advertise its native build. Its own switch would cost every kernel a 2 s import. */
function hideTensorFlowBanner(): void {
  const { warn } = console;
  console.warn = (...parts: unknown[]): void => {
    if (!String(parts[0]).includes("running TensorFlow.js in Node.js")) warn(...parts);
  };
}

keepAllOutput();
interruptByMessage();
spellOutShorthands();
watchOnlySources();
hideTensorFlowBanner();
startKernel({ configPath: process.argv[2], enableFindLocal: false });
interruptJobsFirst();
// The workbook runner holds a channel open, so that its kernel cannot outlive it.
if (process.connected) process.on("disconnect", () => process.exit()).channel?.unref();
