import { OtelExpectError } from '../records/error';
import { LIMITS } from '../records/limits';
import { clip, escapeControls, quote, showValue } from '../records/show';
import { isObject, isThenable } from '../records/values';
import { holdingsOfSubject, subjectOf, type Telemetry } from '../subject/telemetry';
import type { Assertion } from './assertion';

/** What an assertion of your own found. A message may be a function, which is called only when it is needed. */
export interface AssertionResult {
  pass: boolean;
  /** Shown when the assertion fails. */
  message: string | (() => string);
  /** Shown when it passes under `.not`. */
  negatedMessage: string | (() => string);
}

/** The check behind an assertion of your own. */
export type AssertionCheck<Args extends unknown[]> = (telemetry: Telemetry, ...args: Args) => AssertionResult;

const isMessage = (value: unknown): boolean => typeof value === 'string' || typeof value === 'function';

/** The message may hold captured text. Its lines stay lines; nothing else in it may move the cursor. */
function safe(message: AssertionResult['message']): string {
  let text = String(typeof message === 'function' ? message() : message).slice(0, LIMITS.messageBytes);
  text = text.split('\n').map(escapeControls).join('\n');
  while (Buffer.byteLength(text) > LIMITS.messageBytes) text = clip(text, Math.floor(text.length * 0.9));
  return text;
}

export function customAssertion(name: unknown, check: unknown): Assertion {
  if (typeof name !== 'string' || !/^[A-Za-z_$][\w$]*$/.test(name) || typeof check !== 'function') {
    throw new OtelExpectError(
      `defineAssertion takes a method name and a function, not ${showValue(name)} and ${showValue(check)}`,
    );
  }
  return {
    name,
    matcher: name,
    prepare: ({ args, subject }) => ({
      evaluate(holdings) {
        const result: unknown = check(holdingsOfSubject(subject) ? subject : subjectOf(holdings), ...args);
        if (
          !isObject(result) ||
          typeof result.pass !== 'boolean' ||
          !isMessage(result.message) ||
          !isMessage(result.negatedMessage)
        ) {
          const got = isThenable(result) ? 'a promise' : showValue(result);
          throw new OtelExpectError(
            `the assertion ${quote(name)} must return { pass, message, negatedMessage } with a boolean pass, not ${got}`,
          );
        }
        const { pass, message, negatedMessage } = result as unknown as AssertionResult;
        return { pass, explain: () => safe(pass ? negatedMessage : message) };
      },
    }),
  };
}
