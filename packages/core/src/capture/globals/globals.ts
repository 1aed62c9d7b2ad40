import { ROOT_CONTEXT } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { CompositePropagator, W3CBaggagePropagator, W3CTraceContextPropagator } from '@opentelemetry/core';
import { warnOnce } from '../../records/output';
import { FacadeLoggerProvider } from '../logs/provider';
import { FacadeMeterProvider } from '../metrics/meter';
import { scopePropagator } from '../scope-http';
import { FacadeTracerProvider } from '../spans/provider';
import { hasSlot, importedCopies, register, SLOTS, yieldToOthers } from './api-copies';
import { listenToDiagnostics } from './diagnostics';
import { occupant, type Slot, vacate } from './registry';

/** Stands for the process, a suite or a test: whatever was registered during it lasts as long as it does. */
export type Layer = object;

type Occupants = Partial<Record<Slot, object>>;

/** The process's and the root suite's. */
const ROOT_LAYERS = 2;

const contextManager = new AsyncLocalStorageContextManager();

const ours: Required<Occupants> = {
  logs: new FacadeLoggerProvider('logs'),
  oldLogs: new FacadeLoggerProvider('oldLogs'),
  metrics: new FacadeMeterProvider(),
  trace: new FacadeTracerProvider(),
  context: contextManager,
  propagation: new CompositePropagator({
    propagators: [new W3CTraceContextPropagator(), new W3CBaggagePropagator(), scopePropagator],
  }),
};

export const isOurs = (provider: object | undefined): boolean => Object.values(ours).includes(provider as object);

/** What the user's code has put in each slot; `null` where it has disabled the slot. */
const foreign = new WeakMap<Layer, Partial<Record<Slot, object | null>>>();
/** The slots whose provider we took away, though the user's code never disabled it. */
const displaced = new Set<Slot>();
let layers: readonly Layer[] = [];
let lastSeen: Occupants = {};
let registering = true;

export const hasStarted = (): boolean => layers.length > 0;
export const isRegistering = (): boolean => registering;

/** Books what the user's code has registered or disabled since we last looked. */
function bookChanges(): void {
  for (const slot of SLOTS) {
    const now = occupant(slot);
    if (now === lastSeen[slot]) continue;
    const innermost = layers.at(-1) as Layer;
    displaced.delete(slot);
    if (now === undefined || now === ours[slot]) for (const layer of layers) delete foreign.get(layer)?.[slot];
    // Disabling at load or in a root hook is tidying up, and must not switch the capture off for the whole run.
    const lasts = now === undefined ? layers.length > ROOT_LAYERS : now !== ours[slot];
    if (lasts) foreign.set(innermost, { ...foreign.get(innermost), [slot]: now ?? null });
  }
}

/** For a failed test, which may have relied on a provider that an earlier one registered. */
export function displacementAdvice(): string | undefined {
  if (displaced.size === 0) return undefined;
  return (
    'a provider that an earlier test or suite registered is no longer global. If this test relies on it, call ' +
    'configure({ register: false }) in the before hook of a suite around them both, or set OTEL_EXPECT_REGISTER=0.'
  );
}

/** Runs `fn` with no span active in our context manager. */
export function withoutSpan<T>(fn: () => T): T {
  return contextManager.active() === ROOT_CONTEXT ? fn() : contextManager.with(ROOT_CONTEXT, fn);
}

function adviseOnRefusal(diagnostic: string): void {
  const slot = /duplicate registration of API: (\w+)/.exec(diagnostic)?.[1] as Slot | undefined;
  if (slot === undefined || !isOurs(occupant(slot))) return;
  warnOnce(
    `a global "${slot}" registration was refused, because the capture holds that place. ` +
      "Call configure({ register: false }) in the suite's before hook to leave the globals to it.",
  );
}

/** Looks for copies of the API that have been loaded since capture started. Call it when the spec files are loaded. */
export async function watchApiCopies(): Promise<void> {
  yieldToOthers(isOurs, await importedCopies());
}

/**
 * Gives each global to the provider that the innermost of these layers registered, else to ours if `wanted`.
 * The first call starts capture.
 */
export function syncGlobals(next: readonly Layer[], wanted: boolean): void {
  if (!hasStarted()) {
    layers = next.slice(0, 1);
    yieldToOthers(isOurs);
  }
  bookChanges();
  layers = next;
  registering = wanted;
  const theirs: Partial<Record<Slot, object | null>> = Object.assign({}, ...layers.map((layer) => foreign.get(layer)));
  lastSeen = {};
  for (const slot of SLOTS) {
    const provider = theirs[slot] !== undefined ? theirs[slot] : wanted && hasSlot(slot) ? ours[slot] : undefined;
    if (!theirs[slot] && occupant(slot) && !isOurs(occupant(slot))) displaced.add(slot);
    if (!provider) vacate(slot);
    else if (provider !== occupant(slot)) register(slot, provider);
    lastSeen[slot] = occupant(slot);
  }
  listenToDiagnostics(adviseOnRefusal);
}
