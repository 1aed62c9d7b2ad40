import { types } from 'node:util';
import { NO_LEVEL } from '../read/logs/golden-line';
import { severityOf } from '../records/levels';
import { escapeControls } from '../records/show';
import type { LogRecord } from '../records/types';
import { bufferOf, classNameOf, type Fields, isObject, keptToJson } from '../records/values';

/** A key as a line spells it, and its value. */
export type Field = readonly [key: string, value: unknown];

export const byKey = ([a]: Field, [b]: Field): number => (a < b ? -1 : 1);

const keyOfName = (name: string): string => (name[0] === '$' ? `$${name}` : name);

const tagged = (tag: string, content: string): string => `{"${tag}":${content}}`;
const taggedText = (tag: string, text: string): string => tagged(tag, JSON.stringify(text));

function encodeFields(fields: readonly Field[], sorted: boolean): string {
  const present = fields.filter(([, value]) => value !== undefined);
  if (sorted) present.sort(byKey);
  return `{${present.map(([key, value]) => `${JSON.stringify(key)}:${encodeValue(value, sorted)}`).join(',')}}`;
}

function encodeRecord(object: object, sorted: boolean): string {
  return encodeFields(
    Object.entries(object).map(([name, value]) => [keyOfName(name), value]),
    sorted,
  );
}

function bytesOf(value: ArrayBufferView | ArrayBufferLike): Buffer {
  return ArrayBuffer.isView(value) ? bufferOf(value) : Buffer.from(value);
}

/** Without the stack, which changes with every edit and every machine. */
function fieldsOfError(error: object): Fields {
  const inherited = ['name', 'message', 'cause', 'errors'].map((key) => [key, (error as Fields)[key]]);
  const { name = classNameOf(error), message = '', ...rest } = { ...Object.fromEntries(inherited), ...error } as Fields;
  return { name, message, ...rest, stack: undefined };
}

function encodeObject(value: object, sorted: boolean): string {
  const list = (items: Iterable<unknown>): string => `[${Array.from(items, (item) => encodeValue(item, sorted))}]`;
  if (Array.isArray(value)) return list(value);
  if (Object.getPrototypeOf(value) === Object.prototype) return encodeRecord(value, sorted);
  if (ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value)) {
    return taggedText('$bytes', bytesOf(value).toString('base64'));
  }
  if (types.isDate(value)) return taggedText('$date', value.toJSON() ?? 'invalid');
  if (types.isRegExp(value)) return taggedText('$regexp', String(value));
  if (value instanceof URL) return taggedText('$url', value.href);
  if (types.isMap(value)) return tagged('$map', list(value));
  if (types.isSet(value)) return tagged('$set', list(value));
  if (value instanceof URLSearchParams) return JSON.stringify(String(value));
  if (types.isNativeError(value) || value instanceof Error)
    return tagged('$error', encodeRecord(fieldsOfError(value), sorted));
  const json = keptToJson(value)?.();
  return json === undefined ? encodeRecord(value, sorted) : encodeValue(json, sorted);
}

/** A value as JSON that keeps its type. With `sorted`, values that match give the same text. */
export function encodeValue(value: unknown, sorted: boolean): string {
  switch (typeof value) {
    case 'number':
      if (Object.is(value, -0)) return '-0';
      return Number.isFinite(value) ? String(value) : taggedText('$number', String(value));
    case 'bigint':
      // A large integer's digits are a bigint in a log, and may be a number in a golden file.
      if (sorted && !Number.isSafeInteger(Number(value))) return String(value);
      return taggedText('$bigint', String(value));
    case 'undefined':
      return tagged('$undefined', 'true');
    case 'symbol':
      return taggedText('$symbol', value.description ?? '');
    case 'function':
      return taggedText('$function', String(value.name));
    default:
      return isObject(value) ? encodeObject(value, sorted) : JSON.stringify(value);
  }
}

/** What the level's name does not say: a number above the level's lowest, or the text of a level that is none. */
function severityDetail({ level, severityNumber, severityText }: LogRecord): unknown {
  if (level === undefined) return severityText || undefined;
  const above = (severityNumber ?? 0) - severityOf(level);
  return above > 0 && above < 4 ? severityNumber : undefined;
}

/** The fields of a record's line, in their order. A truth file has no place for the event's name or the severity. */
export function fieldsOf(record: LogRecord, typed: boolean): Field[] {
  const fields: Field[] = [['msg', record.body]];
  if (typed) fields.push(['$event', record.eventName || undefined], ['$severity', severityDetail(record)]);
  for (const [name, value] of Object.entries(record.attributes)) {
    fields.push([name === 'msg' ? '$msg' : keyOfName(name), value]);
  }
  return fields.filter(([, value]) => value !== undefined);
}

/** One line, which no text in it can break or extend. */
export function lineOf(level: string | undefined, fields: readonly Field[]): string {
  return `${(level ?? NO_LEVEL).padEnd(5)} ${escapeControls(encodeFields(fields, false))}`;
}
