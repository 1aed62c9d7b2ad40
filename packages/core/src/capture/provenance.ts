import type { HrTime } from '@opentelemetry/api';
import type { Resource } from '@opentelemetry/resources';
import { type Attributes, NO_ATTRIBUTES } from '../records/types';
import { isThenable } from '../records/values';
import { Snapshot } from './snapshot';

const settled = new WeakMap<Resource, Attributes>();

/** One shared copy for each resource. */
export function resourceAttributes(resource: Resource | undefined): Attributes {
  if (resource === undefined) return NO_ATTRIBUTES;
  if (resource.asyncAttributesPending) {
    // Reading `attributes` now would make the SDK log an error. Its first entry for a key wins.
    const known = resource.getRawAttributes().filter(([, value]) => value != null && !isThenable(value));
    return Object.fromEntries(known.reverse());
  }
  let attributes = settled.get(resource);
  if (attributes === undefined) {
    attributes = new Snapshot().attributes(resource.attributes);
    settled.set(resource, attributes);
  }
  return attributes;
}

export const milliseconds = (time: HrTime | undefined): number | undefined => time && time[0] * 1e3 + time[1] / 1e6;
