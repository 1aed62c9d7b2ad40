const { metrics } = require('@opentelemetry/api');
const { logs } = require('@opentelemetry/api-logs');

const logger = logs.getLogger('service');
const meter = metrics.getMeter('service');
const counters = Array.from({ length: 50 }, (_, index) => meter.createCounter(`work.${index}`));

/** Declares TESTS tests, each of which logs, counts, and gives `check` the id and the counter's name. */
module.exports = function declare(check) {
  for (let id = 0; id < Number(process.env.TESTS); id++) {
    it(`test ${id}`, () => {
      logger.emit({ severityNumber: 9, body: 'order placed', attributes: { id } });
      counters[id % 50].add(1, { region: 'eu' });
      return check(id, `work.${id % 50}`);
    });
  }
  after(() => {
    globalThis.gc?.();
    console.error(process.memoryUsage().heapUsed);
  });
};
