import { types } from 'node:util';
import { messageOf, OtelExpectError } from '../records/error';
import { LIMITS } from '../records/limits';
import { quote, showKey, showList, showText, showValue } from '../records/show';
import {
  type Fields,
  isNumeric,
  isObject,
  isPlainObject,
  isThenable,
  narrowInteger,
  ownField,
} from '../records/values';
import { equalTo } from './equality';
import { below, type Difference, Matcher } from './matcher';

/** Where a pattern stands. */
export interface Place {
  /** For errors: "attributes.region". */
  readonly name: string;
  /** Inside `match.exactly`. */
  readonly exact?: boolean;
  readonly ancestors?: readonly object[];
}

/** What `match.exactly` returns. Lists of spans read its operand themselves, so it is compiled where it is used. */
export class Exactly extends Matcher {
  constructor(readonly operand: unknown) {
    const compiled = () => compileValue(operand, { name: 'match.exactly()', exact: true });
    super({ describe: () => compiled().toString(), test: (value) => compiled().test(value) });
  }
}

export function refuseUndefined(name: string): never {
  throw new OtelExpectError(
    `${name} is undefined, which would check nothing; to ask for a missing value use match.absent()`,
  );
}

export function refuseEmpty(name: string): never {
  throw new OtelExpectError(`${name} is {}, which matches anything; to ask for an empty object use match.exactly({})`);
}

const isClass = (value: unknown): boolean =>
  typeof value === 'function' && (isErrorClass(value) || /^class\b/.test(Function.prototype.toString.call(value)));

export function isErrorClass(value: unknown): value is abstract new () => Error {
  let prototype: unknown = typeof value === 'function' ? value.prototype : undefined;
  // By name, so that a class from another realm counts.
  for (; isObject(prototype); prototype = Object.getPrototypeOf(prototype)) {
    if (ownField(prototype, 'name') === 'Error') return true;
  }
  return false;
}

function literal(wanted: unknown, test: (value: unknown) => boolean): Matcher {
  const describe = () => showValue(wanted);
  return new Matcher({
    describe,
    test,
    diff: (actual) => [{ path: [], expected: describe(), actual, literal: wanted }],
  });
}

/** A `g` or `y` flag would make each test start where the last one ended. */
export function stateless(pattern: RegExp): (text: string) => boolean {
  const copy = new RegExp(pattern);
  return (text) => {
    copy.lastIndex = 0;
    return copy.test(text);
  };
}

/** A user's function as a test. It is not asked about a missing value. */
export function predicate(fn: (value: never) => unknown, name: string): (value: unknown) => boolean {
  return (value) => {
    if (value === undefined) return false;
    let result: unknown;
    try {
      result = fn(value as never);
    } catch (error) {
      throw new OtelExpectError(`the function at ${name} threw ${quote(messageOf(error))} for ${showValue(value)}`, {
        cause: error,
      });
    }
    if (typeof result === 'boolean') return result;
    if (isThenable(result)) result.then(undefined, () => {});
    const returned = isThenable(result) ? 'a promise' : showValue(result);
    throw new OtelExpectError(`the function at ${name} must return true or false, but returned ${returned}`);
  };
}

function foreign(pattern: Fields): Matcher | undefined {
  const call = (method: string, ...args: unknown[]) => (pattern[method] as (...args: unknown[]) => unknown)(...args);
  if (typeof pattern.asymmetricMatch === 'function') {
    const sample = () => `${pattern} ${'sample' in pattern ? showValue(pattern.sample) : ''}`.trim();
    const describe = () => showText(pattern.toAsymmetricMatcher ? String(call('toAsymmetricMatcher')) : sample());
    return new Matcher({ describe, test: (value) => Boolean(call('asymmetricMatch', value)) });
  }
  if (typeof pattern.test !== 'function' || typeof pattern.and !== 'function') return undefined;
  return new Matcher({ describe: () => showText(String(pattern)), test: (value) => Boolean(call('test', value)) });
}

/** Whether this is an object of keys and patterns, and no matcher of any library. */
export const isFields = (pattern: unknown): pattern is Fields => isPlainObject(pattern) && !foreign(pattern);

function inside(place: Place, parent: object, step: string): Place {
  return { name: place.name + step, exact: place.exact, ancestors: [...(place.ancestors ?? []), parent] };
}

function array(pattern: readonly unknown[], place: Place): Matcher {
  const items = Array.from(pattern, (item, index) => compileValue(item, inside(place, pattern, `[${index}]`)));
  const fits = (value: unknown): value is unknown[] => Array.isArray(value) && value.length === items.length;
  return new Matcher({
    describe: () => `[${showList(items, String)}]`,
    test: (value) => fits(value) && items.every((item, index) => item.test(value[index])),
    diff: (value) => (fits(value) ? items.flatMap((item, index) => below(index, item.diff(value[index]))) : []),
  });
}

/** A matcher for each key of an object pattern. */
export function compileEntries(pattern: Fields, place: Place): [string, Matcher][] {
  const keys = Object.keys(pattern);
  if (keys.length === 0 && !place.exact) refuseEmpty(place.name);
  return keys.map((key) => [key, compileValue(pattern[key], inside(place, pattern, `.${key}`))]);
}

/** The differences of one field, which know the other keys in case this one is misspelt. */
export function diffField(owner: object, key: string, matcher: Matcher): Difference[] {
  const value = ownField(owner, key);
  const differences = below(key, matcher.diff(value));
  return value === undefined ? differences.map((each) => ({ ...each, siblings: Object.keys(owner) })) : differences;
}

function object(pattern: Fields, place: Place): Matcher {
  const entries = compileEntries(pattern, place);
  const fits = (value: unknown): value is Fields => isObject(value) && !Array.isArray(value);
  const surplus = (value: Fields) =>
    place.exact ? Object.keys(value).filter((key) => value[key] !== undefined && !Object.hasOwn(pattern, key)) : [];
  const fields = () => showList(entries, ([key, matcher]) => `${showKey(key)}: ${matcher}`);
  return new Matcher({
    describe: () => `${place.exact ? 'exactly ' : ''}{${entries.length > 0 ? ` ${fields()} ` : ''}}`,
    test: (value) =>
      fits(value) &&
      entries.every(([key, matcher]) => matcher.test(ownField(value, key))) &&
      (!place.exact || (surplus(value).length === 0 && (entries.length > 0 || isPlainObject(value)))),
    diff: (value) =>
      fits(value)
        ? [
            ...entries.flatMap(([key, matcher]) => diffField(value, key, matcher)),
            ...surplus(value).map((key) => ({ path: [key], expected: 'absent', actual: value[key] })),
          ]
        : [],
  });
}

/** Validates a value pattern and turns it into a matcher. */
export function compileValue(pattern: unknown, place: Place): Matcher {
  const { name, ancestors = [] } = place;
  if (pattern === undefined) refuseUndefined(name);
  if (pattern instanceof Exactly) return compileValue(pattern.operand, { ...place, exact: true });
  if (pattern instanceof Matcher) return pattern;
  if (isClass(pattern)) throw new OtelExpectError(`${name} is a class; to ask for an instance use match.instanceOf()`);
  if (typeof pattern === 'function') {
    const describe = () => `accepted by ${showText(String(pattern).replace(/\s+/g, ' '), 80)}`;
    return new Matcher({ describe, test: predicate(pattern as () => unknown, name) });
  }
  if (!isObject(pattern)) {
    return literal(pattern, Number.isNaN(pattern) ? Number.isNaN : (value) => value === pattern);
  }
  if (types.isRegExp(pattern)) {
    const test = stateless(pattern);
    return new Matcher({
      describe: () => showValue(pattern),
      test: (value) => typeof value === 'string' && test(value),
    });
  }
  if (types.isPromise(pattern)) throw new OtelExpectError(`${name} is a promise; await it first`);
  if (ancestors.includes(pattern)) throw new OtelExpectError(`${showText(name)} is circular`);
  if (ancestors.length > LIMITS.depth) throw new OtelExpectError(`a pattern is nested more than ${LIMITS.depth} deep`);
  if (Array.isArray(pattern)) return array(pattern, place);
  const theirs = foreign(pattern);
  if (theirs) return theirs;
  return isPlainObject(pattern) ? object(pattern, place) : literal(pattern, equalTo(pattern, name));
}

/** A pattern for a name. One that no string can match is refused, because under `.not` it would always pass. */
export function compileName(pattern: unknown, name: string): Matcher {
  const canMatchText = typeof pattern === 'string' || typeof pattern === 'function' || isObject(pattern);
  if (pattern !== undefined && (!canMatchText || Array.isArray(pattern) || isFields(pattern))) {
    throw new OtelExpectError(`${name} must be a string, a RegExp or a matcher, not ${showValue(pattern)}`);
  }
  return compileValue(pattern, { name });
}

/** A pattern for a number, refused likewise if no number can match it. */
export function compileNumber(pattern: unknown, name: string): Matcher {
  const isMatcher =
    typeof pattern === 'function' || pattern instanceof Matcher || (isObject(pattern) && foreign(pattern));
  if (pattern !== undefined && !isMatcher && !isNumeric(pattern)) {
    throw new OtelExpectError(`${name} must be a number or a matcher, not ${showValue(pattern)}`);
  }
  return compileValue(typeof pattern === 'bigint' ? narrowInteger(pattern) : pattern, { name });
}

/** A pattern for how many there are. */
export function compileCount(pattern: unknown, name: string): Matcher {
  if (typeof pattern === 'number' && !(Number.isInteger(pattern) && pattern >= 0)) {
    throw new OtelExpectError(`${name} must be a whole number that is not negative, not ${pattern}`);
  }
  return compileNumber(pattern, name);
}
