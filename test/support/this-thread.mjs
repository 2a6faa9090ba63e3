import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const pool = require("../../dist/engine/search/pool.js");
const { tasks } = require("../../dist/studies/worker.js");
const { withRules } = require("../../dist/mine/rules.js");
const WorkerPool = pool.TaskPool;

class ThisThread {
  constructor(_file, problem, _threads, signal) {
    Object.assign(this, { problem: withRules(problem), signal });
  }

  async run(task, input, report = () => {}) {
    const shouldStop = () => this.signal?.aborted ?? false;
    return tasks[task](this.problem, structuredClone(input), { shouldStop, report });
  }

  variant(problem) {
    return new ThisThread("", problem, 1, this.signal);
  }

  async close() {}
}

/**
 * From now on, solves run their tasks on this thread, or with `false` on workers again. A tiny case spends most
 * of its time warming a new worker up. Tasks are pure, and threads.test.ts shows that the plan is the same.
 */
export function useThisThread(wanted = true) {
  pool.TaskPool = wanted ? ThisThread : WorkerPool;
}
