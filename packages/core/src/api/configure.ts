import { hasStarted } from '../capture/globals/globals';
import { sdkMeterProvider } from '../capture/metrics/replay';
import type { SdkSetup } from '../capture/sdk-types';
import { addSettings, applySettings } from '../lifecycle/lifecycle';
import { checkSettings } from '../lifecycle/settings';
import type { LintOptions } from '../lint/types';
import type { LevelName, LogPattern } from '../pattern/types';
import { messageOf, OtelExpectError } from '../records/error';
import { showValue } from '../records/show';
import { checkOptions } from '../records/spelling';
import { isObject } from '../records/values';

/** Options of `configure`. */
export interface Configuration extends SdkSetup {
  /**
   * After each test, its unexpected logs of this level and above are printed. Default `'error'`. `LOG_LEVEL` overrides
   * it, and `OTEL_EXPECT_SHOW` overrides both.
   */
  readonly show?: LevelName | 'silent';
  /** An unexpected log of this level or above fails its test. Off by default. */
  readonly failOn?: LevelName | false;
  /** Logs that are expected wherever this configuration holds. Adds to what is allowed already. */
  readonly allow?: readonly LogPattern[];
  /** Lints every test that emitted something. */
  readonly lint?: boolean | LintOptions;
  /** `false` leaves the global providers to your own code. Default: `true`, unless `OTEL_EXPECT_REGISTER=0`. */
  readonly register?: boolean;
}

const has = (value: unknown, method: string): boolean => isObject(value) && typeof value[method] === 'function';
const listOf = (isItem: (item: unknown) => boolean) => (value: unknown) => Array.isArray(value) && value.every(isItem);

function acceptsViews(views: unknown): boolean {
  try {
    return listOf(isObject)(views) && Boolean(sdkMeterProvider(views as object[]));
  } catch (error) {
    throw new OtelExpectError(`the SDK refuses these views: ${messageOf(error)}`, { cause: error });
  }
}

function acceptsLint(lint: unknown): boolean {
  return typeof lint === 'boolean' || Boolean((require('../lint') as typeof import('../lint')).checkLintOptions(lint));
}

/** The options that the lifecycle does not read: what each takes, and its test. */
const PASSED_ON: Record<string, [takes: string, accepts: (value: unknown) => boolean]> = {
  lint: ['true, false or lint options', acceptsLint],
  register: ['true or false', (value) => typeof value === 'boolean'],
  views: ['an array of view options', acceptsViews],
  logProcessors: ['an array of log record processors', listOf((item) => has(item, 'onEmit'))],
  spanProcessors: ['an array of span processors', listOf((item) => has(item, 'onStart') && has(item, 'onEnd'))],
  sampler: ['a sampler', (value) => has(value, 'shouldSample')],
  resource: ['a Resource or its attributes', (value) => isObject(value) && !Array.isArray(value)],
};

/**
 * Changes how tests are captured and guarded. Outside any test or hook it lasts for the process, and belongs in a
 * `--require` file. In a `before` hook it lasts for that suite; in `beforeEach` or a test, for that test.
 *
 * @example
 * configure({ failOn: 'error', allow: ['deprecated route'] });
 */
export function configure(options: Configuration): void {
  const given = checkOptions('configure', options ?? null, ['show', 'failOn', 'allow', ...Object.keys(PASSED_ON)]);
  const passedOn = Object.entries(PASSED_ON).flatMap(([key, [takes, accepts]]) => {
    if (given[key] === undefined) return [];
    if (!accepts(given[key])) throw new OtelExpectError(`${key} takes ${takes}, not ${showValue(given[key])}`);
    return [[key, given[key]]];
  });
  addSettings({ ...checkSettings(given), ...Object.fromEntries(passedOn) });
  if (hasStarted()) applySettings();
}
