#!/usr/bin/env bash
# Prints the path of promtool, from Debian's prometheus package. The package is unpacked below .cache/ and not
# installed, because installing it starts a server.
set -euo pipefail

cache="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)/.cache"
promtool="$cache/promtool"

if [[ ! -x $promtool ]]; then
  mkdir -p "$cache"
  work="$(mktemp -d "$cache/prometheus.XXXXXX")"
  trap 'rm -rf "$work"' EXIT
  cd "$work"
  # A new machine has no package lists, or stale ones.
  { apt-get download prometheus || { apt-get update && apt-get download prometheus; }; } >&2
  dpkg -x prometheus_*.deb .
  mv usr/bin/promtool "$promtool"
fi

echo "$promtool"
