import { OtelExpectError } from '../../records/error';
import { LIMITS } from '../../records/limits';
import { type Fields, isObject, narrowInteger, setField } from '../../records/values';
import { endOfString } from '../text';

/** Roughly the memory that the values read so far take, without their text. */
export interface Tally {
  bytes: number;
}

export const VALUE_BYTES = 16;
export const CONTAINER_BYTES = 48;

/** Longer runs of digits are read as floats: parsing a `bigint` takes more than linear time. */
export const INTEGER = /^-?\d{1,400}$/;

const NOT_FINITE = /NaN|Infinity/;

export const tooDeep = (): OtelExpectError =>
  new OtelExpectError(`a value is nested deeper than the limit of ${LIMITS.depth} levels`);

export const tooManyValues = (): OtelExpectError =>
  new OtelExpectError(`a log holds more than the limit of ${LIMITS.values} values`);

/** Visits the matches of `tokens` that stand outside strings. `tokens` is global and also matches a quote. */
export function forEachToken(json: string, tokens: RegExp, visit: (token: string, at: number) => void): void {
  for (let found = tokens.exec(json); found !== null; found = tokens.exec(json)) {
    if (found[0] !== '"') visit(found[0], found.index);
    else tokens.lastIndex = endOfString(json, found.index) >>> 0;
  }
}

/** `JSON.parse`, unless the values would fill the heap, which only a long text can. */
function parseBounded(json: string): unknown {
  if (json.length > LIMITS.values) {
    let values = 0;
    forEachToken(json, /["[{,]/g, () => {
      if (++values > LIMITS.values) throw tooManyValues();
    });
  }
  return JSON.parse(json);
}

/** Tallies the values, checks the depth, and tells whether a number may have lost digits. */
function survey(container: Fields, depth: number, tally: Tally): boolean {
  if (depth > LIMITS.depth) throw tooDeep();
  tally.bytes += CONTAINER_BYTES;
  let rounded = false;
  for (const key in container) {
    const value = container[key];
    tally.bytes += VALUE_BYTES;
    if (typeof value === 'number') rounded ||= Math.abs(value) > Number.MAX_SAFE_INTEGER;
    else if (isObject(value) && survey(value, depth + 1, tally)) rounded = true;
  }
  return rounded;
}

/** Replaces the numbers that `JSON.parse` would round, and those that Python writes although JSON has none. */
function replaceAwkwardNumbers(json: string, replace: (token: string) => string): string {
  let replaced = '';
  let from = 0;
  forEachToken(json, /"|-?\d[\d.eE+-]*|NaN|-?Infinity/g, (token, at) => {
    if (!NOT_FINITE.test(token) && (token.length < 16 || !INTEGER.test(token))) return;
    replaced += json.slice(from, at) + replace(token);
    from = at + token.length;
  });
  return replaced + json.slice(from);
}

/** `quoted` is the same document with its awkward numbers quoted, so a number here and a string there is one. */
function restoreNumbers(container: Fields, quoted: Fields): void {
  for (const key in container) {
    const value = container[key];
    const token = quoted[key];
    if (isObject(value)) restoreNumbers(value, token as Fields);
    else if (typeof value === 'number' && typeof token === 'string') {
      setField(container, key, INTEGER.test(token) ? narrowInteger(BigInt(token)) : Number(token));
    }
  }
}

/** Parses a golden line's JSON. An integer that is spelt as a number prints is that number; any other keeps its digits. */
export function parseGolden(json: string): unknown {
  const parsed = parseBounded(json);
  if (!/\d{16}/.test(json)) return parsed;
  const exact = replaceAwkwardNumbers(json, (token) =>
    String(Number(token)) === token ? token : `{"$bigint":"${token}"}`,
  );
  return exact === json ? parsed : JSON.parse(exact);
}

/** Parses text that opens with a brace, losing no digit of an integer. Throws a `SyntaxError` if it is no JSON. */
export function parseObject(json: string, tally: Tally): Fields {
  let fields: Fields;
  let replaced = false;
  try {
    fields = parseBounded(json) as Fields;
  } catch (error) {
    if (error instanceof OtelExpectError || !NOT_FINITE.test(json)) throw error;
    fields = JSON.parse(replaceAwkwardNumbers(json, () => ' 0 '));
    replaced = true;
  }
  if (survey(fields, 0, tally) || replaced) {
    restoreNumbers(fields, JSON.parse(replaceAwkwardNumbers(json, (token) => `"${token}"`)));
  }
  return fields;
}
