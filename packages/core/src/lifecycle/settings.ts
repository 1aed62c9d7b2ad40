import { checkLevel, compileAllowance, type LogMatcher } from '../pattern/log';
import { OtelExpectError } from '../records/error';
import { LEVELS, type Level, levelOfText } from '../records/levels';
import { warnOnce } from '../records/output';
import { quote, showValue } from '../records/show';
import type { Fields } from '../records/values';

/** The checked options of `configure` that the lifecycle acts on. Others pass through it unread. */
export interface Settings {
  readonly show?: Level | 'silent';
  readonly failOn?: Level | false;
  readonly allow?: readonly LogMatcher[];
  readonly [other: string]: unknown;
}

/** The process, a suite or a test, and what was configured for as long as it lasts. */
export class Layer {
  settings: Settings = {};

  /** A later value replaces an earlier one, except that allowances add up. */
  add(settings: Settings): void {
    this.settings = overlay(this.settings, settings);
  }
}

function overlay(outer: Settings, inner: Settings): Settings {
  return { ...outer, ...inner, allow: [...(outer.allow ?? []), ...(inner.allow ?? [])] };
}

export const settingsOf = (layers: readonly Layer[]): Settings => layers.map((layer) => layer.settings).reduce(overlay);

export function checkSettings({ show, failOn, allow }: Fields): Settings {
  if (allow !== undefined && !Array.isArray(allow)) {
    throw new OtelExpectError(`allow takes an array of log patterns, not ${showValue(allow)}`);
  }
  const isSilent = typeof show === 'string' && show.toLowerCase() === 'silent';
  return {
    ...(show !== undefined && { show: isSilent ? 'silent' : checkLevel(show, 'show level', ['silent']) }),
    ...(failOn !== undefined && { failOn: failOn !== false && checkLevel(failOn, 'failOn level', ['false']) }),
    ...(allow !== undefined && { allow: Array.from(allow, compileAllowance) }),
  };
}

function levelFromEnvironment(name: string): Level | 'silent' | undefined {
  const value = process.env[name]?.trim();
  if (!value) return undefined;
  const level = /^(silent|off|none)$/i.test(value) ? 'silent' : levelOfText(value);
  if (level === undefined) warnOnce(`${name}=${quote(value, 40)} is ignored. Valid: ${LEVELS.join(', ')}, silent`);
  return level;
}

export function showLevel(settings: Settings): Level | 'silent' {
  return levelFromEnvironment('OTEL_EXPECT_SHOW') ?? levelFromEnvironment('LOG_LEVEL') ?? settings.show ?? 'error';
}
