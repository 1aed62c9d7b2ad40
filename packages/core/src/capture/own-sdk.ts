import { isObject } from '../records/values';
import { CaptureLogProcessor } from './logs/provider';
import { createMeter, forgetHost, meterCache } from './metrics/meter';
import { type Host, hostOf, wrapMeters } from './metrics/sdk-internals';
import type { Flushable, MetricReader, SdkOptions } from './sdk-types';
import { Unbuffered } from './setup';
import { CaptureSpanProcessor } from './spans/processor';

/** One of our processors or readers in the service's own SDK. */
export interface Feed {
  /** Why it no longer delivers. */
  trouble?: string;
}

const SHUT_DOWN =
  "the service's SDK was shut down, and is silent from then on. Shut it down in an `after` hook, or start a new one";
const SEARCH_DEPTH = 6;

const feeds = new WeakMap<object, Feed>();
const retired: Host[] = [];
let given = false;

export const hasSdkOptions = (): boolean => given;

function feeding<Part extends Flushable>(part: Part, onShutdown?: () => void): Part {
  const feed: Feed = {};
  feeds.set(part, feed);
  part.shutdown = async () => {
    feed.trouble = SHUT_DOWN;
    onShutdown?.();
  };
  return part;
}

/** Never collects. It learns which provider it belongs to, and has that provider's meters write to the journal too. */
class JournalReader extends Unbuffered implements MetricReader {
  host: Host | undefined;

  setMetricProducer(producer: object): void {
    const host = hostOf(producer);
    this.host = host;
    if (host === undefined) {
      feeds.set(this, { trouble: 'this version of the metrics SDK cannot be read; use inMemoryExporters() with it' });
      return;
    }
    retired.splice(0).forEach(forgetHost);
    const cached = meterCache();
    wrapMeters(host, (scope, meter) => cached(scope, () => createMeter(scope, host, meter)));
  }

  selectAggregation = () => ({ type: 0 as const });
  selectAggregationTemporality = () => 1 as const;
  selectCardinalityLimit = () => 2000;
  collect = () => Promise.reject(new Error('read these metrics with otel.metrics()'));
}

export function sdkOptions(): SdkOptions {
  given = true;
  const reader = new JournalReader();
  return {
    logRecordProcessors: [feeding(new CaptureLogProcessor())],
    spanProcessors: [feeding(new CaptureSpanProcessor())],
    metricReaders: [feeding(reader, () => reader.host && retired.push(reader.host))],
  };
}

function search(provider: object): Feed | undefined {
  const seen = new Set<object>([provider]);
  let level = [provider];
  for (let depth = 0; depth < SEARCH_DEPTH; depth++) {
    const values = level.flatMap((object) => Object.values(Object.getOwnPropertyDescriptors(object)));
    level = values.map(({ value }) => value).filter((value) => isObject(value) && !seen.has(value) && seen.add(value));
    const part = level.find((object) => feeds.has(object));
    if (part) return feeds.get(part);
  }
  return undefined;
}

const found = new WeakMap<object, Feed | undefined>();

/**
 * Our part in this provider. No SDK lists its processors, so we look through its fields. Having handed out the options
 * is no proof: `{ ...otel.sdkOptions(), spanProcessors }` leaves ours out.
 */
export function feedOf(provider: object): Feed | undefined {
  if (given && !found.has(provider)) found.set(provider, search(provider));
  return found.get(provider);
}
