import { OtelExpectError } from '../../records/error';
import { LIMITS } from '../../records/limits';
import { type Fields, isObject, narrowInteger, setField } from '../../records/values';

/** Counts the values read so far, from which the memory that they take is estimated. */
export interface Tally {
  values: number;
}

/** Longer runs of digits are read as floats: parsing a `bigint` takes more than linear time. */
export const INTEGER = /^-?\d{1,400}$/;

export const tooDeep = (): OtelExpectError =>
  new OtelExpectError(`a value is nested deeper than the limit of ${LIMITS.depth} levels`);

export const tooManyValues = (): OtelExpectError =>
  new OtelExpectError(`a log holds more than the limit of ${LIMITS.values} values`);

/** The index after the quoted string that opens at `start`, or -1 if it never closes. */
export function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at !== -1; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - backslashes - 1) === 92) backslashes++;
    if (backslashes % 2 === 0) return at + 1;
  }
  return -1;
}

/** Visits the matches of `tokens` that stand outside strings. `tokens` is global and also matches a quote. */
function forEachToken(json: string, tokens: RegExp, visit: (token: string, at: number) => void): void {
  for (let found = tokens.exec(json); found !== null; found = tokens.exec(json)) {
    if (found[0] !== '"') visit(found[0], found.index);
    else tokens.lastIndex = endOfString(json, found.index) >>> 0;
  }
}

/** `JSON.parse`, unless the values would fill the heap, which only a long text can. */
export function parseBounded(json: string): unknown {
  if (json.length > LIMITS.values) {
    let values = 0;
    forEachToken(json, /["[{,]/g, () => {
      if (++values > LIMITS.values) throw tooManyValues();
    });
  }
  return JSON.parse(json);
}

/** Counts the values, checks the depth, and tells whether a number may have lost digits. */
function survey(container: Fields, depth: number, tally: Tally): boolean {
  if (depth > LIMITS.depth) throw tooDeep();
  let rounded = false;
  for (const key in container) {
    const value = container[key];
    tally.values++;
    if (typeof value === 'number') rounded ||= Math.abs(value) > Number.MAX_SAFE_INTEGER;
    else if (isObject(value) && survey(value, depth + 1, tally)) rounded = true;
  }
  return rounded;
}

function quoteLongIntegers(json: string): string {
  let quoted = '';
  let from = 0;
  forEachToken(json, /"|-?\d[\d.eE+-]*/g, (token, at) => {
    if (token.length < 16 || !INTEGER.test(token)) return;
    quoted += `${json.slice(from, at)}"${token}"`;
    from = at + token.length;
  });
  return quoted + json.slice(from);
}

/** `digits` is the same document with its long integers quoted, so a number here and a string there is one of them. */
function restoreIntegers(container: Fields, digits: Fields): void {
  for (const key in container) {
    const value = container[key];
    const exact = digits[key];
    if (typeof value === 'number' && typeof exact === 'string') setField(container, key, narrowInteger(BigInt(exact)));
    else if (isObject(value)) restoreIntegers(value, exact as Fields);
  }
}

/** Parses text that opens with a brace, losing no digit of an integer. Throws a `SyntaxError` if it is no JSON. */
export function parseObject(json: string, tally: Tally): Fields {
  const fields = parseBounded(json) as Fields;
  if (survey(fields, 0, tally)) restoreIntegers(fields, JSON.parse(quoteLongIntegers(json)));
  return fields;
}
