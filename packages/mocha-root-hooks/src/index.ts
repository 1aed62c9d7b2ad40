import { registerOnImported, registerOnRequired } from '@otel-expect/chai/register';
import { otel } from '@otel-expect/core';
import { watchApiCopies } from '@otel-expect/core/internal';
import type { MochaRunnable, MochaSuite } from './mocha-api';
import { attach, enterTest } from './run';

// At load, not in a hook: a meter that a spec file takes before capture has started is a no-op for good.
otel.start();
registerOnRequired();

interface Context {
  readonly test: MochaRunnable;
  readonly currentTest: MochaRunnable;
}

/** Root hooks that give each test a clean slate and guard it. Mocha finds them through `--require`. */
export const mochaHooks: { beforeAll(): Promise<void>; beforeEach(): void } = {
  async beforeAll() {
    attach((this as unknown as Context).test.parent as MochaSuite);
    await Promise.all([registerOnImported(), watchApiCopies()]);
  },
  beforeEach() {
    enterTest((this as unknown as Context).currentTest);
  },
};
