// Only type-checked. Each line after @ts-expect-error must be rejected, and every other accepted.
import { SpanKind, SpanStatusCode } from '@opentelemetry/api';
import { expect, use } from 'chai';
import { configure, log, match, metric, otel, span, type Telemetry, testLogger } from 'otel-expect';
import otelChai from 'otel-expect/chai';

use(otelChai);

class Job {
  id = 1;
  run(): void {}
}

const { have } = expect(otel).to;

have.logged('a').and.logged(/a/).and.not.logged(log.error(TypeError));
have.logged({ level: 'WARN', attributes: { id: 7, at: match.anything(), n: (n) => n === 1 }, error: RangeError });
have.logged({ ...log.info('a'), source: (source) => source.startsWith('shop'), span: { kind: SpanKind.SERVER } });
have.logged.times(match.atLeast(1), { body: { id: 7 } }).and.logged.inOrder('a', log.info());
// @ts-expect-error
have.logged({ levle: 'info' });
// @ts-expect-error
have.logged({ level: 'warning' });
// @ts-expect-error
have.logged({ attributes: { id: undefined } });
// @ts-expect-error
have.logged('a', 'b');
// @ts-expect-error
have.logged.inOrdr('a');
// @ts-expect-error
have.logged(metric.counter('a'));

have.metric('a').and.metric('a', 1).and.metric(/a/, { count: 1 });
have.metric.counter('a', (value) => value > 1).and.metric.upDownCounter('a', { total: 1n, series: [{ value: 1 }] });
have.metric.histogram('a', { sum: match.below(2), buckets: 'filled', labels: ['a=1', ['b', 2]] });
have.metric.summary('a', { quantiles: { 0.5: 1 } }).and.metrics(metric.gauge('a', 1), metric('b'));
// @ts-expect-error
have.metric.counter('a', { count: 1 });
// @ts-expect-error
have.metric.gauge('a', { total: 1 });
// @ts-expect-error
have.metric.histogram('a', 1);
// @ts-expect-error
have.metric.histogram('a', { series: [{ value: 1 }] });
// @ts-expect-error
have.metric.histogram('a', { buckets: 'full' });
// @ts-expect-error
have.metric('a', { vaule: 1 });
// @ts-expect-error
metric.counter('a', { sum: 1 });
// @ts-expect-error
have.metrics('a');

have.span({ status: SpanStatusCode.ERROR, parent: null, children: match.exactly(['a']), events: ['a'] });
have.emitted.inOrder(log.info('a'), metric.counter('b'), span('c'));
// @ts-expect-error
have.span({ children: [{ nmae: 'a' }] });
// @ts-expect-error
have.span({ kind: 'sever' });
// @ts-expect-error
have.emitted.inOrder('a');

await expect(async () => {}).to.invoke(Job, 'run', { on: { id: 1 }, with: [], times: 1 });
// @ts-expect-error
have.invoke(Job, 'id');
have.matchGolden(new URL('file:///a.golden'));
// @ts-expect-error
have.matchGolden('a', { ignored: ['a'] });
// @ts-expect-error
configure({ failon: 'error' });
// @ts-expect-error
otel.logs()[0].body = 'changed';

export const results: [Telemetry, Promise<Telemetry>, Promise<number>, number, Telemetry] = [
  otel.during(() => {}),
  otel.during(async () => {}),
  otel.waitFor(async () => 1),
  otel.expectErrors(() => 1, 'a'),
  testLogger().child({}),
];
