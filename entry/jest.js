module.exports = require('@otel-expect/jest');
