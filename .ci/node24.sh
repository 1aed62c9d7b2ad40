#!/usr/bin/env bash
# Prints the path of a Node 24, for the install check. It comes from conda-forge, and is put below .cache/ on first use.
set -euo pipefail

prefix="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)/.cache/node24"
node="$prefix/bin/node"

if ! "$node" --version >/dev/null 2>&1; then
  command -v micromamba >/dev/null || { echo "$0 needs micromamba; or set NODE24 to the path of a Node 24" >&2; exit 1; }
  rm -rf "$prefix"
  micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge nodejs=24 >&2
fi

echo "$node"
