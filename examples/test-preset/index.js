const { mochaHooks } = require('otel-expect/mocha');
const { configure } = require('otel-expect');

configure({ failOn: 'error' });

// Mocha takes root hooks from the exports of what it requires, so a service lists this package alone.
exports.mochaHooks = mochaHooks;
