#!/usr/bin/env bash
# [PORT] start a Dask scheduler and two workers on loopback, until Ctrl-C
set -euo pipefail
./dev build feedermarket_python
port=${1:-8786}
export PYTHONPATH=$PWD/build/python DASK_LOGGING__DISTRIBUTED=warning
pids=()
trap 'kill "${pids[@]}" 2>/dev/null; wait' EXIT

dask scheduler --host 127.0.0.1 --port "$port" --no-dashboard --dashboard-address 127.0.0.1:0 &
pids+=($!)
dask worker "tcp://127.0.0.1:$port" --host 127.0.0.1 --nworkers 2 --nthreads 1 --no-dashboard \
  --dashboard-address 127.0.0.1:0 &
pids+=($!)
echo "In ./dev python: client = distributed.Client(\"tcp://127.0.0.1:$port\")"
wait -n
