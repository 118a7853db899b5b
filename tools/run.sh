#!/usr/bin/env bash
# Installs what is missing, builds build/bin/mote, and runs it with the given arguments.
# Without arguments, it opens the campfire in the viewer, or renders it to a PNG if there is no display.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# shellcheck disable=SC2119 # Only the build dependencies are needed.
install_packages
configure build
build build mote

mote=$root/build/bin/mote
if (($# > 0)); then
    exec "$mote" "$@"
elif [[ -n ${DISPLAY:-}${WAYLAND_DISPLAY:-} ]]; then
    exec "$mote" view "$root/effects/campfire.json"
fi
"$mote" render "$root/effects/campfire.json" -o "$root/build/campfire.png"
echo "There is no display, so the campfire is rendered to $root/build/campfire.png"
