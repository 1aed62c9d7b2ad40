import { beginHook, beginTest, endRun, endStep, type Step } from '@otel-expect/core/internal';
import type { Done, MochaRunnable, MochaSuite } from './mocha-api';

const OURS = 'otel-expect';

/** How one kind of runnable takes part. `end` returns the error that Mocha should see. */
interface Role {
  begin(runnable: MochaRunnable): Step | undefined;
  end(step: Step, error: unknown, runnable: MochaRunnable): unknown;
}

let current: { test: MochaRunnable; step: Step; hasFailed: boolean } | undefined;
const wrapped = new WeakSet<object>();

function suitesOf({ parent }: MochaRunnable | MochaSuite): MochaSuite[] {
  return parent ? [...suitesOf(parent), parent] : [];
}

/** Lets go of `done` once it is called: Mocha keeps each test's callback, and would keep the test's telemetry with it. */
function once(done: Done | undefined): Done {
  return (error) => {
    const callback = done;
    done = undefined;
    callback?.(error);
  };
}

/**
 * Wraps `run`, not the user's function: its callback is where every ending arrives, be it a return, a promise, `done`,
 * a skip, a time-out or an uncaught exception. And an error given to it fails that one test, where a root hook that
 * throws would abort the run.
 */
function wrap(runnable: MochaRunnable, role: Role): void {
  if (wrapped.has(runnable)) return;
  wrapped.add(runnable);
  const { run } = runnable;
  runnable.run = (done: Done) => {
    const step = role.begin(runnable);
    if (step === undefined) return run.call(runnable, done);
    const finish = once((error) => step.leave(() => done(role.end(step, error, runnable))));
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
  current = { test, step: beginTest({ title: test.fullTitle(), suites: suitesOf(test) }), hasFailed: false };
  wrap(test, TEST);
  return current.step;
}

const TEST: Role = {
  begin: enterTest,
  end(step, error, test) {
    if (test.pending) return error;
    const failure = step.judge(!error) ?? error;
    if (current) current.hasFailed = Boolean(failure) && test.currentRetry() >= test.retries();
    return failure;
  },
};

const AFTER_EACH: Role = {
  begin: () => current?.step,
  end(_step, error) {
    if (error && current) current.hasFailed = true;
    return error;
  },
};

const BEFORE_EACH: Role = { ...AFTER_EACH, begin: ({ ctx }) => ctx?.currentTest && enterTest(ctx.currentTest) };

const SUITE_HOOK: Role = {
  begin(hook) {
    endTest();
    return beginHook({ title: hook.title, suites: suitesOf(hook) });
  },
  end(step, error) {
    endStep(step, Boolean(error));
    return error;
  },
};

const ROLES = { beforeAll: SUITE_HOOK, beforeEach: BEFORE_EACH, afterEach: AFTER_EACH, afterAll: SUITE_HOOK };

function wrapHooks(suite: MochaSuite): void {
  for (const name of Object.keys(ROLES) as (keyof typeof ROLES)[]) {
    for (const hook of suite.getHooks(name)) wrap(hook, ROLES[name]);
  }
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
