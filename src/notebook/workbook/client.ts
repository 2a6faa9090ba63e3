import { type ChildProcess, fork } from "node:child_process";
import { createHmac, randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Dealer, Subscriber } from "zeromq";
import { LAUNCHER } from "./jupyter";

/** A message of the Jupyter protocol, without its envelope. */
export interface Message {
  type: string;
  content: Record<string, unknown>;
}

const HOST = "127.0.0.1";
const DELIMITER = "<IDS|MSG>";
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
  private readonly iopub = new Subscriber({ linger: 0, receiveHighWaterMark: 0 });
  private readonly listeners = new Map<string, (message: Message) => void>();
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
    for (const socket of [this.shell, this.iopub]) void this.receive(socket);
  }

  /** Runs code, passing on each output as it comes. Resolves to whether the code succeeded. */
  async execute(code: string, onOutput: (message: Message) => void): Promise<boolean> {
    const reply = await this.request("execute_request", { code, silent: false }, onOutput);
    return reply.content.status === "ok";
  }

  interrupt(): void {
    this.process.kill("SIGINT");
  }

  async stop(): Promise<void> {
    this.shell.close();
    this.iopub.close();
    this.process.kill("SIGKILL");
    await this.death.catch(() => {});
    rmSync(this.folder, { recursive: true, force: true });
  }

  private async receive(socket: Dealer | Subscriber): Promise<void> {
    for await (const frames of socket) {
      const parts = frames.map(String);
      const [header, parent, , content] = parts
        .slice(parts.indexOf(DELIMITER) + 2)
        .map((part) => JSON.parse(part));
      this.listeners.get(parent.msg_id)?.({ type: header.msg_type, content });
    }
  }

  /** A request is over once both its reply and the kernel's return to idle have come, in either order. */
  private async request(
    type: string,
    content: object,
    onOutput?: (message: Message) => void,
  ): Promise<Message> {
    const id = randomUUID();
    const finished = new Promise<Message>((resolve) => {
      let reply: Message | undefined;
      let isIdle = false;
      this.listeners.set(id, (message) => {
        if (message.type.endsWith("_reply")) reply = message;
        else if (message.type === "status") isIdle = message.content.execution_state === "idle";
        else onOutput?.(message);
        if (reply && isIdle) resolve(reply);
      });
    });
    const header = { msg_id: id, msg_type: type, session: "workbook", username: "", version: "5.3" };
    const body = [header, {}, {}, content].map((part) => JSON.stringify(part));
    const signature = createHmac("sha256", this.key).update(body.join("")).digest("hex");
    await this.shell.send([DELIMITER, signature, ...body]);
    return Promise.race([finished, this.death]).finally(() => this.listeners.delete(id));
  }
}
