import { types } from 'node:util';
import { isThenable } from '../../records/values';
import { store } from '../../store/store';
import { Snapshot } from '../snapshot';
import type { LiveInstrument } from './instrument';
import type { Reading } from './replay';

export type Observe = (instrument: LiveInstrument | undefined, value: unknown, attributes: unknown) => void;

/** A callback of one observable instrument, or a batch callback of several. */
export interface Callback {
  /** The service's function, by which it is removed again. */
  readonly fn: object;
  readonly instruments: ReadonlySet<LiveInstrument>;
  call(observe: Observe): unknown;
}

/** What one run of a callback gave. */
export interface Observation {
  readonly readings: Map<LiveInstrument, Reading[]>;
  thrown?: { error: unknown };
}

let callbacks: Callback[] = [];
const returnsPromise = new WeakSet<object>();
const collected = store.perTest(() => new Map<Callback, Observation>());

const isAsync = ({ fn }: Callback): boolean => types.isAsyncFunction(fn) || returnsPromise.has(fn);

function isSame(a: Callback, b: Omit<Callback, 'call'>): boolean {
  const sameSize = a.instruments.size === b.instruments.size;
  return a.fn === b.fn && sameSize && [...a.instruments].every((instrument) => b.instruments.has(instrument));
}

export function addCallback(callback: Callback): void {
  if (!callbacks.some((known) => isSame(known, callback))) callbacks.push(callback);
  store.notify();
}

export function removeCallbacks(which: (callback: Callback) => boolean): void {
  callbacks = callbacks.filter((callback) => !which(callback));
}

export function removeCallback(callback: Omit<Callback, 'call'>): void {
  removeCallbacks((known) => isSame(known, callback));
}

export const hasCallbacks = (): boolean => callbacks.length > 0;

export const callbacksOf = (instrument: LiveInstrument): Callback[] =>
  callbacks.filter(({ instruments }) => instruments.has(instrument));

/** The observation is complete once `pending`, if there is one, has resolved. It never rejects. */
function run(callback: Callback): { observation: Observation; pending?: Promise<void> } {
  const observation: Observation = { readings: new Map([...callback.instruments].map((each) => [each, []])) };
  const fail = (error: unknown): void => {
    observation.thrown = { error };
  };
  try {
    const result = callback.call((instrument, value, attributes) => {
      if (instrument)
        observation.readings.get(instrument)?.push({ value, attributes: new Snapshot().attributes(attributes) });
    });
    if (isThenable(result)) {
      returnsPromise.add(callback.fn);
      return { observation, pending: Promise.resolve(result).then(() => {}, fail) };
    }
  } catch (error) {
    fail(error);
  }
  return { observation };
}

/** Runs a synchronous callback. An async one gives what this test last collected, or nothing. */
export function observeWith(callback: Callback): Observation | undefined {
  if (isAsync(callback)) return collected().get(callback);
  const { observation, pending } = run(callback);
  return pending ? undefined : observation;
}

const knownSync = new WeakSet<object>();

/** Runs the async callbacks, and those not yet known to be synchronous, and keeps what they report. */
export function collectAsync(): Promise<unknown> | undefined {
  const results = collected();
  const waits = callbacks.flatMap((callback) => {
    if (knownSync.has(callback.fn) && !isAsync(callback)) return [];
    const { observation, pending } = run(callback);
    if (pending) return pending.then(() => results.set(callback, observation));
    knownSync.add(callback.fn);
    return [];
  });
  return waits.length > 0 ? Promise.all(waits) : undefined;
}
