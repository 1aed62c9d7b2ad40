const { once } = require('node:events');
const { setTimeout: sleep } = require('node:timers/promises');
const { expect } = require('chai');
const { log, match, metric, otel, span } = require('otel-expect');
const { createApp } = require('../src/app');

describe('the shop', () => {
  const payments = {};
  const mailer = { send: () => sleep(5) };
  let server;

  before(async () => {
    server = createApp({ payments, mailer, destination: { write() {} } }).listen(0, '127.0.0.1');
    await once(server, 'listening');
  });
  after(() => server.close().closeAllConnections());
  beforeEach(() => {
    payments.charge = () => sleep(1);
  });

  async function order(fields, headers) {
    const response = await fetch(`http://127.0.0.1:${server.address().port}/orders`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify({ id: 7, item: 'pot', region: 'eu', ...fields }),
    });
    await response.text();
    return response.status;
  }

  /** Places an order and waits for the last thing that it causes. */
  async function complete(fields, subject = otel) {
    expect(await order(fields, subject.headers)).to.equal(201);
    await otel.waitFor(() => expect(subject).to.have.logged('confirmation sent'), { timeout: 15_000 });
  }

  it('charges the card, then places the order', async () => {
    await complete();

    expect(otel).to.have.logged({ level: 'info', body: 'order placed', attributes: { 'order.id': 7 } });
    expect(otel).to.have.logged.inOrder('card charged', log.info(/placed/), 'confirmation sent');
    expect(otel).not.to.have.logged({ minLevel: 'warn' });
  });

  it('counts and times orders, from zero in each test', async () => {
    await complete();

    expect(otel).to.have.metrics(
      metric.counter('orders.placed', { value: 1, attributes: { region: 'eu' } }),
      metric.histogram('checkout.duration', { unit: 's', count: 1, sum: match.atMost(10) }),
      metric.histogram('http.server.request.duration', { count: 1, attributes: { 'http.route': '/orders' } }),
    );
  });

  it('traces the charge inside the request', async () => {
    await complete();

    expect(otel).to.have.span({
      name: 'POST /orders',
      kind: 'server',
      parent: null,
      attributes: { 'http.response.status_code': 201 },
      descendants: [{ source: /instrumentation-express/, children: ['charge card'] }],
    });
    expect(otel).to.have.emitted.inOrder(
      span('charge card'),
      log.info('order placed'),
      metric.counter('orders.placed'),
    );
  });

  it('warns about an unknown item, and counts no order', async () => {
    expect(await order({ item: 'yacht' })).to.equal(400);

    expect(otel).to.have.logged.exactly({ level: 'warn', error: { type: 'UnknownItemError', message: /yacht/ } });
    expect(otel).to.have.metric.counter('orders.placed', 0);
  });

  it('reports a payment that fails', async () => {
    payments.charge = () => Promise.reject(new RangeError('gateway is down'));

    // The preset fails a test on any error log that it does not expect.
    const status = await otel.expectErrors(() => order(), 'status=502');

    expect(status).to.equal(502);
    expect(otel).to.have.span({ name: 'charge card', status: 'error', error: RangeError });
  });

  it('keeps 200 concurrent orders apart', async function () {
    this.timeout(30_000);
    const ids = Array.from({ length: 200 }, (_, id) => id);

    const scopes = await Promise.all(ids.map((id) => otel.isolate((scope) => complete({ id }, scope))));

    for (const [id, scope] of scopes.entries()) {
      const own = { 'order.id': id };
      expect(scope).to.have.logged.exactly(
        'card charged',
        log.info('order placed', own),
        log.info('confirmation', own),
      );
      expect(scope).to.have.span.once({ kind: 'server' }).and.span.once('charge card');
      expect(scope).to.have.span.times(otel.spans().length / ids.length, { traceId: scope.logs()[0].traceId });
      expect(scope).to.have.metric.counter('orders.placed', 1);
      expect(scope).to.have.metric.histogram('http.server.request.duration', { count: 1 });
    }
    expect(otel).to.have.metric.counter('orders.placed', 200);
  });

  it('is well instrumented', async () => {
    await complete();

    expect(otel).to.passLint({ only: ['orders.placed', 'checkout.duration'] });
  });
});
