import type { Command } from "commander";
import { examples, QUEUE_URL, wholeNumber } from "./flags";
import { listenForInterrupts } from "./interrupt";

async function runWorker({ queue, threads }: { queue: string; threads?: number }): Promise<void> {
  const { QueueWorker } = await import("../queue/worker.js");
  const { tasks } = await import("../studies/worker.js");
  const { say } = new (await import("./progress.js")).ProgressLine();
  const workerFile = require.resolve("../studies/worker");
  const signal = listenForInterrupts(say, "once the running tasks are done");
  const worker = await QueueWorker.open(queue, { workerFile, tasks: Object.keys(tasks), threads, say });
  if (!signal.aborted) await new Promise((resolve) => signal.addEventListener("abort", resolve));
  await worker.close();
}

export function addWorkerCommand(program: Command): void {
  program
    .command("worker")
    .summary("serve the tasks of a queue")
    .description("Run the tasks that solve, compare and sweep send to a queue with --queue, until stopped.")
    .requiredOption("--queue <url>", QUEUE_URL)
    .option("--threads <n>", "how many tasks to run at a time (default: all cores)", wholeNumber(1, 256))
    .addHelpText(
      "after",
      examples(
        "worker --queue redis://127.0.0.1:6379",
        "worker --queue rediss://queue.example:6380 --threads 8",
      ),
    )
    .action(runWorker);
}
