type Numbers = Float64Array | Int32Array | Uint16Array | Int16Array | Uint8Array;

/** An empty array of the same kind, which worker threads read without a copy. */
export function sharedLike<Values extends Numbers>(values: Values, length = values.length): Values {
  const Kind = values.constructor as new (memory: SharedArrayBuffer) => Values;
  return new Kind(new SharedArrayBuffer(length * values.BYTES_PER_ELEMENT));
}

/** A copy that worker threads can read without copying it again. */
export function shared<Values extends Numbers>(values: Values): Values {
  const copy = sharedLike(values);
  copy.set(values);
  return copy;
}
