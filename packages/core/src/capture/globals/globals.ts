import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { CompositePropagator, W3CBaggagePropagator, W3CTraceContextPropagator } from '@opentelemetry/core';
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

const ours: Required<Occupants> = {
  logs: new FacadeLoggerProvider('logs'),
  oldLogs: new FacadeLoggerProvider('oldLogs'),
  metrics: new FacadeMeterProvider(),
  trace: new FacadeTracerProvider(),
  context: new AsyncLocalStorageContextManager(),
  propagation: new CompositePropagator({
    propagators: [new W3CTraceContextPropagator(), new W3CBaggagePropagator(), scopePropagator],
  }),
};

export const isOurs = (provider: object | undefined): boolean => Object.values(ours).includes(provider as object);

const foreign = new WeakMap<Layer, Occupants>();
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
    if (now !== undefined && now !== ours[slot]) foreign.set(innermost, { ...foreign.get(innermost), [slot]: now });
    else for (const layer of layers) delete foreign.get(layer)?.[slot];
  }
}

const advised = new Set<string>();

function adviseOnRefusal(diagnostic: string): void {
  const slot = /duplicate registration of API: (\w+)/.exec(diagnostic)?.[1] as Slot | undefined;
  if (slot === undefined || !isOurs(occupant(slot)) || advised.has(slot)) return;
  advised.add(slot);
  process.stderr.write(
    `otel-expect: a global "${slot}" registration was refused, because the capture holds that place. ` +
      "Call configure({ register: false }) in the suite's before hook to leave the globals to it.\n",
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
  const theirs: Occupants = Object.assign({}, ...layers.map((layer) => foreign.get(layer)));
  lastSeen = {};
  for (const slot of SLOTS) {
    const provider = theirs[slot] ?? (wanted && hasSlot(slot) ? ours[slot] : undefined);
    if (provider === undefined) vacate(slot);
    else if (provider !== occupant(slot)) register(slot, provider);
    lastSeen[slot] = occupant(slot);
  }
  listenToDiagnostics(adviseOnRefusal);
}
