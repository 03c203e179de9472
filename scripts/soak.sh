#!/usr/bin/env bash
# markets|bounds COUNT: clear seeded random markets, and check results, refusals or bounds
set -euo pipefail
./dev build soak
exec build/bin/soak "$@"
