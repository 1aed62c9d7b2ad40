import { types } from 'node:util';
import { OtelExpectError } from '../records/error';
import { notes } from '../records/notes';
import { quote, showText, showValue } from '../records/show';
import type { LogRecord, SpanEvent } from '../records/types';
import { classNameOf, type Fields, isObject } from '../records/values';
import { ABSENT, ANYTHING } from './match';
import { below, type Difference, Matcher } from './matcher';
import { type Clause, checkKeys } from './record';
import { isNeedle, Search } from './search';
import { compileValue, isErrorClass, isFields } from './value';

/** An error as a record tells of it. */
interface Thrown {
  readonly type: unknown;
  readonly message: unknown;
  readonly stack: unknown;
  /** The object itself, where it reached us. */
  readonly real: object | undefined;
}

function thrownOf(carrier: LogRecord | SpanEvent): Thrown[] {
  const { 'exception.type': type, 'exception.message': message, 'exception.stacktrace': stack } = carrier.attributes;
  return (type ?? message ?? stack) === undefined ? [] : [{ type, message, stack, real: notes.of(carrier).error }];
}

function inheritsFrom(object: unknown, name: string): boolean {
  return isObject(object) && (classNameOf(object) === name || inheritsFrom(Object.getPrototypeOf(object), name));
}

function isOfClass({ type, stack, real }: Thrown, wanted: abstract new () => unknown): boolean {
  const { name } = wanted;
  const isBuiltIn = (globalThis as Fields)[name] === wanted;
  // Under Jest, Node's own errors come from another realm, with built-in classes of its own.
  if (real) return real instanceof wanted || (isBuiltIn && inheritsFrom(real, name));
  const opening = typeof stack === 'string' ? /^[\w$.]+(?=:| \[|\r?\n|$)/.exec(stack)?.[0] : undefined;
  return type === name || opening === name || (isBuiltIn && name === 'Error');
}

function showThrown({ type, message, real }: Thrown): string {
  return `${showText(real ? classNameOf(real) : String(type ?? 'an error'), 60)} ${showValue(message ?? '')}`;
}

function compileThrown(pattern: unknown): Matcher {
  const simple = (description: () => string, test: (thrown: Thrown) => boolean) =>
    new Matcher({
      describe: description,
      test: (thrown) => test(thrown as Thrown),
      diff: (thrown) => [{ path: [], expected: description(), actual: thrown, found: showThrown(thrown as Thrown) }],
    });
  if (pattern === true || pattern === ANYTHING)
    return simple(
      () => 'any error',
      () => true,
    );
  if (isErrorClass(pattern))
    return simple(
      () => showText(pattern.name),
      (thrown) => isOfClass(thrown, pattern),
    );
  if (types.isNativeError(pattern)) {
    const type = pattern.constructor as new () => Error;
    return simple(
      () => `${showText(type.name)} ${quote(pattern.message)}`,
      (thrown) => thrown.real === pattern || ((thrown.message ?? '') === pattern.message && isOfClass(thrown, type)),
    );
  }
  if (isNeedle(pattern)) return compileValue({ message: new Search(pattern, 'error') }, { name: 'error' });
  if (!isFields(pattern)) {
    const takes = 'true, an error class or instance, a string, a RegExp, { type, message, stack } or match.absent()';
    throw new OtelExpectError(`error takes ${takes}, not ${pattern instanceof Matcher ? pattern : showValue(pattern)}`);
  }
  checkKeys('error pattern', pattern, ['type', 'message', 'stack']);
  return compileValue(pattern, { name: 'error' });
}

/** The `error` key. `carriersOf` gives what holds a record's `exception.*` attributes. */
export function errorClause<R>(
  pattern: unknown,
  carriersOf: (record: R) => readonly (LogRecord | SpanEvent)[],
): Clause<R> {
  const errorsOf = (record: R) => carriersOf(record).flatMap(thrownOf);
  const matcher = pattern === ABSENT ? ABSENT : compileThrown(pattern);
  const diff = (record: R): Difference[] => {
    const last = errorsOf(record).at(-1);
    if (last && matcher !== ABSENT) return matcher.diff(last);
    return [{ path: [], expected: `${matcher}`, actual: last, found: last ? showThrown(last) : 'no error' }];
  };
  return {
    test: (record) => (matcher === ABSENT ? errorsOf(record).length === 0 : errorsOf(record).some(matcher.test)),
    diff: (record) => below('error', diff(record)),
    describe: () => `error: ${matcher}`,
  };
}
