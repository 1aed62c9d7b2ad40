import type { Fields } from '../../records/values';

/** A place for a global provider. `oldLogs` is that of `@opentelemetry/api-logs`, which has a global of its own. */
export type Slot = 'logs' | 'oldLogs' | 'metrics' | 'trace' | 'context' | 'propagation';

const API = Symbol.for('opentelemetry.js.api.1');
const OLD_LOGS = Symbol.for('io.opentelemetry.js.api.logs');
const OLD_LOGS_VERSION = 1;

const globals = globalThis as { [API]?: Fields; [OLD_LOGS]?: (version: number) => object };

/** The object in which every copy of the API keeps its globals. The API has no getter for some of them. */
export const apiRegistry = (): Fields | undefined => globals[API];

/** What is registered in a slot now. */
export function occupant(slot: Slot): object | undefined {
  if (slot === 'oldLogs') return globals[OLD_LOGS]?.(OLD_LOGS_VERSION);
  const value = globals[API]?.[slot] as { getDelegate?(): object } | undefined;
  return slot === 'trace' ? (value?.getDelegate?.() ?? value) : value;
}

/** Empties a slot. The API's `disable()` would also switch off a context manager that is to come back. */
export function vacate(slot: Slot): void {
  if (slot === 'oldLogs') delete globals[OLD_LOGS];
  else delete globals[API]?.[slot];
}

/** For a service whose copy of `api-logs` is not loaded yet. */
export function occupyOldLogs(provider: object): void {
  globals[OLD_LOGS] ??= () => provider;
}

/**
 * Without us, a logger or tracer made at load would follow a provider that a suite registers later, so ours do too.
 * The returned function calls `foreign` with that provider's logger or tracer if there is one, else `own`.
 */
export function forwarder<Provider, Delegate>(slot: Slot, ours: object, delegateOf: (provider: Provider) => Delegate) {
  return <Argument, Result>(
    foreign: (delegate: Delegate) => Result,
    own: (argument: Argument) => Result,
    argument: Argument,
  ): Result => {
    const provider = occupant(slot);
    // A provider that wraps ours would otherwise call itself for ever.
    if (provider === ours || provider === undefined || busy.has(slot)) return own(argument);
    busy.add(slot);
    try {
      return foreign(delegateOf(provider as Provider));
    } finally {
      busy.delete(slot);
    }
  };
}

const busy = new Set<Slot>();
