import { otelChai } from '@otel-expect/chai';
import { otel } from '@otel-expect/core';
import { endRun, watchApiCopies } from '@otel-expect/core/internal';
import { addMatchers, tooOld } from './matchers';
import { attach } from './run';
import type { Task, Vitest } from './vitest-api';

const files = new WeakSet<Task>();

/** Sets up the test file that Vitest is about to load. `module` is the `vitest` module. */
export function setUp(module: object): void {
  if (!('aroundAll' in module)) throw tooOld();
  const vitest = module as Vitest;
  const { file } = vitest.TestRunner.getCurrentSuite();
  if (files.has(file)) return;
  files.add(file);

  // At load, not in a hook: a meter that a test file takes before capture has started is a no-op for good.
  otel.start();
  addMatchers(vitest, (file) => files.has(file));
  // Vitest's `expect` is a Chai, and has the types of our Chai assertions.
  vitest.chai.use(otelChai);
  vitest.aroundAll(async (runSuite) => {
    attach(file, vitest.TestRunner.getSuiteHooks);
    await watchApiCopies();
    await runSuite();
    await endRun();
  });
}
