// The assertion table as matchers for the `expect.extend` of Jest and Vitest.
import type { Assertion } from '../assertions/assertion';
import type { Failure } from '../assertions/chain';
import { ASSERTIONS } from '../assertions/table';
import { mustAwait } from '../lifecycle/guards';
import { OtelExpectError } from '../records/error';
import { placeAt, type Site, siteOf } from '../records/site';
import { chainOn } from './wiring';

interface MatcherState {
  readonly isNot?: boolean;
}

interface MatcherResult {
  readonly pass: boolean;
  message(): string;
}

/** In what the two runners differ. `State` is a matcher's `this`. */
export interface MatcherHost<State> {
  /** How many `then` and `catch` calls the runner chains onto an async matcher's result before the test gets it. */
  links(state: State): number;
  /** Called first by every matcher. */
  enter?(state: State): void;
}

export type RunnerMatcher<State> = (this: State, subject: unknown, ...args: unknown[]) => unknown;

/** The runner's own `then` is no proof that the test awaited, so each link owes anew, and the last is the test's. */
function relay(
  work: Promise<unknown>,
  links: number,
  owe: (work: Promise<unknown>, isLast: boolean) => Promise<unknown>,
): unknown {
  const owed = owe(work, links === 0);
  if (links === 0) return owed;
  return {
    // biome-ignore lint/suspicious/noThenProperty: the runner takes it for a promise
    then: (...handlers: Parameters<typeof owed.then>) => relay(owed.then(...handlers), links - 1, owe),
    catch: (...handlers: Parameters<typeof owed.catch>) => relay(owed.catch(...handlers), links - 1, owe),
  };
}

function runMatcher(
  assertion: Assertion,
  subject: unknown,
  args: readonly unknown[],
  { negated, links, site }: { negated: boolean; links: number; site: Site },
): unknown {
  let hasFailed = false;
  const conclude = (failure: Failure): MatcherResult => {
    hasFailed = failure !== undefined;
    return { pass: hasFailed === negated, message: () => failure ?? '' };
  };
  // Vitest makes an async matcher's error where no line of the test is on the stack.
  const rethrow = (error: unknown): never => {
    throw hasFailed || error instanceof OtelExpectError ? placeAt(error as Error, site) : error;
  };
  try {
    const result = chainOn(subject).assert(assertion, args, negated);
    if (typeof result !== 'object') return conclude(result);
    return relay(result.then(conclude), links, (work, isLast) =>
      mustAwait(`expect(...).${assertion.matcher}`, () => (isLast ? work.catch(rethrow) : work), site),
    );
  } catch (error) {
    return rethrow(error);
  }
}

export function matchersFor<State extends MatcherState>(
  host: MatcherHost<State>,
): Record<string, RunnerMatcher<State>> {
  const matcherOf = (assertion: Assertion): RunnerMatcher<State> =>
    function matcher(subject, ...args) {
      host.enter?.(this);
      const call = { negated: Boolean(this.isNot), links: host.links(this), site: siteOf(matcher) };
      return runMatcher(assertion, subject, args, call);
    };
  return Object.fromEntries(ASSERTIONS.map((assertion) => [assertion.matcher, matcherOf(assertion)]));
}
