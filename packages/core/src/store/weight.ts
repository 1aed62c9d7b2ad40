import { type Emission, isLog, isSpan } from '../records/types';
import { isObject } from '../records/values';

function weighValue(value: unknown): number {
  if (typeof value === 'string') return value.length;
  if (!isObject(value)) return 0;
  if (ArrayBuffer.isView(value)) return value.byteLength;
  let bytes = 32;
  if (Array.isArray(value)) for (const item of value) bytes += 8 + weighValue(item);
  else for (const key of Object.keys(value)) bytes += 8 + weighValue(value[key]);
  return bytes;
}

/** Roughly the bytes that holding this costs. */
export function weigh(emission: Emission): number {
  const attributes = weighValue(emission.attributes);
  if (isLog(emission)) return 144 + attributes + weighValue(emission.body);
  return isSpan(emission) ? 400 + attributes + weighValue(emission.events) : 64 + attributes;
}
