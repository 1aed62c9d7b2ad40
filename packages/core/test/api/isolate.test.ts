import { once } from 'node:events';
import { Agent, createServer, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { log, otel } from '@otel-expect/core';
import { expect } from 'chai';
import { emit, inSpan, meter, observe, removeCallbacks } from '../../../../test/support/emit';
import { refusalOf } from '../../../../test/support/errors';

const handled = meter.createCounter('isolate.handled');

function work(id) {
  inSpan(`span ${id}`, {}, () => emit('info', id));
  handled.add(1);
}

function expectOnly(scope, id) {
  expect(scope).to.have.logged.exactly(log.info(id)).and.span.exactly(`span ${id}`).and.metric('isolate.handled', 1);
}

describe('otel.isolate', () => {
  afterEach(removeCallbacks);

  it('keeps concurrent work apart, while otel and an outer scope see it all', async () => {
    const outer = await otel.isolate(async () => {
      const scopes = await Promise.all([3, 1, 2].map((id) => otel.isolate(async () => work(await sleep(id, id)))));
      for (const [index, id] of [3, 1, 2].entries()) expectOnly(scopes[index], id);
    });
    work(4);
    expect(outer).to.have.logged.times(3);
    expect(otel).to.have.metric('isolate.handled', 4);
  });

  it('keeps taking what its descendants emit after it has returned', async () => {
    const scope = await otel.isolate(() => void setTimeout(work, 5, 1));
    await otel.waitFor(() => expectOnly(scope, 1), { timeout: 20_000 });
  });

  it("passes on the function's error, and refuses an observable instrument", async () => {
    observe(meter.createObservableGauge('isolate.load'), (result) => result.observe(1));
    expect(await otel.isolate(() => JSON.parse('')).catch((error) => error)).to.be.instanceOf(SyntaxError);
    const scope = await otel.isolate(() => {});
    expect(refusalOf(() => expect(scope).to.have.metric('isolate.load'))).to.match(/^"isolate.load" is observable/);
  });

  describe('across HTTP, to a plain server', () => {
    // One socket, so that every request reuses the connection of the one before.
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    const server = createServer((incoming, response) => {
      let body = '';
      incoming.on('data', (chunk) => {
        body += chunk;
      });
      incoming.on('end', () => setImmediate(() => response.end(work(Number(body)))));
    });
    before(() => once(server.listen(0, '127.0.0.1'), 'listening'));
    after(() => server.close().closeAllConnections());

    async function post(id, headers?) {
      const { port } = server.address() as { port: number };
      const outgoing = request({ host: '127.0.0.1', port, method: 'POST', agent, headers });
      outgoing.flushHeaders();
      await sleep(2);
      const [response] = await once(outgoing.end(String(id)), 'response');
      await once(response.resume(), 'end');
    }

    it('follows the header into body events, and not into the next request', async () => {
      const scopes = await Promise.all([0, 1, 2, 3].map((id) => otel.isolate(({ headers }) => post(id, headers))));
      await post(9);
      for (const [id, scope] of scopes.entries()) expectOnly(scope, id);
      expect(otel).to.have.logged.times(5);
    });
  });
});
