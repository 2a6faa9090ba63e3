import { InputError } from "../../core/errors";
import { type Adjacency, buildAdjacency } from "../../core/model/adjacency";
import { NumberLines } from "../../io/number-lines";

/** Reads a .prec file: on each line a block, how many predecessors it has, and those. */
export async function readPrecedence(file: string, blocks: number): Promise<Adjacency> {
  const lines = new NumberLines(file);
  const lineOf = new Int32Array(blocks);
  const [first, end] = [new Int32Array(blocks), new Int32Array(blocks)];
  let listed = new Int32Array(1024);
  let size = 0;
  await lines.forEach(() => {
    lines.expect(2 + lines.fields[1], "a block, the number of its predecessors, and that many blocks");
    const block = lines.index(0, blocks, "block");
    if (lineOf[block])
      throw lines.error(`Block ${block} is also on line ${lineOf[block]}. Join the two lines.`);
    if (size + lines.count > listed.length) {
      const larger = new Int32Array(2 * (size + lines.count));
      larger.set(listed);
      listed = larger;
    }
    lineOf[block] = lines.line;
    first[block] = size;
    for (let field = 2; field < lines.count; field++) listed[size++] = lines.index(field, blocks, "block");
    end[block] = size;
  });
  const missing = lineOf.indexOf(0);
  if (missing >= 0)
    throw new InputError(
      `Block ${missing} has no line. Check that the file is whole and belongs to this model. ` +
        `A block with no predecessors is written "${missing} 0".`,
      { file },
    );
  const predecessors = buildAdjacency(blocks, (block, add) => {
    for (let arc = first[block]; arc < end[block]; arc++) if (listed[arc] !== block) add(listed[arc]);
  });
  const looped = blockOnCycle(predecessors);
  if (looped >= 0)
    throw new InputError(`Block ${looped} is among its own predecessors' predecessors. Remove the cycle.`, {
      file,
      line: lineOf[looped],
    });
  return predecessors;
}

/** -1 if there is no cycle. */
function blockOnCycle({ start, blocks }: Adjacency): number {
  const [UNSEEN, ON_PATH, DONE] = [0, 1, 2];
  const state = new Uint8Array(start.length - 1);
  const next = start.slice();
  for (let root = 0; root < state.length; root++) {
    const path = state[root] === UNSEEN ? [root] : [];
    while (path.length > 0) {
      const block = path[path.length - 1];
      state[block] = ON_PATH;
      if (next[block] === start[block + 1]) state[path.pop() as number] = DONE;
      else {
        const above = blocks[next[block]++];
        if (state[above] === ON_PATH) return above;
        if (state[above] === UNSEEN) path.push(above);
      }
    }
  }
  return -1;
}
