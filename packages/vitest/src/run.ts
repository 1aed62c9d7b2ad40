import { beginHook, beginTest, endStep, type Step } from '@otel-expect/core/internal';
import type { AroundSuiteHook, Hooks, Run, SuiteHook, Task } from './vitest-api';

/** For each running test, the function that gives its verdict, which is reached once. */
const verdicts = new WeakMap<Task, () => Error | undefined>();

/** From the file to the task. */
const pathTo = (task: Task): Task[] => (task === task.file ? [task] : [...pathTo(task.suite ?? task.file), task]);

const isConcurrent = (task: Task): boolean => pathTo(task).some(({ concurrent }) => concurrent);

function hasRetriesLeft({ retry, result }: Task): boolean {
  return (result?.retryCount ?? 0) < ((typeof retry === 'object' ? retry.count : retry) ?? 0);
}

async function aroundTest(runTest: Run, { task }: { task: Task }): Promise<void> {
  const path = pathTo(task);
  const names = path.slice(1).map(({ name }) => name);
  const step = beginTest({ title: names.join(' '), suites: path.slice(0, -1), concurrent: isConcurrent(task) });
  let verdict: { error: Error | undefined } | undefined;
  const judge = (): Error | undefined => {
    verdict ??= { error: step.judge(task.result?.state === 'pass') };
    return verdict.error;
  };
  verdicts.set(task, judge);
  await step.run(runTest);
  const error = judge();
  endStep(step, (error !== undefined || task.result?.state === 'fail') && !hasRetriesLeft(task));
  // Only now: thrown from an `afterEach` hook, it would skip the user's other ones.
  if (error) throw error;
}

function beginSuiteHook(suite: Task, kind: string): Step {
  return beginHook({ title: `"${kind}" hook`, suites: pathTo(suite), concurrent: isConcurrent(suite) });
}

function wrapSuiteHook(hook: SuiteHook, kind: string): SuiteHook {
  return async (suite) => {
    const step = beginSuiteHook(suite, kind);
    let hasFailed = true;
    try {
      const result = await step.run(() => hook(suite));
      hasFailed = false;
      // The clean-up that a `beforeAll` hook may return.
      return typeof result === 'function' ? () => wrapSuiteHook(() => result(), 'afterAll')(suite) : result;
    } finally {
      endStep(step, hasFailed);
    }
  };
}

/** Its parts before and after the suite are a hook each. */
function wrapAroundSuiteHook(hook: AroundSuiteHook): AroundSuiteHook {
  return async (runSuite, suite) => {
    let step = beginSuiteHook(suite, 'aroundAll');
    const runBetween = async (): Promise<void> => {
      endStep(step, false);
      await runSuite();
      step = beginSuiteHook(suite, 'aroundAll');
    };
    let hasFailed = true;
    try {
      await step.run(() => hook(runBetween, suite));
      hasFailed = false;
    } finally {
      endStep(step, hasFailed);
    }
  };
}

/** In place, because Vitest may be going through the list. A hook's own properties hold its time-outs. */
function wrapAll<Hook extends object>(hooks: Hook[], wrap: (hook: Hook) => Hook): void {
  for (const [index, hook] of hooks.entries()) hooks[index] = Object.assign(wrap(hook), hook);
}

/** Call when the file has been collected, from an `aroundAll` hook of the file. */
export function attach(file: Task, hooksOf: (suite: Task) => Hooks): void {
  hooksOf(file).aroundEach.unshift(aroundTest);
  // So that there is one, before the clean-ups and fixtures of the test are torn down.
  hooksOf(file).afterEach.push(() => {});
  const visit = (suite: Task): void => {
    const hooks = hooksOf(suite);
    for (const kind of ['beforeAll', 'afterAll'] as const) wrapAll(hooks[kind], (hook) => wrapSuiteHook(hook, kind));
    wrapAll(hooks.aroundAll, wrapAroundSuiteHook);
    // Whichever comes first, under any `sequence.hooks`, marks the end of the test function.
    wrapAll(hooks.afterEach, (hook) => (context, owner) => {
      verdicts.get(context.task)?.();
      return hook(context, owner);
    });
    for (const task of suite.tasks ?? []) if (task.type === 'suite') visit(task);
  };
  visit(file);
}
