import { markExpected, unexpectedLogs } from '../lifecycle/expected';
import { currentSettings } from '../lifecycle/lifecycle';
import { compileLog, type LogMatcher } from '../pattern/log';
import { OtelExpectError } from '../records/error';
import { demand } from '../records/holdings';
import { LIMITS } from '../records/limits';
import { notes } from '../records/notes';
import type { LogRecord } from '../records/types';
import { reportNoneUnexpected, reportUnexpected } from '../report/expected';
import { logRoll, type Roll } from '../report/roll';
import { demandLogs } from '../subject/query';
import { type Assertion, refuseSurplus } from './assertion';
import { familyOf } from './records';

const CONTENT_KEYS: readonly unknown[] = ['body', 'attributes', 'text', 'json'];

/** A log that was cut may have matched in the part that is gone. */
function confirmAbsence({ records, traces }: Roll<LogRecord>, matchers: readonly LogMatcher[]): void {
  if (!notes.everHad('cut')) return;
  const mayMatch = (log: LogRecord, matcher: LogMatcher): boolean => {
    const differences = matcher.diff(log, traces);
    return differences.length > 0 && differences.every(({ path }) => CONTENT_KEYS.includes(path[0]));
  };
  const index = records.findIndex((log) => notes.of(log).cut && matchers.some((matcher) => mayMatch(log, matcher)));
  if (index < 0) return;
  throw new OtelExpectError(
    `log #${index + 1} was cut, at ${LIMITS.depth} levels or ${LIMITS.values.toLocaleString('en-US')} values, so it is not known whether it matches`,
  );
}

export const logAssertions: readonly Assertion[] = [
  ...familyOf<LogRecord>({
    name: 'logged',
    matcher: 'toHaveLogged',
    compile: compileLog,
    roll(holdings, matchers) {
      demandLogs(holdings, matchers);
      return logRoll(holdings);
    },
    confirmAbsence,
    commit(holdings, logs, matchers) {
      // Asking for any log at all says nothing about an error.
      if (matchers.every(({ clauses }) => clauses.length > 0)) markExpected(logs);
      holdings.matched?.(logs);
    },
  }),
  {
    name: 'noErrorLogs',
    matcher: 'toHaveNoErrorLogs',
    prepare({ args }) {
      refuseSurplus('noErrorLogs', args, 0, 'to expect some, use otel.allow');
      return {
        evaluate(holdings) {
          demand(holdings, 'logs');
          const logs = unexpectedLogs(holdings, 'error', currentSettings().allow);
          const pass = logs.length === 0;
          return {
            pass,
            explain: () => (pass ? reportNoneUnexpected(logRoll(holdings)) : reportUnexpected(logs, 'error')),
          };
        },
      };
    },
  },
  {
    name: 'matchGolden',
    matcher: 'toMatchGolden',
    prepare({ args, negated }) {
      refuseSurplus('matchGolden', args, 2);
      if (negated)
        throw new OtelExpectError(
          '.not.matchGolden would pass on any difference, a wrong path too; assert what differs instead',
        );
      return {
        evaluate(holdings) {
          demand(holdings, 'logs');
          const { compareGolden } = require('../golden') as typeof import('../golden');
          const { pass, message } = compareGolden(holdings.logs(), args[0], args[1]);
          return { pass, explain: message };
        },
      };
    },
  },
];
