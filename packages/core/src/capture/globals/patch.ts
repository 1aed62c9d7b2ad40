import type { Fields } from '../../records/values';

type Method = (...args: unknown[]) => unknown;

const patched = new WeakMap<object, Set<string>>();

/** Wraps a method of one object, if it has it, and only once. */
export function around(
  owner: Fields | undefined,
  name: string,
  before?: () => void,
  after?: (result: unknown) => void,
): void {
  const original = owner?.[name] as Method | undefined;
  if (owner === undefined || typeof original !== 'function' || patched.get(owner)?.has(name)) return;
  patched.set(owner, (patched.get(owner) ?? new Set<string>()).add(name));
  const value: Method = function (this: unknown, ...args) {
    before?.();
    const result = original.apply(this, args);
    after?.(result);
    return result;
  };
  Reflect.defineProperty(owner, name, { value, writable: true, configurable: true });
}

export const afterEachCall = (owner: Fields, name: string, after: (result: unknown) => void): void =>
  around(owner, name, undefined, after);
