import { types } from 'node:util';
import { OtelExpectError } from '../records/error';
import type { Holdings } from '../records/holdings';
import { showValue } from '../records/show';
import { SIGNALS } from '../records/types';
import { isThenable } from '../records/values';
import { store } from '../store/store';
import { type Capture, partHoldings } from './live';

/** What was emitted while a function ran. */
export interface Window {
  readonly holdings: Holdings;
  /** What the function returned, awaited. */
  readonly result: unknown;
}

export function checkFunction(owner: string, fn: unknown): asserts fn is () => unknown {
  if (typeof fn !== 'function') {
    const hint = isThenable(fn) ? 'a promise; pass the function that makes it, uncalled' : showValue(fn);
    throw new OtelExpectError(`${owner} takes a function, not ${hint}`);
  }
  if (types.isGeneratorFunction(fn))
    throw new OtelExpectError(`${owner} cannot take a generator: calling it runs none of its code`);
}

/**
 * Runs `fn`, and gives a promise if it does. `always` is called when `fn` has ended, well or badly, or when the test
 * ends first.
 */
export function watch(
  capture: Capture,
  fn: () => unknown,
  always?: (holdings: Holdings) => void,
): Window | Promise<Window> {
  const { journal, close } = store.openWindow();
  const holdings = partHoldings(capture, journal, 'function call');
  let open = true;
  const finish = (): void => {
    if (!open) return;
    open = false;
    close();
    always?.(holdings);
  };
  let result: unknown;
  try {
    result = fn();
  } finally {
    if (!isThenable(result)) finish();
  }
  if (!isThenable(result)) return { holdings, result };

  store.current().atEnd(() => {
    for (const signal of open ? SIGNALS : []) {
      journal.losses[signal] = 'the function was still running when its test or hook ended; await it there';
    }
    finish();
  });
  return Promise.resolve(result)
    .finally(finish)
    .then((value) => ({ holdings, result: value }));
}
