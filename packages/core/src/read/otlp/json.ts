import { LEVELS } from '../../records/levels';
import { showValue } from '../../records/show';
import { type Numeric, SIGNALS, SPAN_KINDS, SPAN_STATUSES } from '../../records/types';
import { type Fields, isObject, narrowInteger } from '../../records/values';
import { type Budget, checkDepth, documentBudget, Malformed } from './faults';
import { type Field, type MessageType, messageType, type Requests, type Scalar } from './schema';

const DECIMAL = /^-?(?:\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|Infinity)$|^NaN$/;

const ENUM_PREFIX = /^(?:severity_number|span_kind|status_code|aggregation_temporality)_/;

/** The names of each enum, at their numbers. */
const ENUMS: Readonly<Record<string, readonly string[]>> = {
  severityNumber: ['unspecified', ...LEVELS.flatMap((level) => [level, `${level}2`, `${level}3`, `${level}4`])],
  kind: ['unspecified', ...SPAN_KINDS],
  code: SPAN_STATUSES,
  aggregationTemporality: ['unspecified', 'delta', 'cumulative'],
};

function double(value: unknown): number | undefined {
  if (typeof value === 'string') return DECIMAL.test(value) ? Number(value) : undefined;
  return typeof value === 'number' ? value : undefined;
}

function integer(value: unknown): Numeric | undefined {
  if (typeof value === 'string' && /^-?\d{1,20}$/.test(value)) return narrowInteger(BigInt(value));
  const number = double(value);
  return Number.isInteger(number) ? number : undefined;
}

function unsigned(value: unknown): Numeric | undefined {
  const number = integer(value);
  return number !== undefined && number >= 0 ? number : undefined;
}

function small(value: unknown): number | undefined {
  const number = integer(value);
  return typeof number === 'number' ? number : undefined;
}

function enumerated(value: unknown, key: string): number | undefined {
  const named = typeof value === 'string' ? ENUMS[key]?.indexOf(value.toLowerCase().replace(ENUM_PREFIX, '')) : -1;
  return named === undefined || named === -1 ? small(value) : named;
}

function base64(value: unknown): Buffer | undefined {
  return typeof value === 'string' && /^[\w+/-]*={0,2}$/.test(value) ? Buffer.from(value, 'base64') : undefined;
}

/** OTLP asks for hex. A general protobuf library writes base64, whose padding sets it apart. */
function id(value: unknown, length: number): string | undefined {
  if (typeof value !== 'string') return undefined;
  if (value === '' || (value.length === length * 2 && /^[\da-f]+$/i.test(value))) return value.toLowerCase();
  const bytes = value.endsWith('=') ? base64(value) : undefined;
  return bytes?.length === length ? bytes.toString('hex') : undefined;
}

function bytes(value: unknown): Uint8Array | undefined {
  const decoded = base64(value);
  return decoded && new Uint8Array(decoded);
}

/** What each scalar should be, and how to read it; `undefined` says that it is something else. */
const SCALARS: Readonly<Record<Scalar, readonly [string, (value: unknown, key: string) => unknown]>> = {
  string: ['a string', (value) => (typeof value === 'string' ? value : undefined)],
  bool: ['true or false', (value) => (typeof value === 'boolean' ? value : undefined)],
  enum: ['an integer or the name of one', enumerated],
  fixed32: ['an integer', small],
  double: ['a number', double],
  int64: ['an integer', integer],
  sfixed64: ['an integer', integer],
  fixed64: ['an integer of 0 or more', unsigned],
  bytes: ['base64', bytes],
  traceId: ['32 hex digits', (value) => id(value, 16)],
  spanId: ['16 hex digits', (value) => id(value, 8)],
};

const unexpected = (expected: string, value: unknown) =>
  new Malformed(`expected ${expected}, got ${showValue(value, 60)}`);

function decodeValue(value: unknown, { type, key }: Field, depth: number, budget: Budget): unknown {
  if (typeof type !== 'string') return decodeMessage(value, type, depth + 1, budget);
  if (type === 'bytes') budget.spend(200);
  const decoded = SCALARS[type][1](value, key);
  if (decoded === undefined) throw unexpected(SCALARS[type][0], value);
  return decoded;
}

function decodeMessage(json: unknown, type: MessageType, depth: number, budget: Budget): Fields {
  if (!isObject(json) || Array.isArray(json)) throw unexpected('an object', json);
  checkDepth(depth);
  const message: Fields = {};
  for (const name in json) {
    const field = type.byName.get(name);
    const value = json[name];
    if (field === undefined || value === null) continue;
    let index: number | undefined;
    try {
      if (!field.repeated) {
        message[field.key] = decodeValue(value, field, depth, budget);
        continue;
      }
      if (!Array.isArray(value)) throw unexpected('an array', value);
      // In place, so that the parsed form of each item is freed as its decoded form is made.
      for (index = 0; index < value.length; index++) value[index] = decodeValue(value[index], field, depth, budget);
      // During a renaming, producers wrote both names, and one of them empty.
      if (value.length > 0 || message[field.key] === undefined) message[field.key] = value;
    } catch (error) {
      throw Malformed.within(error, name, index);
    }
  }
  return message;
}

/** Decodes the export requests in one parsed document, which it uses up. Throws `Malformed`. */
export function decodeJson(document: Fields): Requests {
  const requests: Requests = {};
  const budget = documentBudget();
  for (const signal of SIGNALS) {
    const request = decodeMessage(document, messageType(signal), 0, budget);
    if (request.groups !== undefined) requests[signal] = request;
  }
  return requests;
}
