import { collectAsync } from '../capture/metrics/callbacks';
import { sdkOptions } from '../capture/own-sdk';
import type { SdkOptions } from '../capture/sdk-types';
import { compileAllowances, expectErrors } from '../lifecycle/expect-errors';
import { mustAwait } from '../lifecycle/guards';
import { addSettings, applySettings } from '../lifecycle/lifecycle';
import type { LogPattern } from '../pattern/types';
import { siteOf } from '../records/site';
import { store } from '../store/store';
import { checkFunction, watch } from '../subject/during';
import { liveHoldings } from '../subject/live';
import { subjectOf, type Telemetry } from '../subject/telemetry';
import { type HoldOptions, holdsFor, type WaitOptions, waitFor } from '../wait/wait-for';
import { isolate, type Scope } from './isolate';
import { type Child, type Receiver, type ReceiverOptions, receiver, type SpawnOptions, spawn } from './remote';
import { capture } from './wiring';

/** The live subject: what has been emitted since the running test's first `beforeEach` hook began. */
export interface Otel extends Telemetry {
  /** Starts capture where no runner's hooks do. Call it before the service loads. */
  start(): void;
  /** Starts a clean slate by hand. `failOn` still sees what came before. */
  reset(): void;
  /** The SDK's own warnings in this test, such as an attribute that it dropped. */
  diagnostics(): readonly string[];
  /** Runs the async callbacks of observable instruments, which keep what they report until the next call. */
  collect(): Promise<void>;
  /** What was emitted while the async function ran, metrics as the change. */
  during(fn: () => PromiseLike<unknown>): Promise<Telemetry>;
  /** What was emitted while the function ran, metrics as the change. */
  during(fn: () => unknown): Telemetry;
  /**
   * Runs `fn` and returns its result. Fails unless each pattern matched a log emitted meanwhile; those logs are then
   * expected. Bare text is looked for in the body and in the whole line, so `'status=429'` works.
   */
  expectErrors<T>(fn: () => T, ...patterns: LogPattern[]): T;
  /** Logs that match are expected in this test, and not required. */
  allow(...patterns: LogPattern[]): void;
  /** Runs `check` again as telemetry arrives, until it passes. At the time-out, rejects with its last failure. */
  waitFor<T>(check: () => T, options?: WaitOptions): Promise<Awaited<T>>;
  /** Rejects as soon as `check` fails within the duration. */
  holdsFor(check: () => unknown, options: HoldOptions): Promise<void>;
  /** Resolves to a subject with only what this call and its async descendants emitted, while others run beside it. */
  isolate(fn: (scope: Scope) => unknown): Promise<Scope>;
  /** Starts an OTLP/HTTP receiver on a free loopback port. What arrives joins `otel`. */
  receiver(options?: ReceiverOptions): Promise<Receiver>;
  /** Starts a service in any language, pointed at a receiver. It is a subject, and its records join `otel`. */
  spawn(command: string, args?: readonly string[], options?: SpawnOptions): Promise<Child>;
  /** Options that make the service's own `NodeSDK` feed `otel`. */
  sdkOptions(): SdkOptions;
}

function during(fn: unknown): Telemetry | Promise<Telemetry> {
  checkFunction('otel.during', fn);
  const window = watch(capture, fn);
  if (!('then' in window)) return subjectOf(window.holdings);
  return mustAwait('otel.during', () => window.then(({ holdings }) => subjectOf(holdings)));
}

const controls: Omit<Otel, keyof Telemetry> = {
  start: applySettings,
  reset: () => store.reset(),
  diagnostics: () => [...store.current().visible.diagnostics],
  collect: () => mustAwait('otel.collect', async () => void (await collectAsync())),
  during: during as Otel['during'],
  expectErrors: <T>(fn: () => T, ...patterns: LogPattern[]) =>
    expectErrors(capture, fn, patterns, siteOf(controls.expectErrors)) as T,
  allow: (...patterns) => addSettings({ allow: compileAllowances('otel.allow', patterns) }),
  waitFor: (check, options) => waitFor(check, options, { site: siteOf(controls.waitFor) }),
  holdsFor: (check, options) => holdsFor(check, options, siteOf(controls.holdsFor)),
  isolate: (fn) => mustAwait('otel.isolate', () => isolate(fn)),
  receiver,
  spawn,
  sdkOptions,
};

/** The live subject, and the controls of the capture. */
export const otel: Otel = Object.assign(subjectOf(liveHoldings(capture, () => store.current().visible)), controls);
