/** What clients and workers agree on: the keys in Redis, the notices that they publish, and the form of a task. */
import { promisify } from "node:util";
import { deflate, inflate } from "node:zlib";
import { z } from "zod";
import { demand, hashOf, pack, Refusal, unpack } from "./packing";
import { thisRelease } from "./release";

export const PREFIX = "orebranch";
/** Each release has a separate queue, so that a worker never takes a task that only another release can run. */
export const queueName = (): string => `tasks-${thisRelease()}`;

/** A hash with a field for each task's `input`, its `result`, and the `partial` result of one that was stopped. */
export const jobKey = (job: string): string => `${PREFIX}:job:${job}`;
export const fieldOf = (kind: "input" | "result" | "partial", id: string): string => `${kind}:${id}`;
/** A hash with a field for each numbered chunk of a case's data, and for each job that uses it. */
export const dataKey = (hash: string): string => `${PREFIX}:data:${hash}`;

/** A task's id is that of its job, and then the hash of the task. */
export const TASK_ID = /^[0-9a-f]{32}-[0-9a-f]{64}$/;
export const jobOf = (id: string): string => id.slice(0, 32);

/** A second's worth at 2 Mbit/s. A ping may have to wait behind one chunk, even on a connection of its own. */
export const CHUNK_BYTES = 256 * 1024;
/** Twice what the grades of the largest block model take. */
const MOST_CHUNKS = 65_536;
const MOST_MESSAGE_BYTES = 1024 * 1024 * 1024;

/** Notices only save waiting for the next poll. A job's state is in the keys, so a lost notice does no harm. */
export const noticeSchema = z.discriminatedUnion("kind", [
  // Every release must understand these two, to be able to say that the releases differ.
  z.object({ kind: z.literal("roll call") }),
  z.object({
    kind: z.literal("worker"),
    name: z.string().max(100),
    release: z.string().max(100),
    threads: z.int().positive(),
    running: z.array(z.object({ id: z.string(), fraction: z.number(), objective: z.number().nullish() })),
  }),
  z.object({ kind: z.literal("wanted"), ids: z.array(z.string()) }),
  z.object({ kind: z.enum(["result", "partial"]), id: z.string() }),
  z.object({ kind: z.enum(["stop", "closed"]), job: z.string() }),
]);
export type Notice = z.infer<typeof noticeSchema>;

const taskSchema = z.strictObject({
  task: z.string().max(100),
  data: z.strictObject({ hash: z.hash("sha256"), chunks: z.int().positive().max(MOST_CHUNKS) }),
  complex: z.unknown(),
  input: z.unknown(),
});
export type TaskMessage = z.infer<typeof taskSchema>;

const replySchema = z.union([
  z.strictObject({ refused: z.string() }),
  z.strictObject({ fault: z.string() }),
  z.strictObject({
    problem: z.string(),
    file: z.string().optional(),
    line: z.number().optional(),
    field: z.string().optional(),
  }),
  z.strictObject({ output: z.unknown() }),
]);
export type Reply = z.infer<typeof replySchema>;

const compress = (parts: Uint8Array[]): Promise<Buffer> =>
  promisify(deflate)(Buffer.concat(parts), { level: 1 });

async function open<Message>(bytes: Buffer, isRight: (hash: string) => boolean, schema: z.ZodType<Message>) {
  const content = await promisify(inflate)(bytes, { maxOutputLength: MOST_MESSAGE_BYTES }).catch(() => {
    throw new Refusal("it is damaged or too large");
  });
  demand(isRight(hashOf([content])), "it does not match its hash");
  const { data, error } = schema.safeParse(unpack([content]));
  demand(!error, `it is malformed, or beyond the limits, at "${error?.issues[0].path.join(".")}"`);
  return data;
}

export async function writeTask(job: string, message: TaskMessage): Promise<{ id: string; bytes: Buffer }> {
  const parts = pack(message);
  return { id: `${job}-${hashOf(parts)}`, bytes: await compress(parts) };
}

export const readTask = (id: string, bytes: Buffer): Promise<TaskMessage> =>
  open(bytes, (hash) => id === `${jobOf(id)}-${hash}`, taskSchema);

const HASH_BYTES = 64;

/** A reply begins with a hash that ties its content to its task. */
export async function writeReply(id: string, reply: Reply): Promise<Buffer> {
  const parts = pack(reply);
  return Buffer.concat([Buffer.from(hashOf([id, hashOf(parts)])), await compress(parts)]);
}

export const readReply = (id: string, bytes: Buffer): Promise<Reply> =>
  open(
    bytes.subarray(HASH_BYTES),
    (hash) => hashOf([id, hash]) === bytes.toString("latin1", 0, HASH_BYTES),
    replySchema,
  );
