import type { Attributes } from '../records/types';
import { isMetric, type Material, type Owner, type Problem, type Rule, say } from './rule';

/** One set of attributes, and where it stands. */
export interface AttributeSet {
  readonly owner: Owner;
  readonly place: 'metric' | 'log' | 'span' | 'span event' | 'span link' | 'resource';
  readonly attributes: Attributes;
}

export function* attributeSets({ metrics, logs, spans }: Material): Generator<AttributeSet> {
  for (const owner of metrics) for (const { attributes } of owner.series) yield { owner, place: 'metric', attributes };
  for (const owner of logs) yield { owner, place: 'log', attributes: owner.attributes };
  for (const owner of spans) {
    yield { owner, place: 'span', attributes: owner.attributes };
    for (const { attributes } of owner.events) yield { owner, place: 'span event', attributes };
    for (const { attributes } of owner.links) yield { owner, place: 'span link', attributes };
  }
  const resources = new Set<Attributes>();
  for (const owner of [...metrics, ...logs, ...spans]) {
    if (!resources.has(owner.resource)) yield { owner, place: 'resource', attributes: owner.resource };
    resources.add(owner.resource);
  }
}

export const sayKey = (place: AttributeSet['place'], key: string): string => `the ${place} attribute ${say(key)}`;

/** For a rule about attribute keys. A key is judged once for each metric, and once for all logs or all spans. */
export function eachKey(inspect: (key: string, set: AttributeSet) => string | false | undefined): Rule['inspect'] {
  return function* (material) {
    const seen = new Map<Owner | string, Set<string>>();
    for (const set of attributeSets(material)) {
      const { owner, place } = set;
      const scope = isMetric(owner) && place === 'metric' ? owner : place;
      const keys = seen.get(scope) ?? new Set();
      seen.set(scope, keys);
      for (const key of Object.keys(set.attributes)) {
        if (keys.has(key)) continue;
        keys.add(key);
        const message = inspect(key, set);
        if (message) yield [owner, `${sayKey(place, key)} ${message}`] satisfies Problem;
      }
    }
  };
}
