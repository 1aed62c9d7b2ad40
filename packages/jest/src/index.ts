import { OtelExpectError, otel } from '@otel-expect/core';
import { loadLibraries, matchersFor, type OtelMatchers, useAssertionError } from '@otel-expect/core/internal';
import type {} from 'expect';
import { EVENT_HANDLERS, type Handler } from './circus-api';
import { afterJest, beforeJest } from './run';

// For `@types/jest`.
declare global {
  namespace jest {
    interface Matchers<R> extends OtelMatchers {}
  }
}

// For `@jest/globals`.
declare module 'expect' {
  interface Matchers<R> extends OtelMatchers {}
}

const ATTACHED = Symbol.for('otel-expect/jest');
const globals = globalThis as { [EVENT_HANDLERS]?: Handler[]; [ATTACHED]?: true };

const handlers = globals[EVENT_HANDLERS];
if (!Array.isArray(handlers)) {
  throw new OtelExpectError(
    'otel-expect/jest belongs in "setupFilesAfterEnv", and needs Jest 30.2 or later with its default test runner',
  );
}

// After jest.resetModules(), an import of this module runs it again.
if (!globals[ATTACHED]) {
  globals[ATTACHED] = true;
  // At load, not in a hook: a meter that a test file takes before capture has started is a no-op for good.
  otel.start();
  loadLibraries();
  // Jest takes any error named AssertionError for node:assert's, and prints "Expected value undefined" around it.
  useAssertionError((message) => new Error(message));
  handlers.unshift(beforeJest);
  handlers.push(afterJest);
  // Jest supplies this module itself, also where `injectGlobals` is off.
  const { expect } = require('@jest/globals') as { expect: { extend(matchers: object): void } };
  expect.extend(matchersFor({ links: () => 2 }));
}
