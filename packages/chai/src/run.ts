import { OtelExpectError } from '@otel-expect/core';
import {
  type Assertion,
  type Chain,
  chainOn,
  type Failure,
  mustAwait,
  placeAt,
  type Site,
  useAssertionError,
} from '@otel-expect/core/internal';
import type { ChaiAssertion, ChaiStatic, ChaiUtils } from './chai-api';

const CHAIN = 'otel-expect chain';
const PENDING = 'otel-expect pending';

/** One call of one of our assertions. */
export interface Invocation {
  readonly chai: ChaiStatic;
  readonly utils: ChaiUtils;
  readonly self: ChaiAssertion;
  readonly assertion: Assertion;
  readonly args: readonly unknown[];
  readonly site: Site;
}

function chainOf({ utils, self }: Invocation, subject: unknown): Chain {
  const known = utils.flag(self, CHAIN) as Chain | undefined;
  if (known && known.subject === subject) return known;
  const chain = chainOn(subject);
  utils.flag(self, CHAIN, chain);
  return chain;
}

/** Gives a promise where the subject is an async function. */
function assertOn(invocation: Invocation, subject: unknown, negated: boolean): Promise<void> | undefined {
  const { chai, utils, self, assertion, args, site } = invocation;
  const conclude = (failure: Failure): undefined => {
    if (failure === undefined) return;
    // Not through Chai's assert(), which would expand a "#{this}" in captured text.
    const custom = utils.flag(self, 'message');
    throw placeAt(new chai.AssertionError(custom ? `${custom}: ${failure}` : failure) as Error, site);
  };
  const rethrow = (error: unknown): never => {
    throw error instanceof OtelExpectError ? placeAt(error, site) : error;
  };
  try {
    const result = chainOf(invocation, subject).assert(assertion, args, negated);
    return typeof result === 'object' ? result.then(conclude, rethrow) : conclude(result);
  } catch (error) {
    return rethrow(error);
  }
}

/** chai-as-promised sets flags such as `.not` only once the promise has resolved, so they are read then. */
async function assertEventually(invocation: Invocation): Promise<unknown> {
  const { utils, self } = invocation;
  // biome-ignore lint/suspicious/noThenProperty: a copy, since ours replaces it on the assertion
  const subject = await (typeof self.then === 'function' ? { then: self.then } : utils.flag(self, 'object'));
  await assertOn(invocation, subject, Boolean(utils.flag(self, 'negate')));
  return subject;
}

function assertInTurn(invocation: Invocation): Promise<unknown> | undefined {
  const { utils, self } = invocation;
  const subject = utils.flag(self, 'object');
  const negated = Boolean(utils.flag(self, 'negate'));
  const earlier = utils.flag(self, PENDING) as Promise<unknown> | undefined;
  return earlier ? earlier.then(() => assertOn(invocation, subject, negated)) : assertOn(invocation, subject, negated);
}

/** Gives the failures of guards and of `expectErrors` this Chai's class. Under a loader there may be two copies of Chai. */
export function failAs(chai: ChaiStatic): void {
  useAssertionError((message) => new chai.AssertionError(message) as Error);
}

/** Runs the assertion, and returns what the chain goes on with. */
export function run(invocation: Invocation): ChaiAssertion {
  const { utils, self, assertion, site } = invocation;
  failAs(invocation.chai);
  const work = utils.flag(self, 'eventually') ? assertEventually(invocation) : assertInTurn(invocation);
  if (work === undefined) return self;
  const pending = mustAwait(`expect(...).${assertion.name}`, () => work, site);
  utils.flag(self, PENDING, pending);
  for (const method of ['then', 'catch', 'finally'] as const) Reflect.set(self, method, pending[method].bind(pending));
  return self;
}
