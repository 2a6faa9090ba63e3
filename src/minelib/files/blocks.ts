import { InputError } from "../../core/errors";
import { NumberLines } from "../../io/number-lines";

/** Reads x, y and z, at `3 * block`, from a .blocks file. Its further columns differ by instance, and are skipped. */
export async function readBlockPositions(file: string, blocks: number): Promise<Float64Array> {
  const lines = new NumberLines(file);
  const positions = new Float64Array(3 * blocks).fill(Number.NaN);
  await lines.forEach(() => {
    const position = lines.fields.slice(1, Math.min(4, lines.count));
    if (position.length < 3 || position.some(Number.isNaN))
      throw lines.error("Expected a block and its x, y and z. Check that this is a .blocks file.");
    const block = lines.index(0, blocks, "block");
    if (!Number.isNaN(positions[3 * block]))
      throw lines.error(`Block ${block} is listed twice. Remove one line.`);
    positions.set(position, 3 * block);
  });
  const missing = positions.findIndex(Number.isNaN);
  if (missing >= 0)
    throw new InputError(
      `Block ${missing / 3} has no line. Check that the file is whole and belongs to this model.`,
      { file },
    );
  return positions;
}
