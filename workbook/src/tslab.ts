// What the kernel takes from tslab: its compiler and its executor. These are internals, which is why its version is pinned.
import { createRequire } from "node:module";
import type TypeScript from "typescript";

export const ts: typeof TypeScript = createRequire(require.resolve("tslab"))("@tslab/typescript-for-tslab");
const jupyter = require("tslab/dist/jupyter");

type Content = Record<string, unknown>;

export interface Executor {
  /** Resolves to whether the code succeeded. */
  execute(code: string): Promise<boolean>;
}

/** Answers to the requests that run no code. */
export interface Helper {
  handleKernel(): Content;
  handleIsComplete(request: Content): Content;
  handleInspect(request: Content): Content;
  handleComplete(request: Content): Content;
}

/**
 * When a package or a watched folder changes, TypeScript sets a second timer. tslab allows only one, and then fails
 * every later cell. Files that cells import are still watched.
 */
function watchOnlySources(): void {
  const { watchFile } = ts.sys as Required<typeof ts.sys>;
  const unwatched = { close: (): void => {} };
  ts.sys.watchDirectory = () => unwatched;
  ts.sys.watchFile = (path, ...rest) =>
    path.endsWith("package.json") ? unwatched : watchFile(path, ...rest);
}

/** `onError` gets what a cell threw, or a format and the parts of one compiler message. */
export function startTslab(onError: (...parts: unknown[]) => void): { executor: Executor; helper: Helper } {
  watchOnlySources();
  const converter = require("tslab/dist/converter").createConverter({ isJS: false, isBrowser: false });
  const executor = require("tslab/dist/executor").createExecutor(
    process.cwd(),
    { node: converter, browser: converter },
    { log: console.log, error: onError },
  );
  return { executor, helper: new jupyter.JupyterHandlerImpl(executor, false) };
}

/** Sets where `show`, and tslab's own `display`, send their outputs. */
export function displayWith(write: (content: Content, isUpdate: boolean) => void): void {
  jupyter.lastWriteDisplayData = write;
}
