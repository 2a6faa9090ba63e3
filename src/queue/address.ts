import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import type { ConnectionOptions } from "node:tls";
import { InputError } from "../core/errors";

/** Where a Redis is, and how to log in to it. */
export interface Address {
  /** For messages: the URL without its user and password. */
  name: string;
  host: string;
  port: number;
  db: number;
  username?: string;
  password?: string;
  tls?: ConnectionOptions;
}

/** Hides the password of any Redis URL in a message, which may quote a mistyped command line. */
export const withoutPasswords = (text: string): string =>
  text.replace(/((?:redis|valkey)s?:\/*)[^\n]*@/gi, "$1***@");

// The URL is never quoted, because in a malformed one the password could be anywhere.
const badUrl = (problem: string): InputError =>
  new InputError(
    `${problem} Write redis://HOST:PORT, or rediss://HOST:PORT for TLS. Put a password in ` +
      "OREBRANCH_QUEUE_PASSWORD, or percent-encode it in the URL.",
    { field: "queue" },
  );

function tlsOf(url: URL, host: string, variables: NodeJS.ProcessEnv): ConnectionOptions | undefined {
  const [ca, cert, key] = ["CA", "CERT", "KEY"].map((name) => {
    const field = `OREBRANCH_QUEUE_${name}`;
    const file = variables[field];
    try {
      return file ? readFileSync(file) : undefined;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new InputError(`The file that it names cannot be read (${code}). Name a PEM file.`, { field });
    }
  });
  if (!cert !== !key)
    throw new InputError("Set both OREBRANCH_QUEUE_CERT and OREBRANCH_QUEUE_KEY, or neither.");
  const asked = variables.OREBRANCH_QUEUE_TLS || "0";
  if (asked !== "0" && asked !== "1")
    throw new InputError("Set it to 1 for TLS, or leave it unset.", { field: "OREBRANCH_QUEUE_TLS" });
  // Whoever names a certificate expects TLS, and must not be given a plain connection.
  if (url.protocol === "redis:" && asked === "0" && !ca && !cert) return undefined;
  return { ca, cert, key, servername: isIP(host) ? undefined : host };
}

/**
 * The ways to log in that a URL may mean, the likeliest first. A lone word before the @ is a password, as for
 * redis-cli. It may also be a user whose password is in OREBRANCH_QUEUE_PASSWORD, or who needs none.
 */
export function addressesOf(text: string, variables: NodeJS.ProcessEnv = process.env): Address[] {
  const address = addressOf(text, variables);
  if (!address.username || !/^[^/]*\/\/[^:]*@[^@]*$/.test(text)) return [address];
  const byPassword = { ...address, username: undefined, password: address.username };
  return address.password ? [address, byPassword] : [byPassword, address];
}

export function addressOf(text: string, variables: NodeJS.ProcessEnv = process.env): Address {
  if (!URL.canParse(text)) throw badUrl("This is not a URL.");
  const url = new URL(text);
  if (!["redis:", "rediss:"].includes(url.protocol) || !url.hostname)
    throw badUrl("This is not the URL of a Redis.");
  if (url.search || url.hash || !/^(\/\d{0,5})?$/.test(url.pathname))
    throw badUrl("Only a database's number may follow the port.");
  const decoded = (part: string): string | undefined => {
    try {
      return decodeURIComponent(part) || undefined;
    } catch {
      throw badUrl("The user or password has a stray %.");
    }
  };
  const [host, port, db] = [
    url.hostname.replace(/^\[|\]$/g, ""),
    Number(url.port || 6379),
    Number(url.pathname.slice(1)),
  ];
  const tls = tlsOf(url, host, variables);
  return {
    name: `${tls ? "rediss" : "redis"}://${url.hostname}:${port}${db ? `/${db}` : ""}`,
    host,
    port,
    db,
    username: decoded(url.username),
    password: decoded(url.password) ?? (variables.OREBRANCH_QUEUE_PASSWORD || undefined),
    tls,
  };
}
