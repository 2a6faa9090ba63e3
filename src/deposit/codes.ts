/** A rock code in a form that ignores letter case, and whether words are joined by spaces, hyphens or underscores. */
export function foldCode(code: string): string {
  return code
    .normalize("NFKC")
    .toLowerCase()
    .replace(/(?<=\p{L})[\s_-]+(?=\p{L})/gu, " ")
    .trim();
}

/**
 * The positions in `labels` that a code stands for: every spelling of it, less those that are `listed` separately,
 * since some mines do tell Qa from QA.
 */
export function spellingsOf(code: string, labels: readonly string[], listed: readonly string[]): number[] {
  const folded = foldCode(code);
  return labels.flatMap((label, position) =>
    label === code || (foldCode(label) === folded && !listed.includes(label)) ? position : [],
  );
}
