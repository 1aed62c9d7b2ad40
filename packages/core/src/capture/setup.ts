import type { Attributes } from '@opentelemetry/api';
import { defaultResource, type Resource, resourceFromAttributes } from '@opentelemetry/resources';
import { messageOf } from '../records/error';
import { quote } from '../records/show';
import type { Signal } from '../records/types';
import { classNameOf } from '../records/values';
import { store } from '../store/store';
import type { Flushable, SdkSetup } from './sdk-types';

const PARTS = ['views', 'logProcessors', 'spanProcessors', 'sampler', 'resource'] as const;

let setup: SdkSetup = {};

/** A new object whenever a part has changed, so that what was built on it can be kept by identity. */
export const currentSetup = (): SdkSetup => setup;

export function useSetup(next: SdkSetup): void {
  if (PARTS.some((part) => next[part] !== setup[part])) setup = next;
}

/** Returns a getter that builds its value again only after the set-up has changed. */
export function perSetup<T>(build: (setup: SdkSetup) => T): () => T {
  let built: { setup: SdkSetup; value: T } | undefined;
  return () => {
    if (built?.setup !== setup) built = { setup, value: build(setup) };
    return built.value;
  };
}

export function resourceOf({ resource }: SdkSetup): Resource {
  if (resource === undefined) return defaultResource();
  return 'getRawAttributes' in resource ? (resource as Resource) : resourceFromAttributes(resource as Attributes);
}

/** Runs a part of the user's set-up. Its error would be thrown into the service, so it fails assertions instead. */
export function guarded<T>(signal: Signal, part: object, call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    store.lose(signal, `the ${classNameOf(part)} given to configure() threw ${quote(messageOf(error))}`);
    return undefined;
  }
}

/** Nothing is buffered, and capture goes on after a shutdown, so both are done at once. */
export class Unbuffered implements Flushable {
  async forceFlush(): Promise<void> {}
  async shutdown(): Promise<void> {}
}
