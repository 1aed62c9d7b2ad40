import { types } from 'node:util';
import { bufferOf, isObject, keptToJson } from './values';

/**
 * JSON of a record's value, which is free of cycles. Unlike `JSON.stringify` it takes a `bigint`, looks inside an
 * `Error`, a `Map` and a `Set`, writes bytes as base64, and takes an instance's fields,
 * as an exporter does. Only a snapshot of an instance with none gives its `toJSON`.
 */
export function toJson(value: unknown): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value === 'function') return 'null';
  if (!isObject(value) || types.isDate(value) || value instanceof URL) return JSON.stringify(value) ?? 'null';
  if (Array.isArray(value)) return `[${Array.from(value, toJson).join(',')}]`;
  if (types.isRegExp(value) || value instanceof URLSearchParams) return JSON.stringify(String(value));
  const kept = keptToJson(value);
  if (kept) return toJson(kept());
  if (types.isMap(value) || types.isSet(value)) return toJson([...value]);
  if (ArrayBuffer.isView(value)) {
    return `"${bufferOf(value).toString('base64')}"`;
  }
  const fields = types.isNativeError(value)
    ? Object.assign({ name: value.name, message: value.message }, value)
    : value;
  return objectJson(Object.entries(fields));
}

/** A JSON object of these fields, in this order, without the `undefined` ones. */
export function objectJson(fields: readonly (readonly [string, unknown])[]): string {
  const present = fields.filter(([, value]) => value !== undefined);
  return `{${present.map(([key, value]) => `${JSON.stringify(key)}:${toJson(value)}`).join(',')}}`;
}
