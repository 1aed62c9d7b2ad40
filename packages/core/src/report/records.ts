import type { Matcher } from '../pattern/matcher';
import { findNearest } from '../pattern/nearest';
import type { RecordMatcher } from '../pattern/record';
import { plural, showList } from '../records/show';
import type { Emission, SpanRecord } from '../records/types';
import { showDifferences } from './difference';
import { indent, render, type Section } from './render';
import { numberOf, type Roll } from './roll';

export const FOCUS_WIDTH = 200;

/** The record that comes nearest to a pattern, and how it differs. */
export interface NearestPart {
  readonly section: Section;
  readonly focus: number[];
  readonly culprit?: SpanRecord | undefined;
}

/** `among` are the records to choose from, and `intro` says which those are. */
export function nearestPart<R extends Emission>(
  roll: Roll<R>,
  matcher: RecordMatcher<R>,
  among: readonly R[],
  intro: string,
): NearestPart {
  const nearest = findNearest(matcher, among, roll.traces);
  if (nearest === undefined) return { section: [], focus: [] };
  const { record, differences } = nearest;
  const index = roll.records.indexOf(record);
  return {
    section: [
      `${intro}, ${numberOf(index)}:`,
      ...indent([roll.show(record, FOCUS_WIDTH), ...indent(showDifferences(differences, record))]),
    ],
    focus: [index],
    culprit: differences.find(({ span }) => span)?.span,
  };
}

function headline<R>(expectation: string, matcher: RecordMatcher<R>): Section {
  return matcher.clauses.length === 0 ? [expectation] : [`${expectation} matching`, `    ${matcher}`];
}

const nearestOf = (count: number, noun: string): string =>
  count === 1 ? `the only ${noun}` : `nearest of ${plural(count, noun)}`;

/** No record matched. */
export function reportMissing<R extends Emission>(roll: Roll<R>, matcher: RecordMatcher<R>): string {
  const { noun, records } = roll;
  const { section, focus, culprit } = nearestPart(roll, matcher, records, nearestOf(records.length, noun));
  const listing = records.length > 1 ? roll.listing(focus, culprit) : undefined;
  return render(headline(`expected a ${noun}`, matcher), [section, ...roll.context([matcher])], listing);
}

/** The record at `index` matched, under `.not`. */
export function reportPresent<R extends Emission>(roll: Roll<R>, matcher: RecordMatcher<R>, index: number): string {
  const offender = [`but found ${numberOf(index)}:`, `  ${roll.show(roll.records[index] as R, FOCUS_WIDTH)}`];
  return render(
    headline(`expected no ${roll.noun}`, matcher),
    [offender],
    roll.records.length > 1 ? roll.listing([index]) : undefined,
  );
}

/** The records at `found` matched, and their number was wrong, or right under `.not`. */
export function reportCount<R extends Emission>(
  roll: Roll<R>,
  matcher: RecordMatcher<R>,
  count: Matcher,
  found: readonly number[],
): string {
  const { noun, records } = roll;
  const negated = count.test(found.length);
  const tally = found.length === 0 ? 'but found none' : `but found ${found.length}: ${showList(found, numberOf, 80)}`;
  // Too few, unless some smaller number would have done.
  const wantsMore = !negated && !found.some((_, smaller) => count.test(smaller));
  const matched = new Set(found);
  const others = wantsMore ? records.filter((_, index) => !matched.has(index)) : [];
  const { section, focus, culprit } = nearestPart(roll, matcher, others, nearestOf(others.length, `other ${noun}`));
  return render(
    headline(`expected ${negated ? 'anything but ' : ''}${count} ${`${count}` === '1' ? noun : `${noun}s`}`, matcher),
    [[tally], section, ...roll.context(wantsMore ? [matcher] : [])],
    roll.listing([...focus, ...found.slice(0, 10)], culprit),
  );
}
