import { isDeepStrictEqual, types } from 'node:util';
import { OtelExpectError } from '../records/error';
import { classNameOf, isObject, typeOf } from '../records/values';

/** Deep equality sees neither private fields nor the inside of a class such as `Headers`. */
function hidesState(instance: object): boolean {
  if (types.isMap(instance) || types.isSet(instance) || ArrayBuffer.isView(instance)) return false;
  for (let each = Object.getPrototypeOf(instance); isObject(each); each = Object.getPrototypeOf(each)) {
    if (/this\.#\w/.test(String(each.constructor))) return true;
  }
  return Symbol.iterator in instance && Object.keys(instance).length === 0;
}

/** What an instance tells of its hidden state. */
function selfPortrait(instance: object): unknown {
  return instance instanceof URLSearchParams ? String(instance) : (instance as { toJSON?(): unknown }).toJSON?.();
}

function looksEqual(a: unknown, b: unknown): boolean {
  try {
    return isDeepStrictEqual(a, b);
  } catch {
    return false;
  }
}

/** The test for a deeply equal object of the same class. `name` is the pattern's place. */
export function equalTo(pattern: object, name: string): (value: unknown) => boolean {
  // Not by prototype: Jest's realm, and fake timers, each have built-in classes of their own.
  if (types.isDate(pattern)) return (value) => types.isDate(value) && Object.is(pattern.getTime(), value.getTime());
  if (types.isUint8Array(pattern)) {
    return (value) =>
      types.isUint8Array(value) && classNameOf(value) === classNameOf(pattern) && Buffer.compare(value, pattern) === 0;
  }
  return (value) => {
    if (value === pattern) return true;
    if (!looksEqual(value, pattern)) return false;
    if (!hidesState(pattern)) return true;
    const portrait = Object.keys(pattern).length === 0 ? selfPortrait(pattern) : undefined;
    if (portrait !== undefined) return looksEqual(selfPortrait(value as object), portrait);
    throw new OtelExpectError(
      `${name} is ${typeOf(pattern)}, whose private state cannot be compared; match its public fields, or use match.instanceOf()`,
    );
  };
}
