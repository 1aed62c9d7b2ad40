import { compileAllowance, type LogMatcher } from '../pattern/log';
import { TraceIndex } from '../pattern/trace-index';
import { OtelExpectError } from '../records/error';
import { assertionError } from '../records/failure';
import type { Holdings } from '../records/holdings';
import { placeAt, type Site } from '../records/site';
import { reportUnmet } from '../report/expected';
import { logRoll } from '../report/roll';
import { checkFunction, type Window, watch } from '../subject/during';
import type { Capture } from '../subject/live';
import { demandLogs } from '../subject/query';
import { markExpected } from './expected';
import { mustAwait } from './guards';

export function compileAllowances(owner: string, patterns: readonly unknown[]): LogMatcher[] {
  if (patterns.length === 0)
    throw new OtelExpectError(`${owner} needs at least one pattern; for any error use { minLevel: 'error' }`);
  return patterns.map(compileAllowance);
}

/** Runs `fn`, marks the logs that match as expected, and fails unless each pattern matched one. */
export function expectErrors(capture: Capture, fn: unknown, patterns: readonly unknown[], site: Site): unknown {
  checkFunction('otel.expectErrors', fn);
  const matchers = compileAllowances('otel.expectErrors', patterns);
  let unmet: readonly LogMatcher[] = matchers;
  let misuse: { error: unknown } | undefined;

  // Also when `fn` throws: its logs are still expected, and its error still wins.
  const settle = (holdings: Holdings): void => {
    const traces = new TraceIndex(holdings);
    try {
      const matches = matchers.map((matcher) => holdings.logs().filter((log) => matcher.test(log, traces)));
      markExpected(matches.flat());
      unmet = matchers.filter((_, index) => matches[index]?.length === 0);
    } catch (error) {
      misuse = { error };
    }
  };
  const conclude = ({ holdings, result }: Window): unknown => {
    if (misuse) throw misuse.error;
    demandLogs(holdings, matchers);
    if (unmet.length > 0) throw placeAt(assertionError(reportUnmet(logRoll(holdings), unmet)), site);
    return result;
  };
  const window = watch(capture, fn, settle);
  return 'then' in window ? mustAwait('otel.expectErrors', () => window.then(conclude), site) : conclude(window);
}
