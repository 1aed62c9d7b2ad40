import {
  beginHook,
  beginTest,
  endRun,
  endStep,
  enterStep,
  placeAt,
  type Step,
  watchApiCopies,
} from '@otel-expect/core/internal';
import { type Block, type Handler, type Hook, RETRY_TIMES, type Test } from './circus-api';

const steps = new WeakMap<Test | Hook, Step>();

const pathTo = (block: Block): Block[] => [...(block.parent ? pathTo(block.parent) : []), block];

function begin(runnable: Test | Hook, step: Step): void {
  steps.set(runnable, step);
  enterStep(step);
}

function end(runnable: Test | Hook, hasFailed: boolean): void {
  const step = steps.get(runnable);
  steps.delete(runnable);
  if (step) endStep(step, hasFailed);
}

function judge(test: Test): void {
  // Jest reports the failure of a `test.failing` as a success.
  const error = steps.get(test)?.judge(test.errors.length === 0 && !test.failing);
  if (error === undefined) return;
  // Jest takes all but the first line for the stack where there is no frame.
  if (!/\n\s+at /.test(error.stack ?? '')) placeAt(error, test.asyncError);
  test.errors.push(error);
}

function hasRetriesLeft({ invocations }: Test): boolean {
  return invocations <= Number((globalThis as { [RETRY_TIMES]?: unknown })[RETRY_TIMES] ?? 0);
}

/**
 * Must be the first handler. Jest awaits each, so only the first is called in the async context that goes on to run
 * the test and its hooks. No function of the user's is wrapped, so `done`, generators and time-outs stay Jest's own.
 */
export const beforeJest: Handler = (event) => {
  if (event.name === 'test_started') {
    const { test } = event;
    const names = pathTo(test).map(({ name }) => name);
    begin(
      test,
      beginTest({ title: names.slice(1).join(' '), suites: pathTo(test.parent), concurrent: test.concurrent }),
    );
  } else if (event.name === 'hook_start' && event.hook.type.endsWith('All')) {
    const { hook } = event;
    begin(hook, beginHook({ title: `"${hook.type}" hook`, suites: pathTo(hook.parent) }));
  }
};

/** Comes after the handlers that book a test's errors. */
export const afterJest: Handler = (event, state) => {
  switch (event.name) {
    case 'run_start':
      return watchApiCopies();
    case 'test_fn_success':
    case 'test_fn_failure':
      return judge(event.test);
    case 'test_done':
      return end(event.test, event.test.errors.length > 0 && !hasRetriesLeft(event.test));
    case 'hook_success':
    case 'hook_failure':
      return end(event.hook, event.name === 'hook_failure');
    case 'run_finish':
      return endRun().catch(({ message }: Error) => void state.unhandledErrors.push(new Error(message)));
  }
};
