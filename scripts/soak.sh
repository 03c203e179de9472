#!/usr/bin/env bash
# markets|bounds|proofs COUNT: clear seeded random markets, and check results, bounds or each proof
set -euo pipefail
./dev build soak
exec build/bin/soak "$@"
