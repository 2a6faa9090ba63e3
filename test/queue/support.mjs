// Real processes for the queue's tests and benchmark: redis-server on the loopback address, workers and clients.
import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { revealingCase } from "../support/revealing.mjs";
import { PACKAGES } from "./install.mjs";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const require = createRequire(import.meta.url);

// This process and its children find the optional packages, and none of the developer's own settings.
process.env.NODE_PATH = PACKAGES;
Module._initPaths();
for (const name of Object.keys(process.env)) if (name.startsWith("OREBRANCH_QUEUE")) delete process.env[name];

/** On Linux, a child dies with this process even if that is killed outright. */
const TIED = ["setpriv", "--pdeathsig", "KILL"];
const canTie = spawnSync(TIED[0], [...TIED.slice(1), "true"]).status === 0;

/** A port of the loopback address on which nothing listens. */
export async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export async function until(holds, what = holds) {
  for (const began = Date.now(); !(await holds()); await sleep(5))
    if (Date.now() - began > 60_000) throw new Error(`Waited in vain for ${what}`);
}

/** With reclaim levels to tune, no two searches end alike by chance. */
export function smallCase() {
  const spec = { ...revealingCase(), realizations: { training: 6, heldOut: 2 } };
  const [mill] = spec.locations;
  spec.locations.push({ name: "pile", kind: "stockpile", accepts: mill.accepts, sendsTo: [mill.name] });
  return spec;
}

/** A scratch folder and the processes started in it. `close` ends them all. */
export class Scratch {
  folder = mkdtempSync(join(tmpdir(), "orebranch-queue-"));
  #endings = [];

  /** Takes a test's context, to close when the test ends. */
  constructor(context) {
    context?.onTestFinished(() => this.close());
    writeFileSync(this.path("case.json"), JSON.stringify(smallCase()));
  }

  path = (...names) => join(this.folder, ...names);
  read = (...names) => readFileSync(this.path(...names), "utf8");

  /** The text of every file under a folder. */
  readAll = (folder) =>
    readdirSync(this.path(folder), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => readFileSync(join(entry.parentPath, entry.name), "latin1"))
      .join("\n");

  async close() {
    for (const end of this.#endings.splice(0).reverse()) await end();
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** `log` grows with both of its outputs, and `ended` gives the exit code with it. */
  start(command, { env = {}, cwd = this.folder } = {}) {
    const [file, ...args] = [...(canTie ? TIED : []), ...command];
    const child = spawn(file, args, { cwd, env: { ...process.env, ...env } });
    const started = { log: "", hasEnded: false };
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding("utf8").on("data", (text) => {
        started.log += text;
      });
    started.ended = new Promise((resolve) =>
      child.on("close", (code) => {
        started.hasEnded = true;
        resolve({ code, log: started.log });
      }),
    );
    started.signal = (name) => child.kill(name);
    started.kill = () => {
      child.kill("SIGKILL");
      return started.ended;
    };
    started.says = async (pattern) => {
      await until(() => started.hasEnded || pattern.test(started.log), pattern);
      if (!pattern.test(started.log)) throw new Error(`Ended without saying ${pattern}:\n${started.log}`);
    };
    this.#endings.push(started.kill);
    return started;
  }

  orebranch(args, { root = ROOT, ...options } = {}) {
    return this.start([process.execPath, join(root, "dist/cli/main.js"), ...args], options);
  }

  /** A worker in an empty folder. `tasks("Began")` lists the tasks of which it has said so. */
  async worker(url, { threads = 1, ...options } = {}) {
    const cwd = mkdtempSync(this.path("worker-"));
    const worker = this.orebranch(["worker", "--queue", url, "--threads", `${threads}`], { cwd, ...options });
    worker.tasks = (verb) =>
      [...worker.log.matchAll(RegExp(`${verb} (\\w+ \\w+)`, "g"))].map(([, task]) => task);
    await worker.says(/Serving/);
    return worker;
  }

  /**
   * The URL of a proxy to a Redis on the loopback address. All its connections share one queue each way, which drains at
   * this rate, as behind a slow router with a large buffer.
   */
  async slowLink({ port }, bitsPerSecond) {
    const [sockets, freeAt] = [[], { up: 0, down: 0 }];
    const relay = (from, to, way) => {
      let sent = Promise.resolve();
      const later = (bytes, act) => {
        const due = Math.max(freeAt[way], performance.now()) + (8000 * bytes) / bitsPerSecond;
        freeAt[way] = due;
        sent = sent.then(() => due > performance.now() + 2 && sleep(due - performance.now())).then(act);
      };
      from.on("data", (bytes) => later(bytes.length, () => to.write(bytes)));
      from.on("close", () => later(0, () => to.destroy())).on("error", () => {});
    };
    const server = createServer((near) => {
      const far = connect(port, "127.0.0.1");
      sockets.push(near.setNoDelay(), far.setNoDelay());
      relay(near, far, "up");
      relay(far, near, "down");
    });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    this.#endings.push(() => {
      for (const socket of sockets) socket.destroy();
      server.close();
    });
    return `redis://127.0.0.1:${server.address().port}`;
  }

  /** A Redis that saves nothing, so that a restart loses all. */
  async redis({ settings = [], tls = false } = {}) {
    const port = await freePort();
    const ports = tls ? ["--port", "0", "--tls-port", `${port}`] : ["--port", `${port}`];
    const command = ["redis-server", "--bind", "127.0.0.1", ...ports, "--dir", this.folder, "--save", ""];
    const redis = {
      port,
      url: `redis://127.0.0.1:${port}`,
      start: async () => {
        const server = this.start([...command, ...settings]);
        Object.assign(redis, { kill: server.kill, signal: server.signal });
        await server.says(/Ready to accept/);
      },
      connect: () => {
        const client = new (require("ioredis").Redis)({ host: "127.0.0.1", port, protocol: 2 });
        client.on("error", () => {});
        this.#endings.push(() => client.disconnect());
        return client;
      },
      keys: () => redis.connect().keys("*"),
    };
    await redis.start();
    return redis;
  }
}
