import { types } from 'node:util';
import { isNumeric, isObject, keptToJson } from '../records/values';
import { attributeSets, sayKey } from './attributes';
import { type Material, type Owner, type Problem, say } from './rule';
import { findSecrets } from './secrets';

/** Sixteen random hexadecimal digits are now and then a valid card number. */
const SPAN_ID_KEY = /(?:span|parent)[._-]?id$/i;

function* textsIn(value: unknown): Generator<string> {
  if (typeof value === 'string') yield value;
  else if (isNumeric(value)) yield String(value);
  else if (Array.isArray(value) || types.isSet(value) || types.isMap(value) || value instanceof URLSearchParams) {
    for (const item of value) yield* textsIn(item);
  } else if (value instanceof URL) yield value.href;
  else if (isObject(value) && !ArrayBuffer.isView(value)) {
    if (types.isNativeError(value)) yield* textsIn([value.message, value.stack]);
    yield* textsIn(keptToJson(value)?.());
    for (const [key, field] of Object.entries(value)) yield* textsInField(key, field);
  }
}

function* textsInField(key: string, value: unknown): Generator<string> {
  yield key;
  if (!(SPAN_ID_KEY.test(key) && /^\d{16}$/.test(typeof value === 'string' ? value : ''))) yield* textsIn(value);
}

/** Every place in a record that holds text, each with a function that names the place. */
function* places(material: Material): Generator<readonly [Owner, Iterable<string>, () => string]> {
  for (const metric of material.metrics) {
    yield [metric, [metric.name], () => "the metric's name"];
    yield [metric, [metric.description, metric.unit], () => "the metric's description or unit"];
  }
  for (const log of material.logs) yield [log, textsIn([log.body, log.eventName]), () => "the log's body"];
  for (const span of material.spans) {
    yield [span, [span.name], () => "the span's name"];
    yield [span, textsIn(span.statusMessage), () => "the span's status message"];
    yield [span, span.events.map(({ name }) => name), () => "a span event's name"];
  }
  for (const { owner, place, attributes } of attributeSets(material)) {
    for (const [key, value] of Object.entries(attributes)) {
      yield [owner, textsInField(key, value), () => sayKey(place, key)];
    }
  }
}

export function* leaks(material: Material): Generator<Problem> {
  for (const [owner, texts, where] of places(material)) {
    for (const text of texts) {
      const { kinds, masked } = findSecrets(text);
      if (kinds.length === 0) continue;
      yield [owner, `${where()} holds ${kinds.join(' and ')}: ${say(masked)}; leave it out, or redact it`];
    }
  }
}
