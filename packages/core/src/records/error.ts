/** Where our own code is, whether compiled into one file or not. */
export const OUR_FOLDER = __dirname.replace(/[\\/]records$/, '');

let latest: OtelExpectError | undefined;

/** The usage error that was made last. */
export const latestUsageError = (): OtelExpectError | undefined => latest;

/** Patterns nest, so the user's frame may lie below the ten that a stack holds. It is formatted on first read. */
function startStackAtUser(error: Error): void {
  const { stackTraceLimit } = Error;
  const deep: { stack?: string } = {};
  Error.stackTraceLimit = stackTraceLimit + 30;
  Error.captureStackTrace(deep);
  Error.stackTraceLimit = stackTraceLimit;
  let stack: string | undefined;
  const format = (): string => {
    const frames = (deep.stack ?? '').split('\n').slice(1);
    const top = Math.max(
      0,
      frames.findIndex((frame) => /:\d/.test(frame) && !frame.includes(OUR_FOLDER)),
    );
    return [`${error.name}: ${error.message}`, ...frames.slice(top, top + stackTraceLimit)].join('\n');
  };
  Object.defineProperty(error, 'stack', {
    get: () => (stack ??= format()),
    set(value: string) {
      stack = value;
    },
    configurable: true,
  });
}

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
    startStackAtUser(this);
    latest = this;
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
