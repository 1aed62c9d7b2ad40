import * as ownApi from '@opentelemetry/api';
import { listenToDiagnostics, stopListening } from './diagnostics';
import { loadedCopies, requireFromProject } from './modules';
import { around } from './patch';
import { occupant, occupyOldLogs, type Slot, vacate } from './registry';
import { watchStrays } from './strays';

type Setter = (provider: unknown, ...rest: unknown[]) => unknown;
type Api = Record<string, Record<string, Setter> | undefined>;

const SETTERS = {
  logs: 'setGlobalLoggerProvider',
  oldLogs: 'setGlobalLoggerProvider',
  metrics: 'setGlobalMeterProvider',
  trace: 'setGlobalTracerProvider',
  context: 'setGlobalContextManager',
  propagation: 'setGlobalPropagator',
} as const satisfies Record<Slot, string>;

export const SLOTS = Object.keys(SETTERS) as Slot[];

let serviceApi: Api | undefined;

/** A provider registered through an older copy of the API is invisible to a newer one, so we use the service's. */
function api(): Api {
  serviceApi ??= (requireFromProject('@opentelemetry/api') ?? ownApi) as Api;
  return serviceApi;
}

export function hasSlot(slot: Slot): boolean {
  return slot !== 'logs' || api().logs !== undefined;
}

let oldLogsCopies: Api[] = [];

/** Replaces whatever is in the slot. */
export function register(slot: Slot, provider: object): void {
  vacate(slot);
  if (slot !== 'oldLogs') {
    api()[slot]?.[SETTERS[slot]]?.(provider);
    return;
  }
  // Each copy connects only the loggers that it made earlier, and only while the global is empty.
  for (const copy of oldLogsCopies) {
    vacate(slot);
    copy.logs?.[SETTERS.oldLogs]?.(provider);
  }
  occupyOldLogs(provider);
}

/**
 * The API refuses a second registration, which would break a suite that brings its own providers. So on every copy
 * that we can reach, a registration first takes ours out of the way. `others` are copies loaded as ES modules.
 */
export function yieldToOthers(
  isOurs: (provider: object | undefined) => boolean,
  others: readonly unknown[] = [],
): void {
  const watch = (owner: Api[string], slot: Slot): void => {
    around(owner, SETTERS[slot], () => isOurs(occupant(slot)) && vacate(slot));
    watchStrays(owner, slot, isOurs);
  };
  for (const copy of [api(), ...loadedCopies('@opentelemetry/api'), ...others] as Api[]) {
    for (const slot of SLOTS) watch(copy[slot], slot);
    around(copy.diag, 'setLogger', stopListening, () => listenToDiagnostics());
  }
  const name = '@opentelemetry/api-logs';
  oldLogsCopies = [...new Set([requireFromProject(name), ...loadedCopies(name)])].filter(Boolean) as Api[];
  for (const copy of oldLogsCopies) watch(copy.logs, 'oldLogs');
}

/** From 1.10 the API has an ES module build, whose objects are not those of its CommonJS build. */
export async function importedCopies(): Promise<unknown[]> {
  if (!hasSlot('logs') || process.env.JEST_WORKER_ID !== undefined) return [];
  return [await import('@opentelemetry/api').catch(() => ({}))];
}
