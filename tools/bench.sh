#!/usr/bin/env bash
# Installs osgParticle for comparison, then builds and runs mote_bench with the given arguments.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages libopenscenegraph-dev
configure build
build build mote_bench
exec "$root/build/bin/mote_bench" "$@"
