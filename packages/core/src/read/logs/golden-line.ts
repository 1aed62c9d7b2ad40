import { messageOf, OtelExpectError } from '../../records/error';
import { LEVELS, levelOf } from '../../records/levels';
import { quote, showText, showValue } from '../../records/show';
import { unknownWord } from '../../records/spelling';
import type { LogRecord } from '../../records/types';
import { type Fields, setField } from '../../records/values';
import { withoutColours } from '../text';
import { decodeValue, nameOfKey } from './golden-value';
import { parseGolden, parseObject, type Tally } from './json';
import { type Draft, draftLog } from './record';
import { NO_SEVERITY, type Severity, severityOfLevel, severityOfName } from './severity';

export const GOLDEN_HEADER = '# otel-expect golden 1';

/** Stands in the level's place for a record that has none. */
export const NO_LEVEL = 'none';

const OPENING = /^([A-Za-z]+)\s*(?=\{)/;

/** Whether the text opens with a golden file's header. Throws for a version that this one cannot read. */
export function hasGoldenHeader(text: string): boolean {
  const opening = withoutColours(text.trimStart().slice(0, 200));
  const version = /^\s*#\s*otel-expect\s+golden[^\S\r\n]+([^\r\n]*)/.exec(opening)?.[1]?.trim();
  if (version === undefined || version === '1') return version !== undefined;
  throw new OtelExpectError(
    `the header names golden format ${quote(version, 40)}, and this otel-expect reads only format 1`,
  );
}

function severityOfWord(word: string): Severity | undefined {
  if (word.toLowerCase() === NO_LEVEL) return NO_SEVERITY;
  const { level } = severityOfName(word);
  return level && severityOfLevel(level);
}

/** Whether a trimmed line has the outline `level {…}`. */
export function looksLikeTruthLine(line: string): boolean {
  return line.endsWith('}') && severityOfWord(OPENING.exec(line)?.[1] ?? '') !== undefined;
}

function split(line: string, parse: (json: string) => unknown): [Severity, Fields] {
  const [opening, word = ''] = OPENING.exec(line) ?? [];
  if (opening === undefined) {
    throw new OtelExpectError(`expected a level and a JSON object, as in info {"msg":"hello"}, not ${quote(line, 80)}`);
  }
  const severity = severityOfWord(word);
  if (severity === undefined) throw unknownWord('level', word, [...LEVELS, NO_LEVEL]);
  try {
    return [severity, parse(line.slice(opening.length)) as Fields];
  } catch (error) {
    if (error instanceof OtelExpectError) throw error;
    throw new OtelExpectError(`the JSON after the level is broken: ${showText(messageOf(error))}`, { cause: error });
  }
}

/** A trimmed line of a file with no header, in which `msg` is the only key with a meaning. */
export function readTruthLine(line: string, tally: Tally): LogRecord {
  const [severity, { msg, ...attributes }] = split(line, (json) => parseObject(json, tally));
  return draftLog(severity, msg, attributes);
}

function setSeverity(record: Draft, value: unknown): void {
  const { level } = record;
  if (typeof value === 'string' && level === undefined && levelOf(undefined, value) === undefined) {
    record.severityText = value;
  } else if (typeof value === 'number' && level !== undefined && levelOf(value, undefined) === level) {
    record.severityNumber = value;
  } else {
    throw new OtelExpectError(`the $severity ${showValue(value)} does not fit the level ${level ?? NO_LEVEL}`);
  }
}

/** A trimmed line of format 1. */
export function readGoldenLine(line: string, tally: Tally): LogRecord {
  const [severity, fields] = split(line, parseGolden);
  const attributes: Fields = {};
  const record = draftLog(severity, undefined, attributes);
  for (const key of Object.keys(fields)) {
    const value = decodeValue(fields[key], tally);
    if (key === 'msg') record.body = value;
    else if (key === '$severity') setSeverity(record, value);
    else if (key === '$event' && typeof value === 'string') record.eventName = value;
    else setField(attributes, key === '$msg' ? 'msg' : nameOfKey(key), value);
  }
  return record;
}
