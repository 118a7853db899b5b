#!/usr/bin/env bash
# Installs the benchmark's peer, builds the benchmark and runs it. Arguments go to mote_bench.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages libopenscenegraph-dev
configure build
build build mote_bench
exec "$root/build/bin/mote_bench" "$@"
