import { objectJson, toJson } from './json';
import type { LogRecord } from './types';
import { isObject } from './values';

function fieldsOf(record: LogRecord): [string, unknown][] {
  const level = record.level?.toUpperCase() ?? record.severityText;
  return [['level', level], ['msg', record.body], ...Object.entries(record.attributes)];
}

/** A value as text to search: a string as it is, a structured value as its JSON. */
export function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value === undefined) return '';
  return isObject(value) ? toJson(value) : String(value);
}

function word(text: string): string {
  return /^[^\s"=\p{Cc}]+$/u.test(text) ? text : JSON.stringify(text);
}

/** The whole record as logfmt: `level=ERROR msg="rate limited" status=429`. */
export function textLine(record: LogRecord): string {
  const present = fieldsOf(record).filter(([, value]) => value !== undefined);
  return present
    .map(([key, value]) => `${word(key)}=${isObject(value) ? toJson(value) : word(textOf(value))}`)
    .join(' ');
}

/** The whole record as JSON: `{"level":"ERROR","msg":"rate limited","status":429}`. */
export function jsonLine(record: LogRecord): string {
  return objectJson(fieldsOf(record));
}
