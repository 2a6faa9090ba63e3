import { type ChildProcess, fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Dealer, Subscriber } from "zeromq";
import { LAUNCHER } from "./jupyter";
import { decode, encode, newHeader } from "./wire";

/** A message of the Jupyter protocol, without its envelope. */
export interface Message {
  type: string;
  content: Record<string, unknown>;
}

const HOST = "127.0.0.1";
const CHANNELS = ["shell", "iopub", "control", "stdin", "hb"];
const SECONDS_TO_START = 120;

async function freePorts(): Promise<Record<string, number>> {
  const servers = CHANNELS.map(() => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server, at) => [`${CHANNELS[at]}_port`, (server.address() as AddressInfo).port]);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return Object.fromEntries(ports);
}

/** A running kernel, spoken to in the Jupyter protocol, so that no Python is needed. */
export class Kernel {
  private readonly key = randomUUID();
  private readonly folder = mkdtempSync(join(tmpdir(), "orebranch-kernel-"));
  private readonly shell = new Dealer({ linger: 0 });
  private readonly control = new Dealer({ linger: 0 });
  private readonly iopub = new Subscriber({ linger: 0, receiveHighWaterMark: 0 });
  private readonly listeners = new Map<string, (message: Message) => void>();
  private sent = Promise.resolve();
  private readonly process: ChildProcess;
  /** Rejects when the process ends, so that no request waits for a dead kernel. */
  private readonly death: Promise<never>;

  /** Starts a kernel whose cells run in `directory`. */
  static async start(directory: string): Promise<Kernel> {
    const kernel = new Kernel(directory, await freePorts());
    try {
      // What a kernel publishes before the subscription is in place is lost, so ask until an answer is whole.
      for (let second = 0; second < SECONDS_TO_START; second++) {
        const answered = kernel.request("kernel_info_request", {});
        if (await Promise.race([answered, sleep(1000)])) return kernel;
      }
      throw new Error(`The kernel did not start within ${SECONDS_TO_START} s.`);
    } catch (error) {
      await kernel.stop();
      throw error;
    }
  }

  private constructor(directory: string, ports: Record<string, number>) {
    const file = join(this.folder, "connection.json");
    writeFileSync(file, JSON.stringify({ ...ports, transport: "tcp", ip: HOST, key: this.key }));
    this.process = fork(LAUNCHER, [file], {
      cwd: directory,
      execArgv: [],
      // The kernel's own streams are no terminal, whatever the runner's are.
      env: { ...process.env, FORCE_COLOR: undefined },
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    this.death = once(this.process, "exit").then(([code, signal]) => {
      throw new Error(`The kernel died (${signal ?? `exit code ${code}`}).`);
    });
    this.death.catch(() => {});
    this.iopub.subscribe();
    this.iopub.connect(`tcp://${HOST}:${ports.iopub_port}`);
    this.shell.connect(`tcp://${HOST}:${ports.shell_port}`);
    this.control.connect(`tcp://${HOST}:${ports.control_port}`);
    for (const socket of [this.shell, this.control, this.iopub]) void this.receive(socket);
  }

  /** Runs code, passing on each output as it comes. Resolves to whether the code succeeded. */
  async execute(code: string, onOutput: (message: Message) => void): Promise<boolean> {
    const reply = await this.request("execute_request", { code, silent: false }, (message) => {
      if (message.type !== "status" && message.type !== "execute_input") onOutput(message);
    });
    return reply.content.status === "ok";
  }

  /** Interrupts the running cell, by message as the kernel's description asks, or by signal. */
  async interrupt(mode: "message" | "signal" = "message"): Promise<void> {
    if (mode === "signal") this.process.kill("SIGINT");
    else await this.request("interrupt_request", {});
  }

  /** Asks the kernel to end by itself, as Jupyter does, and resolves to its exit code. */
  async shutDown(): Promise<number | null> {
    await this.request("shutdown_request", { restart: false });
    await this.death.catch(() => {});
    return this.process.exitCode;
  }

  async stop(): Promise<void> {
    this.shell.close();
    this.control.close();
    this.iopub.close();
    this.process.kill("SIGKILL");
    await this.death.catch(() => {});
    rmSync(this.folder, { recursive: true, force: true });
  }

  private async receive(socket: Dealer | Subscriber): Promise<void> {
    for await (const frames of socket) {
      const message = decode(this.key, frames);
      if (!message) continue;
      const { header, parent, content } = message;
      this.listeners.get(parent.msg_id ?? "")?.({ type: header.msg_type, content });
    }
  }

  /** A request is over once its reply has come and, on the shell channel, the kernel's return to idle. */
  async request(
    type: string,
    content: Message["content"],
    onPublished?: (message: Message) => void,
  ): Promise<Message> {
    const header = newHeader(type);
    const id = header.msg_id;
    const isControl = type === "interrupt_request" || type === "shutdown_request";
    const finished = new Promise<Message>((resolve) => {
      let reply: Message | undefined;
      let isIdle = isControl;
      this.listeners.set(id, (message) => {
        if (message.type.endsWith("_reply")) reply = message;
        else onPublished?.(message);
        isIdle ||= message.content.execution_state === "idle";
        if (reply && isIdle) resolve(reply);
      });
    });
    const socket = isControl ? this.control : this.shell;
    // A socket takes one message at a time.
    this.sent = this.sent.then(() =>
      socket.send(encode(this.key, { route: [], header, parent: {}, content })),
    );
    await this.sent;
    return Promise.race([finished, this.death]).finally(() => this.listeners.delete(id));
  }
}
