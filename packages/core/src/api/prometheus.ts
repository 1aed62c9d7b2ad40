import { holdingsOf } from '../records/holdings';
import { subjectOf, type Telemetry } from '../subject/telemetry';

/**
 * Reads a scrape into a subject for the metric assertions and for lint. Text that ends with `# EOF` is read as
 * OpenMetrics, any other as the Prometheus text format. A counter's name is as its samples spell it, with `_total`.
 *
 * @throws OtelExpectError with the line, the column and the cause, if the text is malformed.
 * @example
 * expect(parsePrometheus(await response.text())).to.have.metric.counter('orders_total', { labels: ['region=eu'] });
 */
export function parsePrometheus(text: string | Uint8Array): Telemetry {
  const { readPrometheus } = require('../read/prometheus') as typeof import('../read/prometheus');
  return subjectOf(holdingsOf('a Prometheus scrape', { metrics: readPrometheus(text) }, 'prometheus'));
}
