import { OtelExpectError } from '@otel-expect/core';
import { type Assertion, owe, placeAt, siteOf, unknownWord } from '@otel-expect/core/internal';
import type { ChaiAssertion, ChaiStatic, ChaiUtils } from './chai-api';
import { run } from './run';

/** Read by `await`, by Chai and by printers, on any object. */
const HARMLESS = new Set(['then', 'catch', 'inspect', 'toJSON', 'asymmetricMatch', '$$typeof', 'nodeType']);

const ours = new WeakSet<object>();

/**
 * Adds `name` and its members, such as `logged` and `logged.inOrder`. The members hang on the function that the getter
 * returns, not on Chai's prototype, where `once` and `exactly` would collide with other plugins.
 */
export function install(chai: ChaiStatic, utils: ChaiUtils, name: string, assertions: readonly Assertion[]): void {
  const { prototype } = chai.Assertion;
  const byName = new Map(assertions.map((assertion) => [assertion.name, assertion]));
  const members = assertions.flatMap((assertion) => assertion.name.split('.').slice(1));

  function get(this: ChaiAssertion): unknown {
    const settle = owe(`.${name} was never called, so it checked nothing`, siteOf(get));
    const refuse = (error: Error, entry: (...args: never[]) => unknown): never => {
      settle();
      throw placeAt(error, siteOf(entry));
    };
    const method = (path: string) => {
      const call = (...args: unknown[]): unknown => {
        const assertion = byName.get(path);
        if (assertion === undefined)
          return refuse(new OtelExpectError(`${name} is no assertion; use ${name}.${members[0]}(...)`), call);
        settle();
        return run({ chai, utils, self: this, assertion, args, site: siteOf(call) });
      };
      return call;
    };
    function member(target: object, key: string | symbol): unknown {
      if (typeof key === 'string' && members.includes(key)) return method(`${name}.${key}`);
      if (typeof key === 'symbol' || key in target || HARMLESS.has(key)) return Reflect.get(target, key);
      return refuse(unknownWord(`member of ${name}`, key, members.length > 0 ? members : ['none']), member);
    }
    return new Proxy(method(name), { get: member });
  }

  // chai-as-promised wraps every getter that it finds and drops its result, unless Chai lists it as a chainable method.
  chai.Assertion.addChainableMethod(name, () => {});
  Object.defineProperty(prototype, name, { get, configurable: true });
  ours.add(get);
}

/** Whether Chai, or another plugin, has an assertion of this name. */
export function isTakenByOthers(chai: ChaiStatic, name: string): boolean {
  const { prototype } = chai.Assertion;
  return name in prototype && !ours.has(Object.getOwnPropertyDescriptor(prototype, name)?.get ?? {});
}
