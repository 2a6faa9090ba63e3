// The notebooks' kernel: the Jupyter protocol around tslab's compiler. Jupyter, VS Code and the workbook runner launch this file.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Publisher, Reply, Router } from "zeromq";
import { Cells, failureOf } from "./cells";
import { serveControl } from "./control";
import { displayWith } from "./tslab";
import { decode, type Envelope, encode, type Frames, newHeader } from "./wire";

type Content = Envelope["content"];
type Request = Envelope & { send(frames: Frames): void };

/** A failure's reply waits this long, so that the cells that were sent with it have arrived, and can be cancelled. */
const MILLISECONDS_TO_ARRIVE = 100;
/** Sockets get this long to deliver the last reply. */
const MILLISECONDS_TO_END = 100;

const connection = JSON.parse(readFileSync(process.argv[2], "utf8"));
const { key } = connection;
const addressOf = (channel: string): string =>
  `${connection.transport}://${connection.ip}:${connection[`${channel}_port`]}`;

// Sends are not awaited, so each must be queued at once, however many there are.
const iopub = new Publisher({ sendTimeout: 0, sendHighWaterMark: 0 });
const [shell, stdin] = [new Router({ sendTimeout: 0 }), new Router()];
const heartbeat = new Reply();

const cells = new Cells();
/** The cell that is running, and then those that wait. */
const queue: Request[] = [];
/** The code of each cell so far, by its execution count less one. */
const history: string[] = [];

function publish({ header: parent }: Request, type: string, content: Content): void {
  void iopub.send(encode(key, { route: [], header: newHeader(type), parent, content }));
}

const setStatus = (request: Request, state: "busy" | "idle"): void =>
  publish(request, "status", { execution_state: state });

function reply(request: Request, content: Content): void {
  const { route, header: parent } = request;
  const header = newHeader(parent.msg_type.replace(/request$/, "reply"));
  request.send(encode(key, { route, header, parent, content: { status: "ok", ...content } }));
  setStatus(request, "idle");
}

/** As in Python's kernel, what is printed after a cell has ended still goes to it, until the next one begins. */
function sendOutputTo(request: Request): void {
  for (const name of ["stdout", "stderr"] as const)
    process[name].write = (text: string | Uint8Array): boolean => {
      publish(request, "stream", { name, text: Buffer.from(text).toString() });
      return true;
    };
  displayWith((content, isUpdate) =>
    publish(request, isUpdate ? "update_display_data" : "display_data", content),
  );
}

/** One at a time, so that the kernel is busy for as long as any of them runs. */
async function runQueue(): Promise<void> {
  while (queue.length > 0) {
    const [request] = queue;
    const { code, silent, stop_on_error: stopsOnError = true } = request.content;
    const count = { execution_count: silent ? history.length : history.push(String(code)) };
    setStatus(request, "busy");
    if (!silent) publish(request, "execute_input", { code, ...count });
    sendOutputTo(request);
    const failure = await cells.run(String(code));
    if (failure) publish(request, "error", failure);
    const cancels = failure && stopsOnError && !silent;
    if (cancels) await sleep(MILLISECONDS_TO_ARRIVE);
    const [, ...cancelled] = queue.splice(0, cancels ? queue.length : 1);
    reply(request, { ...count, ...(failure ? { status: "error", ...failure } : { user_expressions: {} }) });
    for (const other of cancelled) {
      setStatus(other, "busy");
      reply(other, { status: "aborted" });
    }
  }
}

const ANSWERS: Record<string, (content: Content) => Content> = {
  kernel_info_request: () => cells.helper.handleKernel(),
  is_complete_request: (content) => cells.helper.handleIsComplete(content),
  inspect_request: (content) => cells.helper.handleInspect(content),
  complete_request: (content) => cells.helper.handleComplete(content),
  comm_info_request: () => ({ comms: {} }),
  history_request: ({ n: count = history.length }) => ({
    history: history.map((code, position) => [0, position + 1, code]).slice(-Number(count)),
  }),
  shutdown_request({ restart }) {
    setTimeout(() => process.exit(), MILLISECONDS_TO_END);
    return { restart };
  },
};

function receive(frames: Buffer[], send: Request["send"]): void {
  const envelope = decode(key, frames);
  if (!envelope) return;
  const request = { ...envelope, send };
  const type = request.header.msg_type;
  if (type === "execute_request") {
    if (queue.push(request) === 1) void runQueue();
  } else if (Object.hasOwn(ANSWERS, type)) {
    setStatus(request, "busy");
    try {
      reply(request, ANSWERS[type](request.content));
    } catch (error) {
      reply(request, { status: "error", ...failureOf(error) });
    }
    // Front ends show the last status, whichever request it was for.
    if (queue.length > 0) setStatus(queue[0], "busy");
  }
}

/** Node takes these listeners off while a cell blocks, and does not put them back if the cell is terminated. */
function listenForSignal(): void {
  process.removeAllListeners("SIGINT").on("SIGINT", () => cells.interrupt());
}

/** danfojs makes TensorFlow advertise its native build. Its own switch would cost every kernel a 2 s import. */
function hideTensorFlowBanner(): void {
  const { warn } = console;
  console.warn = (...parts: unknown[]): void => {
    if (!String(parts[0]).includes("running TensorFlow.js in Node.js")) warn(...parts);
  };
}

async function serve(): Promise<void> {
  const sockets = Object.entries({ iopub, shell, stdin, hb: heartbeat });
  await Promise.all(sockets.map(([channel, socket]) => socket.bind(addressOf(channel))));
  serveControl(addressOf("control"), key, {
    onInterrupt: () => cells.interrupt(),
    onTerminated() {
      listenForSignal();
      cells.abandon();
    },
    onRequest: receive,
  });
  for (const event of ["uncaughtException", "unhandledRejection"])
    process.on(event, (error) => console.error(`Uncaught ${failureOf(error).traceback.join("\n")}`));
  void echo();
  for await (const frames of shell) receive(frames, (answer) => void shell.send(answer));
}

async function echo(): Promise<void> {
  for await (const frames of heartbeat) await heartbeat.send(frames);
}

hideTensorFlowBanner();
listenForSignal();
void serve();
// The workbook runner holds a channel open, so that its kernel cannot outlive it.
if (process.connected) process.on("disconnect", () => process.exit()).channel?.unref();
