module.exports = require('@otel-expect/mocha-root-hooks');
