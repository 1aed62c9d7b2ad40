import { metrics } from '@opentelemetry/api';
import { LoggerProvider, SimpleLogRecordProcessor } from '@opentelemetry/sdk-logs';
import { MeterProvider, PeriodicExportingMetricReader } from '@opentelemetry/sdk-metrics';
import { SimpleSpanProcessor, TracerProvider } from '@opentelemetry/sdk-trace';
import { inMemoryExporters, log, otel, span } from '@otel-expect/core';
import { expect } from 'chai';
import { refusalOf } from '../../../../test/support/errors';

describe('inMemoryExporters', () => {
  it('fill their subject alone, and outlive the shutdown', async () => {
    const global = metrics.getMeterProvider();
    const { logExporter, metricExporter, spanExporter, telemetry } = inMemoryExporters();
    const logs = new LoggerProvider({ processors: [new SimpleLogRecordProcessor({ exporter: logExporter })] });
    const spans = new TracerProvider({ spanProcessors: [new SimpleSpanProcessor({ exporter: spanExporter })] });
    const meters = new MeterProvider({ readers: [new PeriodicExportingMetricReader({ exporter: metricExporter })] });
    const counter = meters.getMeter('own').createCounter('own.calls');

    logs.getLogger('own').emit({ severityNumber: 9, body: 'hello' });
    spans.getTracer('own').startSpan('work').end();
    counter.add(1);
    expect(refusalOf(() => expect(telemetry).not.to.have.metric('own.calls'))).to.match(
      /^no metrics have been exported yet/,
    );
    await meters.forceFlush();
    counter.add(2);
    expect(telemetry).to.have.metric.counter('own.calls', 1);
    await Promise.all([logs, spans, meters].map((provider) => provider.shutdown()));

    expect(telemetry)
      .to.have.logged.exactly(log.info('hello'))
      .and.span.exactly('work')
      .and.metric.counter('own.calls', 3);
    expect(String(telemetry)).to.equal('INFO  "hello"\nspan "work"\ncounter own.calls {} value: 3');
    expect(refusalOf(() => expect(telemetry).to.have.emitted.inOrder(log.info(), span('work')))).to.match(
      /knows no order across signals/,
    );
    expect(String(otel)).to.equal('(no telemetry)');
    expect(metrics.getMeterProvider()).to.equal(global);
  });

  it('take a broken export without throwing, and refuse assertions on it', () => {
    const { logExporter, telemetry } = inMemoryExporters();
    const results = [];
    logExporter.export([{}], (result) => results.push(result));
    expect(results).to.eql([{ code: 0 }]);
    expect(refusalOf(() => expect(telemetry).not.to.have.logged())).to.match(/^an export of logs could not be read: /);
  });
});
