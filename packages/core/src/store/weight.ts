import { types } from 'node:util';
import { textBytes } from '../records/limits';
import { type Emission, isLog, isSpan } from '../records/types';
import { isObject, isPlainObject } from '../records/values';

/** The real `Error` that may be kept beside a stack trace. */
const ERROR_BYTES = 1000;

function partsOf(value: object): Iterable<unknown> {
  if (Array.isArray(value) || types.isSet(value) || types.isMap(value)) return value;
  if (value instanceof URL || value instanceof URLSearchParams) return [String(value)];
  return Object.values(Object.getOwnPropertyDescriptors(value)).map((field) => field.value);
}

function weighValue(value: unknown): number {
  if (typeof value === 'string') return value.length > 32 ? textBytes(value) : value.length;
  if (!isObject(value)) return 0;
  let bytes = 32;
  if (isPlainObject(value))
    for (const key of Object.keys(value)) bytes += 8 + weighValue(value[key]) + (key.length > 32 ? key.length : 0);
  else if (ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value)) bytes += (value as ArrayBuffer).byteLength;
  else for (const part of partsOf(value)) bytes += 8 + weighValue(part);
  return bytes;
}

/** Roughly the bytes that holding this costs. */
export function weigh(emission: Emission): number {
  const attributes = weighValue(emission.attributes);
  if (isLog(emission)) {
    return (
      144 + attributes + weighValue(emission.body) + ('exception.stacktrace' in emission.attributes ? ERROR_BYTES : 0)
    );
  }
  return isSpan(emission)
    ? 400 + attributes + weighValue(emission.events) + weighValue(emission.links)
    : 64 + attributes;
}
