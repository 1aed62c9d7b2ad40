import type { Signal } from '../../records/types';
import { classNameOf } from '../../records/values';
import { feedOf, hasSdkOptions } from '../own-sdk';
import { hasSlot } from './api-copies';
import { hasStarted, isOurs, isRegistering } from './globals';
import { apiRegistry, occupant, type Slot } from './registry';

const SLOTS_OF: Record<Signal, readonly Slot[]> = { logs: ['logs', 'oldLogs'], metrics: ['metrics'], spans: ['trace'] };
const SDK_OPTION: Record<Signal, string> = {
  logs: 'logRecordProcessors',
  metrics: 'metricReaders',
  spans: 'spanProcessors',
};

export const isSdkDisabled = (): boolean => process.env.OTEL_SDK_DISABLED?.trim().toLowerCase() === 'true';

function whyEmpty(): string {
  if (isRegistering()) {
    return (
      'our global provider is gone: disable() was called, and capture is back after that test or suite; or another version of ' +
      `@opentelemetry/api (${apiRegistry()?.version}) registered first, and only one copy should be installed`
    );
  }
  if (isSdkDisabled()) return "OTEL_SDK_DISABLED is true, so the service's SDK did not start; unset it for the tests";
  return hasSdkOptions()
    ? 'registration is off, and the SDK that was given otel.sdkOptions() has not started'
    : "registration is off; pass otel.sdkOptions() to the service's NodeSDK and start it";
}

function whyForeign(provider: object, signal: Signal): string | undefined {
  const feed = feedOf(provider);
  if (feed) return feed.trouble;
  return (
    `a foreign global provider (${classNameOf(provider)}) receives them. Pass otel.sdkOptions() to the service's ` +
    `NodeSDK, keeping its ${SDK_OPTION[signal]}, or give that provider an exporter from inMemoryExporters()`
  );
}

function obstacle(signal: Signal): string | undefined {
  const occupants = SLOTS_OF[signal].filter(hasSlot).map(occupant);
  const others = occupants.filter((provider) => provider !== undefined && !isOurs(provider)) as object[];
  if (others.length > 0) return others.map((provider) => whyForeign(provider, signal)).find(Boolean);
  return occupants.includes(undefined) ? whyEmpty() : undefined;
}

/** Why the live capture cannot see a signal now, if it cannot. */
export function captureRefusal(signal: Signal): string | undefined {
  if (!hasStarted()) {
    return 'capture has not started: add "require": ["otel-expect/mocha"] to .mocharc.json, or call otel.start() before the service loads';
  }
  const why = obstacle(signal);
  return why && `${signal} are not being captured: ${why}`;
}
