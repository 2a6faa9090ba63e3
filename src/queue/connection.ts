import { connect, type Socket } from "node:net";
import { connect as connectSecurely } from "node:tls";
import { InputError } from "../core/errors";
import { type Address, addressesOf } from "./address";
import { loadPackages, type Packages, type Redis } from "./packages";
import { type Notice, noticeSchema, PREFIX } from "./protocol";

const CONNECT_SECONDS = 5;
const RECONNECT_MILLISECONDS = 300;
const DISCONNECT_MILLISECONDS = 100;

/** Whether the work ended in time. It is not cancelled. */
export async function endsWithin(seconds: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, 1000 * seconds, false);
  });
  return Promise.race([work.then(() => true), late]).finally(() => clearTimeout(timer));
}

const REFUSED_LOGIN = /NOAUTH|WRONGPASS/;

function adviceFor(reason: string, { tls }: Address): string {
  if (REFUSED_LOGIN.test(reason)) return "Give the right password in the URL or in OREBRANCH_QUEUE_PASSWORD.";
  if (/NOPERM/.test(reason)) return `Let the user run commands on the keys and channels ${PREFIX}:*.`;
  if (/OOM/.test(reason)) return "Give Redis more memory.";
  if (/certificate required/i.test(reason)) return "Set OREBRANCH_QUEUE_CERT and OREBRANCH_QUEUE_KEY.";
  if (/certificate/i.test(reason))
    return "Use the host that its certificate names, and name the file of its authority in OREBRANCH_QUEUE_CA.";
  return `Check that Redis is running there, ${tls ? "with" : "without"} TLS.`;
}

/** ioredis listens for a socket's first error only. A TLS socket can raise a second, which would end the process. */
const connectorTo = ({ host, port, tls }: Address, { AbstractConnector }: Packages): unknown =>
  class extends AbstractConnector {
    constructor() {
      super(DISCONNECT_MILLISECONDS);
    }

    async connect(): Promise<Socket> {
      this.firstError = undefined;
      this.stream = tls ? connectSecurely({ ...tls, host, port }) : connect({ host, port });
      return this.stream.on("error", (error) => {
        this.firstError ??= error;
      });
    }
  };

/** A Redis, with the channel on which clients and workers hear each other. Once open, it reconnects for ever. */
export class Connection {
  /** For short commands, which must never wait long: pings, notices and the locks on tasks. */
  readonly redis: Redis;
  private readonly bulk: Redis;
  private lastTransfer: Promise<unknown> = Promise.resolve();
  /** A connection that subscribes can do nothing else. */
  readonly listener: Redis;
  private readonly noticeHandlers: ((notice: Notice) => void)[] = [];
  /** Why Redis answers but does not let this connection in. */
  refusal?: Error;
  private isPinging = false;

  private constructor(
    private readonly address: Address,
    readonly packages: Packages,
  ) {
    const { name: _, ...place } = address;
    const options = {
      ...place,
      lazyConnect: true,
      protocol: 2,
      Connector: connectorTo(address, packages),
      // Commands wait for a Redis that restarts. The client's watchdog decides when to give up.
      maxRetriesPerRequest: null,
      retryStrategy: () => RECONNECT_MILLISECONDS,
    };
    this.redis = new packages.Redis(options);
    this.bulk = new packages.Redis(options);
    this.listener = new packages.Redis(options);
    this.redis.on("error", (error) => {
      if (REFUSED_LOGIN.test(error.message)) this.refusal = error;
    });
    this.redis.on("ready", () => {
      this.refusal = undefined;
    });
    this.listener.on("message", (_channel, text) => this.dispatch(text));
  }

  static async open(url: string): Promise<Connection> {
    const errors: InputError[] = [];
    for (const address of addressesOf(url)) {
      const connection = new Connection(address, loadPackages());
      try {
        if (await endsWithin(CONNECT_SECONDS, connection.connect())) return connection;
        throw new Error(`no answer in ${CONNECT_SECONDS} seconds`);
      } catch (error) {
        connection.close();
        errors.push(connection.explain(error));
        if (!REFUSED_LOGIN.test((error as Error).message)) break;
      }
    }
    throw errors[0];
  }

  private connect(): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const all = [this.redis, this.bulk, this.listener];
      // The first error event gives the reason, where `connect` says only that the connection closed.
      for (const redis of all) redis.on("error", reject);
      Promise.all(all.map((redis) => redis.connect()))
        .then(() => this.listener.subscribe(this.channel("notices")))
        .then(resolve, reject);
    });
  }

  get name(): string {
    return this.address.name;
  }

  get isUp(): boolean {
    return this.redis.status === "ready";
  }

  /** Channels, unlike keys, are common to all of a server's databases. */
  channel(topic: string): string {
    return `${PREFIX}:${this.address.db}:${topic}`;
  }

  /** A new error, since one from ioredis carries the command that failed, and that may hold the password. */
  explain(error: unknown): InputError {
    const { message, code } = error as NodeJS.ErrnoException;
    const [said, { password }] = [message || code || "no reason given", this.address];
    const reason = (password ? said.replaceAll(password, "***") : said).trim().replace(/\.$/, "");
    return new InputError(`Cannot use Redis at ${this.name}: ${reason}. ${adviceFor(said, this.address)}`);
  }

  onNotice(handler: (notice: Notice) => void): void {
    this.noticeHandlers.push(handler);
  }

  private dispatch(text: string): void {
    let notice: Notice;
    try {
      notice = noticeSchema.parse(JSON.parse(text));
    } catch {
      // Another release may publish notices that this one does not know.
      return;
    }
    for (const handler of this.noticeHandlers) handler(notice);
  }

  /** A notice is dropped while Redis is down, as it would be stale by the time that Redis is back. */
  publish(notice: Notice): void {
    if (this.isUp) this.redis.publish(this.channel("notices"), JSON.stringify(notice)).catch(() => {});
  }

  /**
   * Moves data, a task or a result, on a connection of their own. They go one at a time, since a slow link that is filled
   * with them would hold up the short commands too.
   */
  transfer<Result>(move: (bulk: Redis) => Promise<Result>): Promise<Result> {
    const moved = this.lastTransfer.then(() => move(this.bulk));
    this.lastTransfer = moved.catch(() => {});
    return moved;
  }

  /** A connection that is idle would never find out that its other end has gone. */
  keepAlive(): void {
    if (!this.isUp || this.isPinging) return;
    this.isPinging = true;
    void Promise.allSettled([this.listener.ping(), this.bulk.ping()]).then(() => {
      this.isPinging = false;
    });
  }

  close(): void {
    this.redis.disconnect();
    this.bulk.disconnect();
    this.listener.disconnect();
  }
}
