// Serves the kernel's control channel from a thread of its own, which still listens while a cell loops for ever.
import { Session } from "node:inspector";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { Router } from "zeromq";
import { CellState, type FromControl, type ToControl } from "./control";
import { decode, encode, newHeader } from "./wire";

const {
  address,
  key,
  state,
  closed,
}: { address: string; key: string; state: Int32Array; closed: Int32Array } = workerData;
const kernel = parentPort as MessagePort;
const tell = (message: FromControl): void => kernel.postMessage(message);
const socket = new Router({ sendTimeout: 0, linger: 1000 });

/** Stops code that never yields. Node's own way is a signal, which would end the process on Windows. */
function terminateCell(): void {
  const session = new Session();
  session.connectToMainThread();
  session.post("Runtime.terminateExecution", () => {
    session.disconnect();
    tell("terminated");
  });
}

function interrupt(): void {
  const was = Atomics.compareExchange(state, 0, CellState.blocking, CellState.terminating);
  if (was === CellState.blocking) terminateCell();
  else if (was === CellState.yielding) tell("interrupt");
}

async function serve(): Promise<void> {
  await socket.bind(address);
  for await (const frames of socket) {
    const request = decode(key, frames);
    if (request?.header.msg_type === "interrupt_request") {
      interrupt();
      const reply = {
        header: newHeader("interrupt_reply"),
        parent: request.header,
        content: { status: "ok" },
      };
      await socket.send(encode(key, { ...reply, route: request.route }));
    } else if (request) tell(frames);
  }
}

kernel.on("message", (message: ToControl) => {
  if (message !== "close") return void socket.send(message);
  socket.close();
  kernel.close();
});
void serve().then(() => {
  Atomics.store(closed, 0, 1);
  Atomics.notify(closed, 0);
});
