let made = 0;

/** How many usage errors there have been, to tell whether one came between two moments. */
export const usageErrorCount = (): number => made;

/**
 * The library was used wrongly, cannot see the telemetry, or cannot read its input.
 * It is no `AssertionError`, and `.not` never turns it into a pass.
 */
export class OtelExpectError extends Error {
  static {
    OtelExpectError.prototype.name = 'OtelExpectError';
  }

  constructor(message?: string, options?: { cause?: unknown }) {
    super(message, options);
    made++;
  }
}

/** The message of anything that was thrown, however hostile. */
export function messageOf(thrown: unknown): string {
  try {
    return String((thrown as { message?: unknown } | undefined)?.message ?? thrown);
  } catch {
    return 'an unreadable error';
  }
}
