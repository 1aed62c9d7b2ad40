import { OtelExpectError } from '../../records/error';
import { LIMITS } from '../../records/limits';
import { quote, showValue } from '../../records/show';
import { type Fields, isObject, isPlainObject, setField } from '../../records/values';
import { CONTAINER_BYTES, INTEGER, type Tally, tooDeep, VALUE_BYTES } from './json';

type Decode = (value: unknown) => unknown;

/** Builds the value that a tag's content stands for, or returns `INVALID`. */
type TagReader = (content: unknown, decode: Decode) => unknown;

const INVALID = Symbol('invalid');

const ofText =
  (read: (text: string) => unknown): TagReader =>
  (content) =>
    typeof content === 'string' ? read(content) : INVALID;

function readBytes(text: string): unknown {
  const bytes = Buffer.from(text, 'base64');
  return bytes.toString('base64') === text ? new Uint8Array(bytes) : INVALID;
}

function readDate(text: string): unknown {
  if (text === 'invalid') return new Date(Number.NaN);
  return new Date(text).toJSON() === text ? new Date(text) : INVALID;
}

function readRegExp(text: string): unknown {
  const end = text.lastIndexOf('/');
  try {
    return text[0] === '/' && end > 0 ? new RegExp(text.slice(1, end), text.slice(end + 1)) : INVALID;
  } catch {
    return INVALID;
  }
}

function readError(content: unknown, decode: Decode): unknown {
  if (!isPlainObject(content)) return INVALID;
  const fields = decode(content);
  if (!isPlainObject(fields)) return INVALID;
  const error = new Error();
  delete error.stack;
  for (const key of Object.keys(fields)) {
    const enumerable = key !== 'name' && key !== 'message';
    Object.defineProperty(error, key, { value: fields[key], enumerable, writable: true, configurable: true });
  }
  return error;
}

const isPair = (item: unknown): boolean => Array.isArray(item) && item.length === 2;

const TAGS: Readonly<Record<string, TagReader>> = {
  $number: ofText((text) => (/^(NaN|-?Infinity)$/.test(text) ? Number(text) : INVALID)),
  $bigint: ofText((text) => (INTEGER.test(text) ? BigInt(text) : INVALID)),
  $bytes: ofText(readBytes),
  $date: ofText(readDate),
  $regexp: ofText(readRegExp),
  $url: ofText((text) => (URL.canParse(text) ? new URL(text) : INVALID)),
  $symbol: ofText((text) => Symbol(text)),
  $function: ofText((name) => Object.defineProperty(() => {}, 'name', { value: name })),
  $undefined: (content) => (content === true ? undefined : INVALID),
  $error: readError,
  $set: (content, decode) => (Array.isArray(content) ? new Set(content.map(decode)) : INVALID),
  $map: (content, decode) =>
    Array.isArray(content) && content.every(isPair)
      ? new Map(content.map(([key, value]) => [decode(key), decode(value)]))
      : INVALID,
};

/** The name that a key stands for. The format's own keys open with `$`, so a name that does has it doubled. */
export function nameOfKey(key: string): string {
  if (key[0] !== '$') return key;
  if (key[1] === '$') return key.slice(1);
  throw new OtelExpectError(`the key ${quote(key)} has no meaning here; a field of that name is ${quote(`$${key}`)}`);
}

/** The value that a part of a golden line's JSON stands for. */
export function decodeValue(json: unknown, tally: Tally, depth = 0): unknown {
  tally.bytes += VALUE_BYTES;
  if (!isObject(json)) return json;
  tally.bytes += CONTAINER_BYTES;
  // An error takes two levels here for its one in the record.
  if (depth > LIMITS.depth * 2 + 1) throw tooDeep();
  const decode: Decode = (item) => decodeValue(item, tally, depth + 1);
  if (Array.isArray(json)) return json.map(decode);
  const keys = Object.keys(json);
  const [tag = ''] = keys;
  if (keys.length === 1 && Object.hasOwn(TAGS, tag)) {
    const value = TAGS[tag]?.(json[tag], decode);
    if (value === INVALID) throw new OtelExpectError(`${showValue(json[tag])} is no valid ${tag}`);
    return value;
  }
  const fields: Fields = {};
  for (const key of keys) setField(fields, nameOfKey(key), decode(json[key]));
  return fields;
}
