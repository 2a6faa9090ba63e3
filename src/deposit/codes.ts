/** What is left of a rock code without the slips of typing: letter case, spaces, hyphens and underscores. */
export function foldCode(code: string): string {
  return code
    .normalize("NFKC")
    .toLowerCase()
    .replace(/(?<=\p{L})[\s_-]+(?=\p{L})/gu, " ")
    .trim();
}

/**
 * The positions in `labels` that a code stands for: every spelling of it, less those that are `listed` in
 * their own right. Some mines do tell Qa from QA.
 */
export function spellingsOf(code: string, labels: readonly string[], listed: readonly string[]): number[] {
  const folded = foldCode(code);
  return labels.flatMap((label, position) =>
    label === code || (foldCode(label) === folded && !listed.includes(label)) ? position : [],
  );
}
