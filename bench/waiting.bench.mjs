import { setTimeout as sleep } from 'node:timers/promises';
import { logs } from '@opentelemetry/api-logs';
import { expect, use } from 'chai';
import { otel } from 'otel-expect';
import { otelChai } from 'otel-expect/chai';
import { compare, time } from './measure.mjs';

use(otelChai);
otel.start();

const logger = logs.getLogger('bench');
const waitForDone = () => otel.waitFor(() => expect(otel).to.have.logged('done'), { timeout: 60_000 });

async function pollForDone() {
  while (otel.logs('done').length === 0) await sleep(50);
}

/** From the emit to the end of the wait. The delays spread the emit evenly over the polling interval. */
function latency(wait) {
  let round = 0;
  return async () => {
    otel.reset();
    const emitted = sleep(5 + ((round++ * 17) % 50)).then(() => {
      logger.emit({ body: 'done' });
      return performance.now();
    });
    await wait();
    return performance.now() - (await emitted);
  };
}

await compare('`waitFor` after the emit, against polling every 50 ms', {
  ours: latency(waitForDone),
  baseline: latency(pollForDone),
  target: 0.1,
  rounds: 25,
});

/** Ten records on each turn of the event loop, each turn waking the wait. */
const waitThrough = (count) => () => {
  otel.reset();
  return time(async () => {
    const waiting = waitForDone();
    for (let id = 0; id < count; id++) {
      logger.emit({ body: 'working', attributes: { id } });
      if (id % 10 === 0) await new Promise(setImmediate);
    }
    logger.emit({ body: 'done' });
    await waiting;
  });
};

await compare('Wait through 100,000 arriving logs, against 10,000', {
  ours: waitThrough(100_000),
  baseline: waitThrough(10_000),
  target: 13,
});
