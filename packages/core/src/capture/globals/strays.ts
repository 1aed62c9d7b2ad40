// A logger, tracer or meter that the service took while a suite's own provider was global stays with that provider.
// What it emits in a later test never reaches us, and an assertion that nothing was emitted would pass.
import type { Signal } from '../../records/types';
import { classNameOf, type Fields, isObject } from '../../records/values';
import { store } from '../../store/store';
import { FACTORIES } from '../metrics/instrument';
import { feedOf } from '../own-sdk';
import { afterEachCall } from './patch';
import { occupant, type Slot } from './registry';

const LOGGERS = { signal: 'logs', getter: 'getLogger', noun: 'a logger' } as const;

const SOURCES: Partial<Record<Slot, { signal: Signal; getter: string; noun: string }>> = {
  logs: LOGGERS,
  oldLogs: LOGGERS,
  metrics: { signal: 'metrics', getter: 'getMeter', noun: 'an instrument' },
  trace: { signal: 'spans', getter: 'getTracer', noun: 'a tracer' },
};

function onUse(source: unknown, used: () => void): void {
  if (!isObject(source)) return;
  for (const method of ['emit', 'startSpan', 'add', 'record']) afterEachCall(source, method, used);
  for (const factory of Object.keys(FACTORIES)) afterEachCall(source, factory, (made) => onUse(made, used));
}

/** Watches what one API object, such as `metrics`, hands out from a provider that is not ours. */
export function watchStrays(
  api: Fields | undefined,
  slot: Slot,
  isOurs: (provider: object | undefined) => boolean,
): void {
  const source = SOURCES[slot];
  if (api === undefined || source === undefined) return;
  afterEachCall(api, source.getter, (taken) => {
    const provider = occupant(slot);
    if (provider === undefined || isOurs(provider)) return;
    onUse(taken, () => {
      const feed = feedOf(provider);
      if (!isOurs(occupant(slot)) || (feed && !feed.trouble)) return;
      store.lose(
        source.signal,
        `some ${source.signal} went to a ${classNameOf(provider)} that an earlier test or suite registered: ` +
          `${source.noun} that was taken then stays with it. Load the service before that provider is registered`,
      );
    });
  });
}
