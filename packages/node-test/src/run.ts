import timers from 'node:timers/promises';
import { endRun, type Step, watchApiCopies } from '@otel-expect/core/internal';
import { isTest, type Test } from './node-api';
import { end, judge, stepOfSuiteHook, stepOfTest } from './steps';

// Taken at load: a test may leave fake timers on.
const { setImmediate: nextTurn } = timers;

/** A per-test hook is shared by the tests, and only its context tells for which it runs. */
const testOfContext = new WeakMap<object, Test>();

function stepOf(runnable: Test, context: object): Step | undefined {
  const { hookType, parentTest } = runnable;
  if (parentTest && (hookType === 'before' || hookType === 'after')) return stepOfSuiteHook(runnable, parentTest);
  const test = hookType === undefined ? runnable : testOfContext.get(context);
  return test && isTest(test) ? stepOfTest(test) : undefined;
}

/** No test is left to take a late failure, so it fails the file. */
function endFile(): Promise<void> {
  return endRun().catch((error: Error) => {
    process.stderr.write(`${error.stack}\n`);
    process.exitCode = 1;
  });
}

/** The root runs when its tests are done, and with `--test-force-exit` it never returns. */
async function beforeRootRuns(root: Test): Promise<void> {
  // Each runs once. The root then finds a hook's error, and reports it.
  await root.runHook('after', root.getRunArgs()).catch(() => {});
  // After a top-level `await test()` there may be more.
  await nextTurn();
  if (root.activeSubtests === 0) await endFile();
}

/** Adds the lifecycle to the methods that every test, suite and hook inherits. */
export function attach(prototype: Test): void {
  const { run, getRunArgs, runInAsyncScope, pass, fail, postRun } = prototype;
  let isFirst = true;

  prototype.run = function () {
    if (this.hookType !== undefined) return run.call(this).finally(() => end(this));
    if (this.parent === null) return beforeRootRuns(this).then(() => run.call(this));
    // By now the file has loaded its service.
    if (isFirst) void watchApiCopies();
    isFirst = false;
    return run.call(this);
  };
  prototype.getRunArgs = function () {
    const args = getRunArgs.call(this);
    testOfContext.set(args.ctx, this);
    return args;
  };
  prototype.runInAsyncScope = function (fn, context, ...args) {
    const step = stepOf(this, context);
    // Inside the scope, which is that of the test's declaration and would replace ours.
    const inStep = () => step?.run(() => Reflect.apply(fn, context, args));
    return runInAsyncScope.call(this, step ? inStep : fn, context, ...args);
  };
  prototype.pass = function () {
    const error = judge(this, !this.error && !this.skipped);
    // Caught as the test function's own would be.
    if (error) throw error;
    pass.call(this);
  };
  prototype.fail = function (error) {
    judge(this, false);
    fail.call(this, error);
  };
  prototype.postRun = function (...args) {
    // First, because this starts the next test.
    end(this);
    postRun.apply(this, args);
  };
  process.once('beforeExit', endFile);
}
