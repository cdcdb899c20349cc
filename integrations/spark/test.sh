#!/usr/bin/env bash
# Installs the Spark module with all that it needs under target/, and runs its tests.
set -euo pipefail
cd "$(dirname "$0")/../.."

command -v java >/dev/null || { apt-get update && apt-get install -y default-jre-headless; }
cargo build --locked
source scripts/python-env.sh

# Installing from a copy keeps the build's files out of the checkout.
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp -r integrations/spark/. "$copy"
pip install --quiet "$copy"

TREESIFT_BINARY=${TREESIFT_BINARY:-$PWD/target/debug/treesift} pytest -p no:cacheprovider integrations/spark/tests "$@"
