#!/usr/bin/env bash
# Runs clang-format, shellcheck and clang-tidy on all code, or clang-tidy on just the given sources.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages clang-format clang-tidy shellcheck
configure build -DMOTE_TESTS=ON
build build mote_glad # Its header is generated.

cd "$root"
find engine tools tests \( -name '*.cpp' -o -name '*.hpp' -o -name '*.inl' \) -print0 | xargs -0 clang-format --dry-run --Werror
shellcheck --external-sources .ci/run tools/*.sh

sources=("$@")
if ((${#sources[@]} == 0)); then
    mapfile -t sources < <(find engine tools tests -name '*.cpp')
fi
printf '%s\0' "${sources[@]}" |
    xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" clang-tidy -p build --quiet --extra-arg=-fno-caret-diagnostics
echo "Lint passed."
