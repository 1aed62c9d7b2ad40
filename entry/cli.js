#!/usr/bin/env node
const { runCommand } = require('@otel-expect/core/internal');

runCommand(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
});
