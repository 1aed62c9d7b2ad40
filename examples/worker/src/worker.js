const { metrics } = require('@opentelemetry/api');
const winston = require('winston');

const logger = winston.createLogger({ level: 'debug' });
const meter = metrics.getMeter('worker');
const finished = meter.createCounter('jobs.finished', { unit: '{job}', description: 'Jobs by their outcome' });
const active = meter.createUpDownCounter('jobs.active', { unit: '{job}', description: 'Jobs being handled' });
const depth = meter.createObservableGauge('queue.depth', { unit: '{job}', description: 'Jobs that are waiting' });

const ATTEMPTS = 3;

/** Handles jobs one at a time, and tries each up to three times. */
class Worker {
  #queue = [];
  #handle;
  #observe = (result) => result.observe(this.#queue.length);

  constructor(handle) {
    this.#handle = handle;
    depth.addCallback(this.#observe);
  }

  enqueue(id) {
    this.#queue.push({ id, attempt: 1 });
    logger.debug('job queued', { 'job.id': id });
  }

  async drain() {
    while (this.#queue.length > 0) await this.run(this.#queue.shift());
  }

  async run({ id, attempt }) {
    const start = performance.now();
    active.add(1);
    try {
      await this.#handle(id);
      logger.info('job done', { 'job.id': id, attempt, elapsed: performance.now() - start });
      finished.add(1, { outcome: 'done' });
    } catch (error) {
      this.#retryOrDrop(id, attempt, error);
    } finally {
      active.add(-1);
    }
  }

  close() {
    depth.removeCallback(this.#observe);
  }

  #retryOrDrop(id, attempt, error) {
    if (attempt < ATTEMPTS) {
      logger.warn('job will be retried', { 'job.id': id, attempt });
      this.#queue.push({ id, attempt: attempt + 1 });
      return;
    }
    logger.error('job dropped', { 'job.id': id, error });
    finished.add(1, { outcome: 'dropped' });
  }
}

module.exports = { Worker };
