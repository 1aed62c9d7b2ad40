import { beginHook, beginTest, endStep, type Runnable, type Step } from '@otel-expect/core/internal';
import { isTest, type Test } from './node-api';

const running = new Map<Test, Step>();
const judged = new WeakSet<Test>();
const ended = new WeakSet<Test>();

/** From the root to the test. */
const pathTo = (test: Test | null): Test[] => (test ? [...pathTo(test.parent), test] : []);

/** `suites` lead to the test or hook. The tests among them are running, and enclose it. */
function placeOf(suites: Test[]): Omit<Runnable, 'title'> {
  const enclosing = suites.findLastIndex((test) => running.has(test));
  return {
    parent: running.get(suites[enclosing] as Test),
    suites: suites.slice(enclosing + 1),
    concurrent: suites.some(({ concurrency }) => concurrency > 1),
  };
}

/**
 * Begins the test unless it has begun. That waits for its first function, because the test's `run` first awaits the
 * `before` hooks of the file. A test that was cancelled has no step for the hooks that follow.
 */
export function stepOfTest(test: Test): Step | undefined {
  if (!running.has(test) && !ended.has(test)) {
    const names = pathTo(test).map(({ name }) => name);
    running.set(test, beginTest({ title: names.slice(1).join(' '), ...placeOf(pathTo(test.parent)) }));
  }
  return running.get(test);
}

/** `t.before` and `t.after` count for their test. Those of a suite or the file are steps of their own. */
export function stepOfSuiteHook(hook: Test, owner: Test): Step | undefined {
  if (isTest(owner)) return stepOfTest(owner);
  const path = pathTo(owner);
  const concurrent = path.slice(0, -1).some(({ concurrency }) => concurrency > 1);
  running.set(hook, beginHook({ title: `"${hook.hookType}" hook`, ...placeOf(path), concurrent }));
  return running.get(hook);
}

/** The error that should fail a test whose function has ended. Only the first call judges. */
export function judge(test: Test, hasPassed: boolean): Error | undefined {
  if (!isTest(test) || judged.has(test)) return undefined;
  judged.add(test);
  return running.get(test)?.judge(hasPassed);
}

export function end(test: Test): void {
  const step = running.get(test);
  running.delete(test);
  ended.add(test);
  if (step) endStep(step, !test.passed);
}
