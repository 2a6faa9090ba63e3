// Stands in for node:crypto, with which a case takes its fingerprint.
import { Hash } from "fast-sha256";

export function createHash(): { update(data: string | ArrayBufferView): unknown; digest(): string } {
  const hash = new Hash();
  return {
    update(data) {
      const bytes = typeof data === "string" ? new TextEncoder().encode(data) : data;
      hash.update(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength));
      return this;
    },
    digest: () => Array.from(hash.digest(), (byte) => byte.toString(16).padStart(2, "0")).join(""),
  };
}
