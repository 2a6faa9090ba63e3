// The kernel's side of `interrupt_mode: message`, which works on every system. tslab knows only signals.
import { join } from "node:path";
import vm from "node:vm";
import { Worker } from "node:worker_threads";
import type { Frames } from "./wire";

/** A cell blocks the kernel's thread until its first `await`. */
export const CellState = { yielding: 0, blocking: 1, terminating: 2 };

/** Requests other than interrupts go to the kernel as frames, and its replies come back as frames. */
export type FromControl = "interrupt" | "terminated" | Uint8Array[];
export type ToControl = "close" | Frames;

interface Listeners {
  /** An interrupt came while the kernel was idle, or the cell was waiting. */
  onInterrupt: () => void;
  /** An interrupt has cut a cell off in code that was blocking the thread. */
  onTerminated: () => void;
  onRequest: (frames: Buffer[], reply: (frames: Frames) => void) => void;
}

/** Keeps `state` up to date. tslab runs each cell through this function, and nothing else, with `breakOnSigint`. */
function watchCells(state: Int32Array): void {
  const { runInThisContext } = vm;
  vm.runInThisContext = (code, options): unknown => {
    if (typeof options !== "object" || !options.breakOnSigint) return runInThisContext(code, options);
    Atomics.store(state, 0, CellState.blocking);
    try {
      return runInThisContext(code, options);
    } finally {
      // A termination that is on its way must land here, and not in the kernel's own code.
      while (
        Atomics.compareExchange(state, 0, CellState.blocking, CellState.yielding) === CellState.terminating
      );
    }
  };
}

/** Listens on the control channel until the process ends. */
export function serveControl(address: string, key: string, listeners: Listeners): void {
  const [state, closed] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
  watchCells(state);
  const thread = new Worker(join(__dirname, "control-thread.js"), {
    workerData: { address, key, state, closed },
  });
  const send = (message: ToControl): void => thread.postMessage(message);
  thread.on("message", (message: FromControl) => {
    if (message === "interrupt") listeners.onInterrupt();
    else if (message === "terminated") {
      Atomics.store(state, 0, CellState.yielding);
      listeners.onTerminated();
    } else {
      const frames = message.map((frame) => Buffer.from(frame));
      listeners.onRequest(frames, send);
    }
  });
  // ZeroMQ aborts the process if a thread is ended while it waits for a message.
  process.on("exit", () => {
    send("close");
    Atomics.wait(closed, 0, 0, 2000);
  });
}
