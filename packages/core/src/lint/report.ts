import { OtelExpectError } from '../records/error';
import { LIMITS } from '../records/limits';
import { plural, showKey, showList, showText } from '../records/show';
import type { Finding } from './types';

/** Kept free for the count of what is left out, and for a custom message. */
const RESERVE_BYTES = 1000;

function tally(findings: readonly Finding[]): string {
  const counts = new Map<string, number>();
  for (const { rule } of findings) counts.set(rule, (counts.get(rule) ?? 0) + 1);
  return showList([...counts], ([rule, count]) => `${count} ${showText(rule, 40)}`, 200);
}

const lineOf = ({ rule, name, message }: Finding): string =>
  `  ${showText(rule, 60)} ${showKey(name)}: ${showText(message, 500)}`;

export function tooManyFindings(findings: readonly Finding[]): OtelExpectError {
  return new OtelExpectError(
    `lint stopped at its limit of ${findings.length} findings (${tally(findings)}); ` +
      `fix or ignore the rule with the most. The last was\n${lineOf(findings.at(-1) as Finding)}`,
  );
}

/** The text of a failure: a line for each finding while they fit, and a count of the rest. */
export function reportFindings(findings: readonly Finding[]): string {
  const lines = [`expected telemetry to pass lint, but got ${plural(findings.length, 'finding')}`];
  let bytes = 0;
  for (const [index, finding] of findings.entries()) {
    const line = lineOf(finding);
    bytes += Buffer.byteLength(line) + 1;
    if (bytes > LIMITS.messageBytes - RESERVE_BYTES) {
      lines.push(`  … ${findings.length - index} more (${tally(findings.slice(index))}); lint() returns them all`);
      break;
    }
    lines.push(line);
  }
  return lines.join('\n');
}
