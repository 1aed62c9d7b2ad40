import { AsyncResource } from 'node:async_hooks';
import { beginHook, beginTest, endRun, endStep, type Step } from '@otel-expect/core/internal';
import type { Done, MochaRunnable, MochaSuite } from './mocha-api';

const OURS = 'otel-expect';

let current: { test: MochaRunnable; step: Step; hasFailed: boolean } | undefined;
const wrapped = new WeakSet<object>();

function suitesOf({ parent }: MochaRunnable | MochaSuite): MochaSuite[] {
  return parent ? [...suitesOf(parent), parent] : [];
}

/**
 * Wraps `run`, not the user's function: its callback is where every ending arrives, be it a return, a promise, `done`,
 * a skip, a time-out or an uncaught exception. And an error given to it fails that one test, where a root hook that
 * throws would abort the run.
 */
function wrap(
  runnable: MochaRunnable,
  begin: () => Step | undefined,
  end: (step: Step, error: unknown) => unknown,
): void {
  if (wrapped.has(runnable)) return;
  wrapped.add(runnable);
  const { run } = runnable;
  runnable.run = (done: Done) => {
    const step = begin();
    if (step === undefined) return run.call(runnable, done);
    // Bound out here: called inside a span, `done` would leave that span active in every later test.
    const finish = AsyncResource.bind((error: unknown) => done(end(step, error)));
    return step.run(() => run.call(runnable, finish));
  };
}

function endTest(): void {
  if (current) endStep(current.step, current.hasFailed);
  current = undefined;
}

/** Begins the test unless it is the running one. A retry is another object, and so another test. */
export function enterTest(test: MochaRunnable): Step {
  if (current?.test === test) return current.step;
  endTest();
  const state = { test, step: beginTest({ title: test.fullTitle(), suites: suitesOf(test) }), hasFailed: false };
  current = state;
  wrap(
    test,
    () => enterTest(test),
    (step, error) => {
      if (test.pending) return error;
      const failure = error || step.judge(true);
      if (error) step.judge(false);
      state.hasFailed = Boolean(failure) && test.currentRetry() >= test.retries();
      return failure;
    },
  );
  return state.step;
}

function wrapPerTestHook(hook: MochaRunnable, begin: () => Step | undefined): void {
  wrap(hook, begin, (_step, error) => {
    if (error && current) current.hasFailed = true;
    return error;
  });
}

function wrapSuiteHook(hook: MochaRunnable): void {
  const begin = (): Step => {
    endTest();
    return beginHook({ title: hook.title, suites: suitesOf(hook) });
  };
  wrap(hook, begin, (step, error) => {
    endStep(step, Boolean(error));
    return error;
  });
}

function wrapHooks(suite: MochaSuite): void {
  for (const hook of [...suite.getHooks('beforeAll'), ...suite.getHooks('afterAll')]) wrapSuiteHook(hook);
  for (const hook of suite.getHooks('beforeEach'))
    wrapPerTestHook(hook, () => hook.ctx?.currentTest && enterTest(hook.ctx.currentTest));
  for (const hook of suite.getHooks('afterEach')) wrapPerTestHook(hook, () => current?.step);
  for (const child of suite.suites) wrapHooks(child);
}

/** Call from a root `before` hook, when every spec file has been loaded. */
export function attach(root: MochaSuite): void {
  wrapHooks(root);
  if (wrapped.has(root)) return;
  wrapped.add(root);
  // Added now, and not as root hooks, so that they come after the user's own.
  root.afterEach(OURS, endTest);
  root.afterAll(OURS, () => {
    endTest();
    return endRun();
  });
  for (const name of ['afterEach', 'afterAll'] as const) wrapped.add(root.getHooks(name).at(-1) as MochaRunnable);
}
