import { indexesOfMatches, indexOfMatch } from '../check/search';
import { checkExactly, checkInAnyOrder, checkInOrder, type SequenceCheck } from '../check/sequence';
import type { Matcher } from '../pattern/matcher';
import { RecordMatcher } from '../pattern/record';
import { compileCount } from '../pattern/value';
import type { Holdings } from '../records/holdings';
import type { Emission } from '../records/types';
import { reportCount, reportMissing, reportPresent } from '../report/records';
import type { Roll } from '../report/roll';
import { reportExactly, reportInAnyOrder, reportInOrder, type SequenceReport } from '../report/sequence';
import {
  type Assertion,
  type Call,
  type Outcome,
  type Prepared,
  refuseEmptyList,
  refuseNegatedList,
  refuseSurplus,
} from './assertion';

/** A kind of record that has the assertions `times`, `once`, `inOrder`, `inAnyOrder` and `exactly`. */
export interface Family<R extends Emission> {
  readonly name: string;
  readonly matcher: string;
  compile(pattern: unknown): RecordMatcher<R>;
  /** Throws where the subject cannot answer these patterns. */
  roll(holdings: Holdings, matchers: readonly RecordMatcher<R>[]): Roll<R>;
  /** Called before an assertion passes because records did not match. Throws where that is in doubt. */
  confirmAbsence?(roll: Roll<R>, matchers: readonly RecordMatcher<R>[]): void;
  /** Called with the records that made a positive assertion pass. */
  commit?(holdings: Holdings, records: readonly R[], matchers: readonly RecordMatcher<R>[]): void;
}

interface Finding extends Pick<Outcome, 'pass' | 'explain'> {
  readonly matched: readonly (number | undefined)[];
}

function prepared<R extends Emission>(
  family: Family<R>,
  matchers: readonly RecordMatcher<R>[],
  { negated, counts }: { negated: boolean; counts?: boolean },
  find: (roll: Roll<R>) => Finding,
): Prepared {
  return {
    evaluate(holdings) {
      const roll = family.roll(holdings, matchers);
      const { pass, explain, matched } = find(roll);
      if (pass !== negated && (negated || counts)) family.confirmAbsence?.(roll, matchers);
      const commit = () =>
        family.commit?.(
          holdings,
          matched.map((index) => roll.records[index as number] as R),
          matchers,
        );
      return { pass, explain, commit };
    },
  };
}

function onePattern<R extends Emission>(family: Family<R>, name: string, args: readonly unknown[]): RecordMatcher<R> {
  refuseSurplus(name, args, 1, `for several patterns use ${family.name}.inOrder or ${family.name}.inAnyOrder`);
  return args.length === 0 ? new RecordMatcher([]) : family.compile(args[0]);
}

function some<R extends Emission>(family: Family<R>, call: Call): Prepared {
  const matcher = onePattern(family, family.name, call.args);
  return prepared(family, [matcher], call, (roll) => {
    const index = indexOfMatch(roll.records, matcher, roll.traces);
    const explain = () => (index < 0 ? reportMissing(roll, matcher) : reportPresent(roll, matcher, index));
    return { pass: index >= 0, explain, matched: [index] };
  });
}

function counted<R extends Emission>(
  family: Family<R>,
  count: Matcher,
  matcher: RecordMatcher<R>,
  negated: boolean,
): Prepared {
  return prepared(family, [matcher], { negated, counts: true }, (roll) => {
    const matched = indexesOfMatches(roll.records, matcher, roll.traces);
    return { pass: count.test(matched.length), explain: () => reportCount(roll, matcher, count, matched), matched };
  });
}

/** The assertions on one kind of record. */
export function familyOf<R extends Emission>(family: Family<R>): Assertion[] {
  const row = (member: string, prepare: (call: Call, name: string) => Prepared): Assertion => {
    const name = `${family.name}.${member}`;
    return {
      name,
      matcher: family.matcher + member.replace(/^./, (first) => first.toUpperCase()),
      prepare: (call) => prepare(call, name),
    };
  };
  const sequence = (member: string, check: SequenceCheck, report: SequenceReport) =>
    row(member, (call, name) => {
      refuseEmptyList(name, call.args);
      if (check === checkInAnyOrder) refuseNegatedList(name, call, family.name);
      const steps = call.args.map((pattern) => family.compile(pattern));
      return prepared(family, steps, call, (roll) => {
        const verdict = check(roll.records, steps, roll.traces);
        return { pass: verdict.pass, explain: () => report(roll, steps, verdict), matched: verdict.pairs };
      });
    });
  return [
    { name: family.name, matcher: family.matcher, prepare: (call) => some(family, call) },
    row('times', ({ args: [count, ...rest], negated }, name) =>
      counted(
        family,
        compileCount(count, `the count of ${name}`),
        onePattern(family, `${name}, after its count,`, rest),
        negated,
      ),
    ),
    row('once', ({ args, negated }, name) =>
      counted(family, compileCount(1, name), onePattern(family, name, args), negated),
    ),
    sequence('inOrder', checkInOrder, reportInOrder),
    sequence('inAnyOrder', checkInAnyOrder, reportInAnyOrder),
    sequence('exactly', checkExactly, reportExactly),
  ];
}
