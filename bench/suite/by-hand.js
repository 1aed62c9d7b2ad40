// What a careful team writes without this library.
const { metrics } = require('@opentelemetry/api');
const { logs } = require('@opentelemetry/api-logs');
const { InMemoryLogRecordExporter, LoggerProvider, SimpleLogRecordProcessor } = require('@opentelemetry/sdk-logs');
const sdk = require('@opentelemetry/sdk-metrics');
const { expect } = require('chai');

const logExporter = new InMemoryLogRecordExporter();
const metricExporter = new sdk.InMemoryMetricExporter(sdk.AggregationTemporality.DELTA);
const reader = new sdk.PeriodicExportingMetricReader({ exporter: metricExporter });
logs.setGlobalLoggerProvider(
  new LoggerProvider({ processors: [new SimpleLogRecordProcessor({ exporter: logExporter })] }),
);
metrics.setGlobalMeterProvider(new sdk.MeterProvider({ readers: [reader] }));

beforeEach(async () => {
  await reader.forceFlush();
  logExporter.reset();
  metricExporter.reset();
});

require('./service')(async (id, name) => {
  await reader.forceFlush();
  expect(logExporter.getFinishedLogRecords().find((log) => log.body === 'order placed' && log.attributes.id === id)).to
    .exist;
  const all = metricExporter.getMetrics().flatMap(({ scopeMetrics }) => scopeMetrics.flatMap((scope) => scope.metrics));
  const { dataPoints } = all.find(({ descriptor }) => descriptor.name === name);
  expect(dataPoints.find(({ attributes }) => attributes.region === 'eu').value).to.equal(1);
});
