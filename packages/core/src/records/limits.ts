const MIB = 2 ** 20;

/** Every size limit, in one place. docs/reference.md lists them for users. */
export const LIMITS = {
  /** Logs, measurements and spans held for one test, or read from one file. */
  records: 1_000_000,
  /** The estimated size of those records. */
  heldBytes: 256 * MIB,
  /** Spans of one test that have started and not ended. */
  openSpans: 100_000,
  /** Nesting of a body or an attribute's value. */
  depth: 100,
  /** Values in one body, counting every item and field. */
  values: 1_000_000,
  /** Attribute sets of one counter for which `total` is kept. */
  totals: 100_000,
  /** One line of a log file or a scrape. */
  lineBytes: 16 * MIB,
  /** One file or stream, after decompression. */
  fileBytes: 128 * MIB,
  /** One request to the receiver, after decompression. */
  requestBytes: 32 * MIB,
  /** Findings of one lint. */
  findings: 50_000,
  /** A failure message. */
  messageBytes: 4000,
} as const;

export const mebibytes = (bytes: number): string => `${bytes / MIB} MiB`;

/** The memory that a text takes: one character past Latin-1 makes every character take two bytes. */
export const textBytes = (text: string): number => (/[\u0100-\uffff]/.test(text) ? 2 : 1) * text.length;
