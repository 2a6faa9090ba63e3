import { dirname } from "node:path";
import { InputError } from "../../dist/core/errors";
import type { Marks } from "../../dist/notebook/display";
import { Kernel, type Message } from "./client";
import { type Cell, isError, type Notebook, type Output, plainText, textOf } from "./document";

/** Where a notebook's run stands. `job` is there while a cell shows a progress bar. */
export interface Position {
  cell: number;
  cells: number;
  job?: Marks["progress"];
}

/** Builds a cell's outputs from the kernel's messages, as a front end would. */
class OutputList {
  readonly outputs: Output[] = [];
  private readonly live = new Map<string | undefined, Output>();

  add({ type, content }: Message): void {
    const { name, text, data, metadata } = content as Partial<Output>;
    const id = (content.transient as { display_id?: string } | undefined)?.display_id;
    const last = this.outputs.at(-1);
    if (metadata?.orebranch?.passing) return;
    if (type === "stream" && last && last.name === name) last.text = textOf(last.text) + text;
    else if (type === "stream") this.outputs.push({ output_type: type, name, text });
    else if (type === "error") this.outputs.push({ output_type: type, ...content });
    else if (type === "update_display_data") Object.assign(this.live.get(id) ?? {}, { data, metadata });
    else if (type === "display_data") {
      const output = { output_type: type, data, metadata };
      this.outputs.push(output);
      if (id) this.live.set(id, output);
    }
  }
}

function failure(notebook: Notebook, cell: Cell, cause: string): InputError {
  const source = textOf(cell.source).replace(/^/gm, "  | ");
  const field = `cell ${notebook.cells.indexOf(cell) + 1}`;
  return new InputError(`the cell failed.\n\n${source}\n\n${cause.trimEnd()}`, {
    file: notebook.path,
    field,
  });
}

/** Runs a notebook in a fresh kernel and returns it with new outputs. Throws at the first cell that fails. */
export async function execute(
  notebook: Notebook,
  onPosition?: (position: Position) => void,
  onCell?: (executed: Cell) => void,
): Promise<Notebook> {
  const code = notebook.cells.filter((cell) => cell.cell_type === "code");
  const executed = new Map<Cell, Cell>();
  const kernel = await Kernel.start(dirname(notebook.path));
  try {
    for (const cell of code) {
      const position = { cell: executed.size + 1, cells: code.length };
      onPosition?.(position);
      const list = new OutputList();
      const onOutput = (message: Message): void => {
        list.add(message);
        const job = (message.content as Partial<Output>).metadata?.orebranch?.progress;
        if (job) onPosition?.({ ...position, job });
      };
      const succeeded = await kernel.execute(textOf(cell.source), onOutput).catch((error: Error) => {
        throw failure(notebook, cell, error.message);
      });
      const errors = list.outputs.filter(isError).map(plainText).join("");
      // The kernel only prints an error that is thrown outside the cell's own chain of awaits.
      if (!succeeded || /^Uncaught /m.test(errors)) {
        throw failure(notebook, cell, errors);
      }
      const done = { ...cell, outputs: list.outputs, execution_count: position.cell };
      executed.set(cell, done);
      onCell?.(done);
    }
  } finally {
    await kernel.stop();
  }
  return { ...notebook, cells: notebook.cells.map((cell) => executed.get(cell) ?? cell) };
}
