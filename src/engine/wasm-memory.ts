import { InputError } from "../core/errors";

/** Explains a failure to get memory for WebAssembly. Any other error is given back as it is. */
export function explainNoMemory(error: unknown): unknown {
  if (!/could not allocate memory|Cannot allocate Wasm memory/i.test(String(error))) return error;
  return new InputError(
    "WebAssembly could not get memory. Node reserves up to 10 GB of addresses for each module, though it uses few of them, " +
      "and a limit on virtual memory (ulimit -v) forbids that. Lift the limit, or set " +
      "NODE_OPTIONS=--disable-wasm-trap-handler. If there is no such limit, free some memory or use fewer threads.",
  );
}
