#!/usr/bin/env bash
# reproduce the paper's case study in build/paper; --no-misdp skips the slow part
set -euo pipefail
./dev build
exec python scripts/paper/case_study.py "$@"
