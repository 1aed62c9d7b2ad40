#!/usr/bin/env bash
# Prints the path of a Python that has the OpenTelemetry SDK, for examples/python-service. The environment comes from
# conda-forge, and is made below .cache/ on first use.
set -euo pipefail

root="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
prefix="$root/.cache/python"
python="$prefix/bin/python"

if ! "$python" -c 'import opentelemetry.sdk.trace, opentelemetry.exporter.otlp.proto.http.trace_exporter' 2>/dev/null; then
  command -v micromamba >/dev/null || { echo "$0 needs micromamba" >&2; exit 1; }
  rm -rf "$prefix"
  micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge \
    python=3.12 --file "$root/examples/python-service/requirements.txt" >&2
fi

echo "$python"
