import { latestUsageError, OtelExpectError } from '../records/error';
import { haveSameCaller, lineOf, placeAt, type Site, siteOf } from '../records/site';
import { currentFrame, onFailedAttempt } from '../store/frame';
import type { Slate } from '../store/slate';
import { store } from '../store/store';

/** Something that the test must still do for an assertion to count: await it, or call it. */
export interface Debt {
  readonly problem: string;
  readonly site: Site;
}

const debts = new Map<Debt, Slate>();
let guarding = false;

/** Called by a runner's hooks. Without them nobody would ever look at the debts. */
export function startGuarding(): void {
  guarding = true;
}

/** Returns the function that settles the debt. */
function addDebt(problem: string, site: Site): () => void {
  const debt = { problem, site };
  const settle = (): void => void debts.delete(debt);
  // Work left over from an earlier test keeps that test's slate, so that it fails no later one.
  const { slate } = currentFrame();
  if (guarding) debts.set(debt, slate?.ended && slate.title !== undefined ? slate : store.current());
  onFailedAttempt(settle);
  return settle;
}

let lastUncalled: { settle: () => void; site: Site; earlierError: Error | undefined } | undefined;

/** In `.logged(log.info(''))` the argument throws before the call. That was loud already, and may be what the test is about. */
function excuseBadArgument(): void {
  const error = latestUsageError();
  if (lastUncalled && error && error !== lastUncalled.earlierError && haveSameCaller(error, lastUncalled.site))
    lastUncalled.settle();
  lastUncalled = undefined;
}

/** For an assertion that has been named and must now be called. Returns the function to call then. */
export function owe(problem: string, site: Site): () => void {
  excuseBadArgument();
  const settle = addDebt(problem, site);
  lastUncalled = { settle, site, earlierError: latestUsageError() };
  return settle;
}

/** Takes the open debts of one slate, or all, as errors that point at their lines. */
export function takeDebts(slate?: Slate): Error[] {
  excuseBadArgument();
  const errors: Error[] = [];
  for (const [debt, owner] of debts) {
    if (slate !== undefined && owner !== slate) continue;
    debts.delete(debt);
    errors.push(
      placeAt(new OtelExpectError(`${debt.problem}, at ${lineOf(debt.site) ?? 'an unknown line'}`), debt.site),
    );
  }
  return errors;
}

/** A subclass, because `await` calls `then` on nothing else that is a real promise. */
class Owed<T> extends Promise<T> {
  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  settle: (() => void) | undefined;

  // biome-ignore lint/suspicious/noThenProperty: it is a promise
  override then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.settle?.();
    return super.then(onValue, onError);
  }
}

/** Starts async work whose promise fails the test if nobody awaits it. `site` defaults to our caller's caller. */
export function mustAwait<T>(name: string, start: () => Promise<T>, site?: Site): Promise<T> {
  const work = start();
  const promise = new Owed<T>((resolve, reject) => work.then(resolve, reject));
  // The guard reports it, in the right test. An unhandled rejection would hit whichever test runs then.
  if (guarding) promise.catch(() => {});
  promise.settle = addDebt(`${name} returned a promise that nobody awaited`, site ?? outerSite());
  return promise;
}

function outerSite(): Site {
  const inner = siteOf(mustAwait);
  return {
    get stack() {
      return inner.stack?.replace(/\n.*/, '');
    },
  };
}
