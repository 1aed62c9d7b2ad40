import { types } from 'node:util';
import { messageOf } from '../records/error';
import { LIMITS } from '../records/limits';
import { type Attributes, NO_ATTRIBUTES } from '../records/types';
import { type Fields, isObject, isPlainObject, setField } from '../records/values';

const CUT = '[Cut]';

function copyOpaque(value: object): object | undefined {
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  if (types.isTypedArray(value) || types.isArrayBuffer(value)) return value.slice(0);
  if (types.isDataView(value)) return structuredClone(value);
  if (types.isDate(value)) return new Date(value.getTime());
  if (value instanceof URLSearchParams) return new URLSearchParams(value);
  if (types.isRegExp(value)) return new RegExp(value);
  return value instanceof URL ? new URL(value.href) : undefined;
}

function define(target: object, key: string, value: unknown, enumerable: boolean): void {
  Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}

/** Copies the values of one record, so that later changes do not reach it. Never throws; a copy has no cycles. */
export class Snapshot {
  /** A limit was reached, and a marker stands for what was left out. */
  cut = false;
  /** It has seen only strings, numbers and the like, on which `JSON.stringify` cannot throw. */
  isSimple = true;
  #room: number = LIMITS.values;
  #ancestors: object[] | undefined;

  value(value: unknown): unknown {
    if (typeof value === 'bigint' || typeof value === 'object' || typeof value === 'function') this.isSimple = false;
    if (!isObject(value)) return value;
    this.#ancestors ??= [];
    if (this.#ancestors.includes(value)) return '[Circular]';
    if (this.#ancestors.length >= LIMITS.depth) return this.#cut();
    this.#ancestors.push(value);
    try {
      return this.#copy(value);
    } catch (error) {
      return `[Unreadable: ${messageOf(error)}]`;
    } finally {
      this.#ancestors.pop();
    }
  }

  field(owner: object, key: string | number): unknown {
    try {
      return this.value((owner as Fields)[key]);
    } catch (error) {
      return `[Unreadable: ${messageOf(error)}]`;
    }
  }

  attributes(attributes: unknown): Attributes {
    try {
      return isObject(attributes) ? this.#fields(attributes) : NO_ATTRIBUTES;
    } catch {
      return NO_ATTRIBUTES;
    }
  }

  #cut(): string {
    this.cut = true;
    return CUT;
  }

  #fields(owner: object): Fields {
    const copy: Fields = {};
    for (const key of Object.keys(owner)) {
      const full = this.#room-- <= 0;
      setField(copy, key, full ? this.#cut() : this.field(owner, key));
      if (full) break;
    }
    return copy;
  }

  #items(items: readonly unknown[]): unknown[] {
    const copy: unknown[] = [];
    for (let index = 0; index < items.length; index++) {
      if (this.#room-- <= 0) return [...copy, this.#cut()];
      copy.push(this.field(items, index));
    }
    return copy;
  }

  #copy(value: object): unknown {
    if (Array.isArray(value)) return this.#items(value);
    if (isPlainObject(value)) return this.#fields(value);
    if (types.isBoxedPrimitive(value)) return value.valueOf();
    if (types.isSet(value)) return new Set(this.#items([...value]));
    if (types.isMap(value)) {
      return new Map(
        this.#items([...value]).map((entry) => (Array.isArray(entry) ? [entry[0], entry[1]] : [CUT, CUT])),
      );
    }
    return copyOpaque(value) ?? this.#instance(value);
  }

  #instance(value: object): object {
    // A DOMException is no native error, and keeps its name and message where a copy cannot reach them.
    const isError = types.isNativeError(value) || value instanceof DOMException;
    const copy = isError ? new Error() : {};
    for (const key of isError ? ['name', 'stack', 'message', 'cause', 'errors'] : []) {
      if (key in value) define(copy, key, this.field(value, key), false);
    }
    for (const [key, field] of Object.entries(this.#fields(value))) define(copy, key, field, true);
    if (Object.keys(copy).length === 0 && typeof (value as Fields).toJSON === 'function') {
      // Private fields cannot be copied, so keep what the instance says of itself.
      const json = this.value((value as { toJSON(): unknown }).toJSON());
      define(copy, 'toJSON', () => json, false);
    }
    // Last, so that none of the class's accessors runs on the copy.
    return Object.setPrototypeOf(copy, Object.getPrototypeOf(value));
  }
}
