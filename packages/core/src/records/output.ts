const warned = new Set<string>();

/** Prints a warning to stderr, the first time that it arises in this process. */
export function warnOnce(text: string): void {
  if (!warned.has(text)) process.stderr.write(`otel-expect: ${text}\n`);
  warned.add(text);
}
