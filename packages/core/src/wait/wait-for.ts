import { types } from 'node:util';
import { mustAwait } from '../lifecycle/guards';
import { LONGEST_TIMER, realClock } from '../records/clock';
import { OtelExpectError } from '../records/error';
import { assertionError } from '../records/failure';
import { showValue } from '../records/show';
import { placeAt, type Site, siteOf } from '../records/site';
import { checkOptions } from '../records/spelling';
import { isThenable } from '../records/values';
import { currentFrame, runInFrame } from '../store/frame';
import { checkFunction } from '../subject/during';
import { EXPIRED, Watcher } from './watcher';

/** Options of `waitFor`. */
export interface WaitOptions {
  /** In milliseconds. The default, 1500, is below Mocha's, so that the failure you see is the one that explains. */
  timeout?: number;
}

/** Options of `holdsFor`. */
export interface HoldOptions {
  /** In milliseconds. */
  duration: number;
}

/** For waits on a particular source. */
export interface WaitContext {
  readonly defaultTimeout?: number;
  /** Asked after each failed attempt. An error ends the wait at once. */
  readonly hopeless?: () => Error | undefined;
  /** The user's call. By default, our caller's. */
  readonly site?: Site;
}

/** What waiting needs from the capture. */
export interface Observables {
  /** Whether there are any. They change without a word, so they are polled. */
  exist(): boolean;
  collect(): Promise<unknown> | undefined;
}

const DEFAULT_TIMEOUT = 1500;

let observables: Observables = { exist: () => false, collect: () => undefined };

export function useObservables(next: Observables): void {
  observables = next;
}

type Result = { readonly busy: number; undo(): void } & (
  | { passed: true; value: unknown }
  | { passed: false; error: unknown }
);

/** One run of the check. `undefined` if it hung until the time was up. A usage error is thrown, not returned. */
async function attempt(
  name: string,
  check: () => unknown,
  watcher: Watcher,
  quiet: boolean,
): Promise<Result | undefined> {
  const collecting = observables.collect();
  if (collecting && (await watcher.within(collecting)) === EXPIRED) return undefined;
  const undos: (() => void)[] = [];
  const undo = (): void => {
    for (const each of undos.splice(0).reverse()) each();
  };
  const state = { undo: undos, quiet: quiet && !types.isAsyncFunction(check) };
  const start = realClock.now();
  let busy: number | undefined;
  try {
    let value = runInFrame({ ...currentFrame(), attempt: state }, check);
    // An async check may hang on its last run, which leaves an earlier failure to be shown.
    state.quiet = false;
    busy = realClock.now() - start;
    if (isThenable(value)) value = await watcher.within(value);
    // A query that found nothing, where an assertion belongs.
    if ((value !== undefined && !value) || (Array.isArray(value) && value.length === 0))
      throw new OtelExpectError(
        `${name}'s check returned ${showValue(value)}; it must assert, as in () => expect(otel).to.have.logged(...)`,
      );
    if (typeof value === 'function')
      throw new OtelExpectError(`${name}'s check returned a function that nobody called`);
    if (value !== EXPIRED) return { passed: true, value, busy, undo };
    undo();
    return undefined;
  } catch (error) {
    undo();
    if (error instanceof OtelExpectError) throw error;
    return { passed: false, error, busy: busy ?? realClock.now() - start, undo };
  }
}

function milliseconds(name: string, options: unknown, key: string, fallback?: number): number {
  const value = checkOptions(name, options, [key])[key] ?? fallback;
  if (typeof value === 'number' && value >= 0 && value <= LONGEST_TIMER) return value;
  throw new OtelExpectError(`${name} needs { ${key} } in milliseconds, not ${showValue(value)}`);
}

const NEVER = new Promise<never>(() => {});

/** Runs a loop on a watcher. After its test has ended, the loop neither checks nor settles. */
function watching<T>(
  name: string,
  site: Site,
  time: () => number,
  loop: (watcher: Watcher, time: number) => Promise<T>,
): Promise<T> {
  const run = async (): Promise<T> => {
    let watcher: Watcher | undefined;
    try {
      const limit = time();
      watcher = new Watcher(limit);
      return await loop(watcher, limit);
    } catch (error) {
      throw error instanceof OtelExpectError ? placeAt(error, site) : error;
    } finally {
      watcher?.close();
    }
  };
  return mustAwait(name, run, site);
}

const hung = (name: string, time: number, site: Site): Error =>
  placeAt(
    assertionError(`${name}: the check, or an async observable callback, was still running after ${time} ms`),
    site,
  );

/** Runs the check again as telemetry arrives, until it passes. Resolves to what it returned. */
export function waitFor<T>(check: () => T, options?: WaitOptions, context: WaitContext = {}): Promise<Awaited<T>> {
  const { defaultTimeout = DEFAULT_TIMEOUT, hopeless, site = siteOf(waitFor) } = context;
  const time = (): number => {
    checkFunction('waitFor', check);
    return milliseconds('waitFor', options, 'timeout', defaultTimeout);
  };
  return watching('waitFor', site, time, async (watcher, limit): Promise<Awaited<T>> => {
    let lastFailure: { error: unknown } | undefined;
    while (!watcher.abandoned) {
      const isLast = watcher.expired;
      const result = await attempt('waitFor', check, watcher, !isLast);
      if (result?.passed) return result.value as Awaited<T>;
      lastFailure = result ?? lastFailure;
      if (isLast) throw lastFailure ? lastFailure.error : hung('waitFor', limit, site);
      const reason = hopeless?.();
      if (reason) throw reason;
      await watcher.next(result?.busy ?? 0, observables.exist());
    }
    return NEVER;
  });
}

/** Runs the check now, as telemetry arrives, and once more at the end. Rejects with its first failure. */
export function holdsFor(check: () => unknown, options: HoldOptions, site: Site): Promise<void> {
  const time = (): number => {
    checkFunction('holdsFor', check);
    return milliseconds('holdsFor', options, 'duration');
  };
  return watching('holdsFor', site, time, async (watcher, limit) => {
    while (!watcher.abandoned) {
      const isLast = watcher.expired;
      const result = await attempt('holdsFor', check, watcher, false);
      if (result?.passed === false) throw result.error;
      if (isLast && result === undefined) throw hung('holdsFor', limit, site);
      if (isLast) return;
      // Or the next run would find a cursor already moved.
      result?.undo();
      await watcher.next(result?.busy ?? 0, observables.exist());
    }
    return NEVER;
  });
}
