#!/usr/bin/env bash
# Installs what is missing, builds everything with warnings as errors, and runs the tests.
# Arguments go to CTest. With --sanitize first, it runs the core's tests under ASan and UBSan instead.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages glslang-tools xvfb xauth xdotool libx11-dev x11-xkb-utils ffmpeg

folder=build
options=(-DMOTE_WERROR=ON -DMOTE_TESTS=ON)
if [[ ${1:-} == --sanitize ]]; then
    shift
    folder=build/sanitize
    options+=(-DMOTE_SANITIZE=ON -DMOTE_GL=OFF -DCMAKE_BUILD_TYPE=Debug "-DCMAKE_CXX_FLAGS_DEBUG=-O1 -g1")
fi
configure "$folder" "${options[@]}"
build "$folder"
ctest --test-dir "$root/$folder" --output-on-failure --no-tests=error --parallel "$(getconf _NPROCESSORS_ONLN)" "$@"
