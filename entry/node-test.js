module.exports = require('@otel-expect/node-test');
