import { type Attributes, type LogRecord, NO_ATTRIBUTES } from '../../records/types';
import type { Severity } from './severity';

export type Draft = { -readonly [Key in keyof LogRecord]: LogRecord[Key] };

/** A record with only these parts, for the caller to complete. */
export function draftLog(severity: Severity, body: unknown, attributes: Attributes): Draft {
  return {
    level: severity.level,
    severityNumber: severity.number,
    severityText: severity.text,
    body,
    attributes,
    eventName: undefined,
    traceId: undefined,
    spanId: undefined,
    traceFlags: undefined,
    time: undefined,
    source: undefined,
    sourceVersion: undefined,
    resource: NO_ATTRIBUTES,
  };
}
