#!/usr/bin/env bash
# Installs what is missing, builds everything with warnings as errors, and runs the tests.
# Arguments go to CTest. With --sanitize first, it runs the core's tests and a short pass of the
# fuzzers under ASan and UBSan instead.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages glslang-tools xvfb xauth xdotool libx11-dev x11-xkb-utils ffmpeg python3-jsonschema libxml2-utils locales

if [[ ${1:-} == --sanitize ]]; then
    shift
    folder=build/sanitize
    configure_sanitized
else
    folder=build
    configure "$folder" -DMOTE_WERROR=ON -DMOTE_TESTS=ON
fi
build "$folder"
ctest --test-dir "$root/$folder" --output-on-failure --no-tests=error --parallel "$(getconf _NPROCESSORS_ONLN)" "$@"
