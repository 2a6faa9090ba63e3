/*
 * After e_pow.c of fdlibm. Copyright (C) 2004 by Sun Microsystems, Inc. All rights reserved.
 * Permission to use, copy, modify, and distribute this software is freely granted, provided that this notice is preserved.
 */

const bits = new DataView(new ArrayBuffer(8));

function highWord(value: number): number {
  bits.setFloat64(0, value);
  return bits.getInt32(0);
}

function withHighWord(value: number, word: number): number {
  bits.setFloat64(0, value);
  bits.setInt32(0, word);
  return bits.getFloat64(0);
}

/** The leading 21 bits of a number. Products of two such are exact. */
function head(value: number): number {
  bits.setFloat64(0, value);
  bits.setInt32(4, 0);
  return bits.getFloat64(0);
}

const twoTo = (power: number): number => withHighWord(0, (power + 1023) << 20);

/**
 * `base` to the power `exponent`, with the same bits on every version of Node.
 *
 * Node 20 and 22 work out powers themselves, and Node 24 asks the system's C library, which rounds about one in
 * ten differently. One bit is enough to send an annealer another way, or to change a fingerprint. This is
 * Node 20's method step for step, so that plans saved there stay valid. The rest of `Math` agrees already.
 */
export function pow(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  if (exponent === 1) return base;
  if (exponent === -1) return 1 / base;
  const size = Math.abs(base);
  // The language lays down these results exactly.
  if (exponent === 0 || size === 0 || size === 1 || !Number.isFinite(base) || !Number.isFinite(exponent))
    return base ** exponent;
  if (exponent === 0.5) return Math.sqrt(base);
  if (base < 0 && !Number.isInteger(exponent)) return Number.NaN;
  const sign = base < 0 && exponent % 2 !== 0 ? -1 : 1;
  const isHuge = highWord(Math.abs(exponent)) > 0x41e00000;
  if (isHuge && (highWord(size) < 0x3fefffff || highWord(size) > 0x3ff00000))
    return sign * (size > 1 === exponent > 0 ? Number.POSITIVE_INFINITY : 0);
  const [logHead, logTail] = isHuge ? log2NearOne(size) : log2(size);
  const leading = head(exponent);
  return sign * exp2(leading * logHead, (exponent - leading) * logHead + exponent * logTail);
}

/** A logarithm as a head and a tail, whose sum is more exact than one number can be. */
type Split = [head: number, tail: number];

function log2NearOne(value: number): Split {
  const t = value - 1;
  const w = t * t * (0.5 - t * (1 / 3 - t * 0.25));
  const u = 1.4426950216293335 * t;
  const v = t * 1.9259629911266175e-8 - w * Math.LOG2E;
  const first = head(u + v);
  return [first, v - (first - u)];
}

function log2(value: number): Split {
  const isSubnormal = highWord(value) < 0x00100000;
  const scaled = isSubnormal ? value * twoTo(53) : value;
  const fraction = highWord(scaled) & 0xfffff;
  // The value is x times 2 to the n, where x is near the centre, 1 or 1.5.
  const carry = fraction >= 0xbb67a ? 1 : 0;
  const k = fraction > 0x3988e && !carry ? 1 : 0;
  const n = (highWord(scaled) >> 20) - 1023 - (isSubnormal ? 53 : 0) + carry;
  const word = (fraction | 0x3ff00000) - (carry << 20);
  const x = withHighWord(scaled, word);
  const centre = k ? 1.5 : 1;

  // s = (x - centre) / (x + centre), and log(x / centre) is a series in it.
  const inverse = 1 / (x + centre);
  const s = (x - centre) * inverse;
  const sHead = head(s);
  const sumHead = withHighWord(0, ((word >> 1) | 0x20000000) + 0x80000 + (k << 18));
  const sTail = inverse * (x - centre - sHead * sumHead - sHead * (x - (sumHead - centre)));
  const q = s * s;
  const higher = 0.272728123808534 + q * (0.23066074577556175 + q * 0.20697501780033842);
  const series = 0.5999999999999946 + q * (0.4285714285785502 + q * (0.33333332981837743 + q * higher));
  const rest = q * q * series + sTail * (sHead + s);
  const tHead = head(3 + sHead * sHead + rest);
  const u = sHead * tHead;
  const v = sTail * tHead + (rest - (tHead - 3 - sHead * sHead)) * s;
  const pHead = head(u + v);

  // Times 2 / (3 log 2), plus log2(centre) and n.
  const zHead = 0.9617967009544373 * pHead;
  const zTail =
    -7.028461650952758e-9 * pHead + (v - (pHead - u)) * 0.9617966939259756 + (k ? 1.350039202129749e-8 : 0);
  const centreLog = k ? 0.5849624872207642 : 0;
  const first = head(zHead + zTail + centreLog + n);
  return [first, zTail - (first - n - centreLog - zHead)];
}

/** 2 to the power `first + tail`. */
function exp2(first: number, tail: number): number {
  const power = tail + first;
  if (power > 1024 || (power === 1024 && tail + 8.008566259537294e-17 > power - first))
    return Number.POSITIVE_INFINITY;
  if (power < -1075 || (power === -1075 && tail <= power - first)) return 0;
  const size = head(Math.abs(power));
  const n = size > 0.5 ? Math.sign(power) * Math.floor(size + 0.5) : 0;
  const t = head(tail + (first - n));
  const u = t * 0.6931471824645996;
  const v = (tail - (t - (first - n))) * Math.LN2 + t * -1.904654299957768e-9;
  const z = u + v;
  const w = v - (z - u);
  const q = z * z;
  const higher = 0.00006613756321437934 + q * (-0.0000016533902205465252 + q * 4.1381367970572385e-8);
  const c = z - q * (0.16666666666666602 + q * (-0.0027777777777015593 + q * higher));
  // fdlibm takes the last term from the quotient. Node 20 takes it from the divisor.
  const result = 1 - ((z * c) / (c - 2 - (w + z * w)) - z);
  // In two steps, as 2 to the n may itself be out of range.
  return result * twoTo(n >> 1) * twoTo(n - (n >> 1));
}
