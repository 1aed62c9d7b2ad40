module.exports = require('@otel-expect/vitest');
