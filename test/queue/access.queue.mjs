import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { describe, it } from "vitest";
import { compare, loadCase, solve, sweep } from "../../dist/index.js";
import { freePort, ROOT, require, Scratch, smallCase } from "./support.mjs";

const SOLVE = "solve case.json --method two-stage --start greedy --effort quick --json --out out".split(" ");
const source = await loadCase(smallCase());

/** The variables last only for the check that a solve begins with, so other tests never see them. */
function solveOn(queue, variables = {}) {
  Object.assign(process.env, variables);
  const solving = solve(source, { method: "two-stage", start: "greedy", effort: "quick", queue });
  for (const name of Object.keys(variables)) delete process.env[name];
  return solving;
}

const PASSWORD = "s3cret/p@ss";
const withPassword = (url, password = PASSWORD) => url.replace("//", `//:${encodeURIComponent(password)}@`);

/** Another install of this build, without the optional packages. */
function copyOfBuild(scratch) {
  const root = scratch.path("copy");
  for (const name of ["dist", "package.json"])
    cpSync(join(ROOT, name), join(root, name), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"), "junction");
  return root;
}

describe.concurrent("the user is told", () => {
  it("that there is no Redis, before the case is even read", async (context) => {
    const { expect } = context;
    const [scratch, url] = [new Scratch(context), `redis://127.0.0.1:${await freePort()}`];
    for (const command of [["compare", "absent.json"], ["worker"]]) {
      const { code, log } = await scratch.orebranch([...command, "--queue", withPassword(url)]).ended;
      expect(code).toBe(2);
      expect(log).toMatch(RegExp(`^error: Cannot use Redis at ${url}: .*ECONNREFUSED.*running there.*\n$`));
      expect(log).not.toContain("s3cret");
    }
    for (const study of [solve, compare, sweep]) {
      const more = study === sweep && { parameter: "cost", values: [1] };
      await expect(study(source, { queue: url, ...more })).rejects.toThrow(`Cannot use Redis at ${url}`);
    }
  });

  it("that Redis does not answer", async (context) => {
    const redis = await new Scratch(context).redis();
    redis.signal("SIGSTOP");
    await context.expect(solveOn(redis.url)).rejects.toThrow("no answer in 5 seconds");
  });

  it("that there is no worker, or only one of another release, which is given no task", async (context) => {
    const { expect } = context;
    const scratch = new Scratch(context);
    const [redis, root] = [await scratch.redis(), copyOfBuild(scratch)];
    const ours = require("../../dist/queue/release.js").thisRelease();
    expect(require(join(root, "dist/queue/release.js")).thisRelease()).toBe(ours);
    appendFileSync(join(root, "dist/core/anneal/annealer.js"), "// changed\n");
    const other = await scratch.worker(redis.url, { root });
    const [, theirs] = /orebranch (\S+)\./.exec(other.log);
    await Promise.all([
      expect(solveOn(redis.url)).rejects.toThrow(
        `refuse this job: they run orebranch ${theirs}, and this is ${ours}.`,
      ),
      expect(solveOn(`${redis.url}/1`)).rejects.toThrow(
        `Start one with: orebranch worker --queue ${redis.url}/1`,
      ),
    ]);
    expect(await redis.keys()).toEqual([]);

    await scratch.worker(redis.url);
    expect((await solveOn(redis.url)).objective).toBeGreaterThan(0);
    expect(other.tasks("Began")).toEqual([]);
    await redis.connect().config("SET", "maxmemory", "1");
    await expect(solveOn(redis.url)).rejects.toThrow("Give Redis more memory");
  });

  it("which packages to install", async (context) => {
    const scratch = new Scratch(context);
    const args = ["worker", "--queue", `redis://127.0.0.1:${await freePort()}`];
    const { code, log } = await scratch.orebranch(args, { env: { NODE_PATH: "" } }).ended;
    context.skip(log.includes("ECONNREFUSED"), "This clone has the packages.");
    context
      .expect([code, log])
      .toEqual([2, context.expect.stringContaining("npm install bullmq@6 ioredis@6")]);
  });
});

describe.concurrent("a password and TLS", () => {
  it("work through the URL or variables, and the password is neither printed nor saved", async (context) => {
    const { expect } = context;
    const scratch = new Scratch(context);
    const [cert, key] = [scratch.path("cert.pem"), scratch.path("key.pem")];
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test";
    const names = ["-addext", "subjectAltName=IP:127.0.0.1"];
    execFileSync("openssl", [...request.split(" "), ...names, "-out", cert, "-keyout", key], {
      stdio: "pipe",
    });
    const files = ["--tls-cert-file", cert, "--tls-key-file", key, "--tls-ca-cert-file", cert];
    // The worker's user may touch only our keys and channels.
    const user = `--user planner on >${PASSWORD} ~orebranch:* &orebranch:* +@all -@dangerous +info`.split(
      " ",
    );
    const redis = await scratch.redis({
      tls: true,
      settings: [...files, ...user, "--requirepass", PASSWORD],
    });
    const [plain, secure] = ["redis", "rediss"].map((scheme) => `${scheme}://127.0.0.1:${redis.port}/2`);
    const own = { OREBRANCH_QUEUE_CERT: cert, OREBRANCH_QUEUE_KEY: key };
    const env = { ...own, OREBRANCH_QUEUE_CA: cert };

    const worker = await scratch.worker(plain.replace("//", "//planner@"), {
      env: { ...env, OREBRANCH_QUEUE_PASSWORD: PASSWORD },
    });
    const asPlanner = withPassword(secure).replace("//", "//planner");
    const good = await scratch.orebranch([...SOLVE, "--queue", asPlanner], {
      env: { ...own, NODE_EXTRA_CA_CERTS: cert },
    }).ended;
    expect(good).toMatchObject({ code: 0 });
    expect(worker.log).not.toContain("Warning");
    let everything = good.log + worker.log + scratch.readAll("out");
    for (const [url, variables, cure] of [
      [withPassword(secure, "s3cret, but wrong"), env, "Give the right password"],
      [secure, env, "Give the right password"],
      [withPassword(secure), own, "OREBRANCH_QUEUE_CA"],
      [withPassword(plain), {}, "without TLS"],
    ]) {
      const error = await solveOn(url, variables).catch((thrown) => thrown);
      expect(error.message).toContain(cure);
      everything += inspect(error, { depth: null });
    }
    // A failed handshake can raise a second error on its socket, and only now and then.
    for (let attempt = 0; attempt < 20; attempt++)
      await expect(solveOn(withPassword(secure), own)).rejects.toThrow("certificate");
    expect(everything).not.toContain("s3cret");
  });

  it("take a lone word before the @ as redis-cli does, or else as a user", async (context) => {
    const scratch = new Scratch(context);
    const guest = "--user guest on nopass ~* &* +@all".split(" ");
    const redis = await scratch.redis({ settings: [...guest, "--requirepass", PASSWORD] });
    const as = (word) => redis.url.replace("//", `//${encodeURIComponent(word)}@`);
    const workers = [
      await scratch.worker(as(PASSWORD)),
      await scratch.worker(as(PASSWORD), { env: { OREBRANCH_QUEUE_PASSWORD: "of another server" } }),
      await scratch.worker(as("guest")),
    ];
    const error = await solveOn(as("s3cret, but wrong")).catch((thrown) => thrown);
    context.expect(error.message).toContain("Give the right password");
    context.expect(inspect([error, workers.map(({ log }) => log)], { depth: null })).not.toContain("s3cret");
  });

  it("are named by a worker that a change of password has shut out, until it is let in again", async (context) => {
    const scratch = new Scratch(context);
    const redis = await scratch.redis();
    const admin = redis.connect();
    await admin.config("SET", "requirepass", PASSWORD);
    const worker = await scratch.worker(withPassword(redis.url));
    await admin.config("SET", "requirepass", "another");
    for (const type of ["normal", "pubsub"]) await admin.client("KILL", "TYPE", type);
    await worker.says(/WRONGPASS.*Give the right password.*start this worker again/);
    await admin.config("SET", "requirepass", PASSWORD);
    await worker.says(/is back/);
    context.expect(worker.log).not.toContain("s3cret");
  });

  it("stay out of the messages about a mistyped command", async (context) => {
    const scratch = new Scratch(context);
    const url = withPassword(`redis://127.0.0.1:${await freePort()}`);
    for (const args of [["solve", `--queu=${url}`], ["solve", url], [url]]) {
      const { code, log } = await scratch.orebranch(args).ended;
      context.expect([code, log]).toEqual([2, context.expect.stringContaining("***@127.0.0.1")]);
      context.expect(log).not.toContain("s3cret");
    }
  });
});
