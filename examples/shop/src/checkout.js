const { metrics, SpanStatusCode, trace } = require('@opentelemetry/api');

const tracer = trace.getTracer('shop');
const meter = metrics.getMeter('shop');
const placed = meter.createCounter('orders.placed', { unit: '{order}', description: 'Orders that were paid for' });
const duration = meter.createHistogram('checkout.duration', {
  unit: 's',
  description: 'Time from request to shipment',
  advice: { explicitBucketBoundaries: [0.01, 0.1, 1, 10] },
});

const PRICES = new Map([
  ['tea', 4.5],
  ['pot', 19.9],
]);

class UnknownItemError extends Error {}

function charge(payments, amount) {
  return tracer.startActiveSpan('charge card', { attributes: { 'payment.amount': amount } }, async (span) => {
    try {
      await payments.charge(amount);
    } catch (error) {
      span.recordException(error);
      span.setStatus({ code: SpanStatusCode.ERROR });
      throw error;
    } finally {
      span.end();
    }
  });
}

async function checkout({ id, item, region }, { payments, logger }) {
  const start = performance.now();
  const amount = PRICES.get(item);
  if (amount === undefined) throw new UnknownItemError(`no such item: ${item}`);

  await charge(payments, amount);
  logger.info({ amount }, 'card charged');
  logger.info({ 'order.id': id }, 'order placed');
  placed.add(1, { region });
  duration.record((performance.now() - start) / 1000);
}

module.exports = { checkout, UnknownItemError };
