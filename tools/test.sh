#!/usr/bin/env bash
# Installs what is missing, builds everything with warnings as errors, and runs the tests.
# Arguments go to CTest. With --sanitize first, it runs the core's tests and a short pass of the
# fuzzers under ASan and UBSan instead; with --threads, the public API's tests under ThreadSanitizer.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages "${test_build_packages[@]}" mesa-vulkan-drivers vulkan-validationlayers \
    libgles2 xvfb xauth xdotool x11-xkb-utils ffmpeg python3 python3-jsonschema libxml2-utils locales

if [[ ${1:-} == --sanitize ]]; then
    shift
    folder=build/sanitize
    configure_sanitized
elif [[ ${1:-} == --threads ]]; then
    shift
    set -- -R '^api/' "$@"
    folder=build/threads target=mote_api_tests
    install_packages clang libclang-rt-dev
    CC=clang CXX=clang++ configure "$folder" -DMOTE_WERROR=ON -DMOTE_SANITIZE_THREADS=ON -DMOTE_GL=OFF -DMOTE_INSTALL=OFF \
        -DCMAKE_BUILD_TYPE=Debug "-DCMAKE_CXX_FLAGS_DEBUG=-O0 -g1"
else
    folder=build
    configure "$folder" -DMOTE_WERROR=ON -DMOTE_TESTS=ON
fi
build "$folder" "${target:-all}"
# Most tests compile many shaders and run each briefly, so llvmpipe's own optimiser costs more than it saves.
GALLIVM_PERF=nopt ctest --test-dir "$root/$folder" --output-on-failure --no-tests=error --parallel "$(getconf _NPROCESSORS_ONLN)" "$@"
