import { OtelExpectError } from '@otel-expect/core';
import { matchersFor, owe, siteOf } from '@otel-expect/core/internal';
import type { MatcherState, Task, Vitest } from './vitest-api';

const SETTLE = 'otel-expect settle';

/** Makes `expect(otel).toHaveLogged;`, which nobody called, fail its test. */
function guardCalls({ Assertion, util }: Vitest['chai'], name: string): void {
  let method = Assertion.prototype[name];
  function get(this: object): unknown {
    // A plugin that looks through the prototype asserts nothing.
    if (this !== Assertion.prototype)
      util.flag(this, SETTLE, owe(`.${name} was never called, so it checked nothing`, siteOf(get)));
    return method;
  }
  const set = (next: unknown): void => {
    method = next;
  };
  Object.defineProperty(Assertion.prototype, name, { get, set, configurable: true });
}

export const tooOld = (): Error => new OtelExpectError('otel-expect/vitest needs Vitest 4.1.4 or later');

export function addMatchers({ chai, expect }: Vitest, isSetUp: (file: Task) => boolean): void {
  const matchers = matchersFor<MatcherState>({
    links: ({ soft, promise }) => (soft && !promise ? 2 : 1),
    enter({ assertion, task }) {
      if (task && !assertion) throw tooOld();
      const settle = assertion && (chai.util.flag(assertion, SETTLE) as (() => void) | undefined);
      settle?.();
      if (task === undefined || isSetUp(task.file)) return;
      throw new OtelExpectError(
        'the tests of this file share their telemetry: list otel-expect/vitest itself in "setupFiles", since with isolate: false an import runs only once',
      );
    },
  });
  for (const name of Object.keys(matchers)) delete chai.Assertion.prototype[name];
  expect.extend(matchers);
  for (const name of Object.keys(matchers)) guardCalls(chai, name);
}
