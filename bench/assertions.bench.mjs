import assert from 'node:assert/strict';
import { logs } from '@opentelemetry/api-logs';
import { InMemoryLogRecordExporter, LoggerProvider, SimpleLogRecordProcessor } from '@opentelemetry/sdk-logs';
import { expect, use } from 'chai';
import { log, otel } from 'otel-expect';
import { otelChai } from 'otel-expect/chai';
import { compare, time } from './measure.mjs';

use(otelChai);
otel.start();

const COUNT = 100_000;
const BODIES = ['cart loaded', 'card charged', 'order placed', 'shipped'];

function fill(logger, count) {
  for (let id = 0; id < count; id++)
    logger.emit({ severityNumber: 9, body: BODIES[id % 4], attributes: { id, region: 'eu' } });
}

const exporter = new InMemoryLogRecordExporter();
fill(new LoggerProvider({ processors: [new SimpleLogRecordProcessor({ exporter })] }).getLogger('bench'), COUNT);
const stock = exporter.getFinishedLogRecords();

function subjectOf(count) {
  otel.reset();
  return otel.during(() => fill(logs.getLogger('bench'), count));
}

const [small, large] = [subjectOf(COUNT), subjectOf(COUNT * 10)];
const fails = (act) => assert.throws(act, { name: 'AssertionError' });

// Each pattern matches the last record, or only just fails, so that every record is looked at.
const WORK = {
  'Passing `logged`': (subject, count) =>
    expect(subject).to.have.logged({ level: 'info', body: 'shipped', attributes: { id: count - 1 } }),
  'Failing `logged`': (subject) =>
    fails(() => expect(subject).to.have.logged({ level: 'info', body: 'shipped', attributes: { id: -1 } })),
  'Failing ten-step `inOrder`': (subject, count) => {
    const steps = Array.from({ length: 10 }, (_, step) =>
      log.info('shipped', { id: step < 9 ? (step * count) / 10 + 3 : -1 }),
    );
    fails(() => expect(subject).to.have.logged.inOrder(...steps));
  },
};

const bySome = () =>
  expect(
    stock.some((each) => each.severityNumber === 9 && each.body === 'shipped' && each.attributes.id === COUNT - 1),
  ).to.equal(true);
const bySubset = () =>
  fails(() => expect(stock).to.containSubset([{ severityNumber: 9, body: 'shipped', attributes: { id: -1 } }]));

for (const [name, work] of Object.entries(WORK)) {
  const [against, baseline, target] = name.startsWith('Passing')
    ? ['`Array.some`', bySome, 2]
    : ["Chai's `containSubset`", bySubset, 1];
  const ours = () => time(() => work(small, COUNT));
  await compare(`${name} over 100,000 logs, against ${against}`, {
    ours,
    baseline: () => time(baseline),
    target,
    rounds: 11,
  });
  await compare(`${name} over 1,000,000 logs, against 100,000`, {
    ours: () => time(() => work(large, COUNT * 10)),
    baseline: ours,
    target: 13,
    rounds: 5,
  });
}
