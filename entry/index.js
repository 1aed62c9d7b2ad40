module.exports = require('@otel-expect/core');
