const { expect } = require('chai');
const { log, otel } = require('otel-expect');
const { Worker } = require('../src/worker');

class PoisonError extends Error {}

describe('the worker', () => {
  let worker;

  beforeEach(() => {
    const tried = new Set();
    worker = new Worker(async (id) => {
      if (id === 'poison') throw new PoisonError('cannot be parsed');
      if (id === 'flaky' && !tried.has(id) && tried.add(id)) throw new Error('timed out');
    });
  });
  afterEach(() => worker.close());

  it('reports the depth of its queue', async () => {
    worker.enqueue('a');
    worker.enqueue('b');
    expect(otel).to.have.metric.gauge('queue.depth', 2);

    await worker.drain();

    expect(otel).to.have.metric.gauge('queue.depth', 0);
    expect(otel).to.have.metric.upDownCounter('jobs.active', { value: 0, values: [1, -1, 1, -1] });
  });

  it('drops a job after three attempts', async () => {
    worker.enqueue('poison');

    await expect(() => worker.drain())
      .to.invoke(Worker, 'run', { with: [{ id: 'poison' }], times: 3 })
      .and.have.logged.exactly(log.warn('retried'), log.warn('retried'), log.error(PoisonError));

    expect(otel).to.have.metric.counter('jobs.finished', {
      series: [{ attributes: { outcome: 'dropped' }, value: 1 }],
    });
  });

  it('logs a retry as the golden file has it', async () => {
    worker.enqueue('flaky');
    worker.enqueue('a');

    await worker.drain();

    expect(otel).to.matchGolden('test/golden/retry.log', { ignore: ['elapsed'] });
    expect(otel).to.passLint();
  });
});
