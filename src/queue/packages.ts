/**
 * BullMQ and ioredis are optional, so the build cannot lean on their types. These are the parts that we use, and
 * `npm run test:queue` runs each of them against the real packages.
 */
import type { Socket } from "node:net";
import { InputError } from "../core/errors";

type Value = string | number | Buffer;

export interface Redis {
  status: string;
  connect(): Promise<void>;
  disconnect(): void;
  on(event: "error", listener: (error: Error) => void): void;
  on(event: "ready" | "close", listener: () => void): void;
  on(event: "message", listener: (channel: string, text: string) => void): void;
  ping(): Promise<unknown>;
  publish(channel: string, text: string): Promise<number>;
  subscribe(channel: string): Promise<unknown>;
  unsubscribe(channel: string): Promise<unknown>;
  pubsub(command: "NUMSUB", channel: string): Promise<[string, number]>;
  eval(script: string, keys: number, ...values: Value[]): Promise<unknown>;
  exists(key: string): Promise<number>;
  expire(key: string, seconds: number): Promise<number>;
  del(key: string): Promise<number>;
  hset(key: string, field: string, value: Value): Promise<number>;
  hexists(key: string, field: string): Promise<number>;
  hkeys(key: string): Promise<string[]>;
  hgetBuffer(key: string, field: string): Promise<Buffer | null>;
}

export interface BullQueue {
  /** The Redis keys of the queue, by name. */
  keys: Record<string, string>;
  toKey(name: string): string;
  on(event: "error", listener: (error: Error) => void): void;
  add(name: string, data: object, options: object): Promise<unknown>;
  /** 0 if a worker holds the entry. */
  remove(id: string): Promise<number>;
  getRanges(states: ("wait" | "active")[]): Promise<string[]>;
  close(): Promise<void>;
}

/** What BullMQ calls a job. Here a job is a whole solve, and this is the entry of one of its tasks. */
export interface BullEntry {
  id?: string;
  data: unknown;
}

export interface BullWorker {
  on(event: "error", listener: (error: Error) => void): void;
  on(event: "stalled", listener: (id: string) => void): void;
  waitUntilReady(): Promise<unknown>;
  startStalledCheckTimer(): Promise<void>;
  close(force?: boolean): Promise<void>;
}

/** What opens the socket of a `Redis`. */
export interface Connector {
  stream?: Socket;
  firstError?: Error;
}

export interface Packages {
  AbstractConnector: new (disconnectMilliseconds: number) => Connector;
  Redis: new (options: object) => Redis;
  Queue: new (name: string, options: object) => BullQueue;
  Worker: new (
    name: string,
    run: ((entry: BullEntry) => Promise<void>) | null,
    options: object,
  ) => BullWorker;
}

function isInstalled(name: string): boolean {
  try {
    return Boolean(require.resolve(name));
  } catch {
    return false;
  }
}

export function loadPackages(): Packages {
  const wanted = Object.entries<string>(require("../../package.json").peerDependencies);
  const names = wanted.map(([name, range]) => `${name}@${/\d+/.exec(range)}`).join(" ");
  if (!wanted.every(([name]) => isInstalled(name)))
    throw new InputError(
      "A queue needs the packages bullmq and ioredis, which a plain install leaves out. In the project that uses " +
        `orebranch, run: npm install ${names}\nIn a clone of orebranch, add: --save-prod --no-save`,
    );
  const { Queue, Worker } = require("bullmq");
  const { AbstractConnector, Redis } = require("ioredis");
  return { AbstractConnector, Redis, Queue, Worker };
}
