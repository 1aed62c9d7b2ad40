const { expect } = require('chai');
const { otel } = require('otel-expect');

require('./service')((id, name) => {
  expect(otel).to.have.logged({ body: 'order placed', attributes: { id } });
  expect(otel).to.have.metric.counter(name, { value: 1, attributes: { region: 'eu' } });
});
