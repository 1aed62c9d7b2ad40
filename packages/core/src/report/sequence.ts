import type { SequenceVerdict } from '../check/sequence';
import type { RecordMatcher } from '../pattern/record';
import { plural } from '../records/show';
import type { Emission } from '../records/types';
import { FOCUS_WIDTH, type NearestPart, nearestPart } from './records';
import { excerpt, listingOf, render, type Section } from './render';
import { numberOf, type Roll } from './roll';

export type SequenceReport = <R extends Emission>(
  roll: Roll<R>,
  steps: readonly RecordMatcher<R>[],
  verdict: SequenceVerdict,
) => string;

/** A line for each step: its record, that it has none, or that it was not tried. */
function stepLines<R extends Emission>(
  word: string,
  roll: Roll<R>,
  steps: readonly RecordMatcher<R>[],
  { pairs }: SequenceVerdict,
): Section {
  const line = (step: RecordMatcher<R>, index: number): string => {
    const label = `${word} ${index + 1}:`.padEnd(word.length + String(steps.length).length + 2);
    const found = pairs[index];
    if (found !== undefined) return `${label} ${numberOf(found)} ${roll.show(roll.records[found] as R, 80)}`;
    return `${label} ${index < pairs.length ? 'no match for' : 'not reached:'} ${step}`;
  };
  const broken = pairs.flatMap((found, index) => (found === undefined ? index : []));
  return excerpt(listingOf(steps, line, broken.slice(0, 6)), 1400, 12);
}

function assemble<R extends Emission>(
  headline: string,
  word: string,
  [roll, steps, verdict]: [Roll<R>, readonly RecordMatcher<R>[], SequenceVerdict],
  { section, focus, culprit }: NearestPart = { section: [], focus: [] },
): string {
  const wanting = steps.filter((_, index) => index < verdict.pairs.length && verdict.pairs[index] === undefined);
  const matched = verdict.pairs.filter((index) => index !== undefined).slice(-5);
  const sections = [stepLines(word, roll, steps, verdict), section, ...(verdict.pass ? [] : roll.context(wanting))];
  return render([headline], sections, roll.listing([...focus, ...matched], culprit));
}

function pointAt<R extends Emission>(roll: Roll<R>, index: number, intro: string): NearestPart {
  return { section: [intro, `  ${roll.show(roll.records[index] as R, FOCUS_WIDTH)}`], focus: [index] };
}

export const reportInOrder: SequenceReport = (roll, steps, verdict) => {
  const { noun, records } = roll;
  const { pass, pairs, tooEarly } = verdict;
  if (pass)
    return assemble(`expected no ${noun}s in this order, but every step matched`, 'step', [roll, steps, verdict]);
  const broken = pairs.length - 1;
  const last = pairs[broken - 1];
  const later = records.slice((last ?? -1) + 1);
  const intro = last === undefined ? 'nearest' : `nearest after ${numberOf(last)}`;
  let part = nearestPart(roll, steps[broken] as (typeof steps)[number], tooEarly === undefined ? later : [], intro);
  if (tooEarly !== undefined) part = pointAt(roll, tooEarly, `${numberOf(tooEarly)} matches, but came too early:`);
  else if (last !== undefined && later.length === 0)
    part = { section: [`no ${noun} came after ${numberOf(last)}`], focus: [] };
  return assemble(
    `expected ${noun}s in order, but step ${broken + 1} broke the sequence`,
    'step',
    [roll, steps, verdict],
    part,
  );
};

export const reportInAnyOrder: SequenceReport = (roll, steps, verdict) => {
  const { noun, records, traces } = roll;
  const { pass, pairs } = verdict;
  if (pass) return assemble(`expected no such ${noun}, but found one`, 'pattern', [roll, steps, verdict]);
  const first = pairs.indexOf(undefined);
  const step = steps[first] as (typeof steps)[number];
  const taken = new Set(pairs);
  const rival = pairs.findIndex(
    (index) => index !== undefined && step.test(records[index] as (typeof records)[number], traces),
  );
  const nearest = nearestPart(
    roll,
    step,
    records.filter((_, index) => !taken.has(index)),
    `nearest to pattern ${first + 1}`,
  );
  const contested =
    rival < 0
      ? []
      : [`${numberOf(pairs[rival] as number)} matches pattern ${first + 1} too, but pattern ${rival + 1} needs it`];
  const missing = pairs.filter((index) => index === undefined).length;
  const headline = `expected a ${noun} for each of ${plural(steps.length, 'pattern')}, but ${missing} ${missing === 1 ? 'has' : 'have'} none`;
  return assemble(headline, 'pattern', [roll, steps, verdict], {
    ...nearest,
    section: [...contested, ...nearest.section],
  });
};

export const reportExactly: SequenceReport = (roll, steps, verdict) => {
  const { noun, records } = roll;
  const wanted = `exactly ${plural(steps.length, noun)}`;
  if (verdict.pass)
    return assemble(`expected anything but these ${noun}s, and found just them`, 'step', [roll, steps, verdict]);
  const broken = verdict.pairs.indexOf(undefined);
  const found = records.length === steps.length ? `${numberOf(broken)} differs` : `found ${records.length}`;
  const part =
    broken < 0
      ? pointAt(roll, steps.length, `the first one too many, ${numberOf(steps.length)}:`)
      : nearestPart(roll, steps[broken] as (typeof steps)[number], records.slice(broken, broken + 1), 'in its place');
  return assemble(`expected ${wanted}, but ${found}`, 'step', [roll, steps, verdict], part);
};
