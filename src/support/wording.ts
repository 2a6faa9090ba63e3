/** An amount for a sentence, to three digits or the nearest whole million: US$1,320M, -US$4.52M, US$860. */
export function formatMoney(amount: number, currency: string): string {
  const size = Math.abs(amount);
  const [unit, suffix] = size >= 1e5 ? [1e6, "M"] : [1, ""];
  const digits = (size / unit).toLocaleString("en-US", {
    maximumSignificantDigits: size / unit >= 1000 ? Math.floor(Math.log10(size / unit)) + 1 : 3,
  });
  return `${amount < 0 ? "-" : ""}${currency}${digits}${suffix}`;
}

export const percent = (share: number): string => `${Math.round(100 * share)}%`;

/** A share that the user gave, so not rounded to a whole percent. */
export const givenPercent = (share: number): string => `${Number((100 * share).toPrecision(6))}%`;

/** Says which set a gain was measured on: the outlook if there is one, else the held-out realizations, else training. */
export const measuredOn = ({ outlook, heldOut }: { outlook?: unknown; heldOut?: unknown }): string =>
  outlook ? "in the outlook" : heldOut ? "held out" : "in training";
