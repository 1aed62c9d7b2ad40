module.exports = require('@otel-expect/chai');
