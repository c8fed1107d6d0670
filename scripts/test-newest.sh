#!/usr/bin/env bash
# Runs npm test on the newest Node, and then the tests of the law kit with the newest fast-check, which needs that Node.
set -euo pipefail
cd "$(dirname "$0")/.."

tools=$PWD/.cache/newest
binary=node-$(node -p 'process.platform + "-" + process.arch')
npm install --prefix "$tools" --no-save --no-audit --no-fund --loglevel=error "$binary@26" fast-check@5
export PATH=$tools/node_modules/$binary/bin:$PATH

node --version
npm test
FAST_CHECK=$tools/node_modules/fast-check npx vitest run --project unit laws/kit
