/** The signal of a job that is given none. A notebook's kernel sets it, so that Stop reaches every search. */
export const unlessGiven: { signal?: AbortSignal } = {};
