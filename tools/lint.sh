#!/usr/bin/env bash
# Runs clang-format, shellcheck, ruff and clang-tidy on all code. A pattern limits clang-tidy to the units that match it.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages "${test_build_packages[@]}" clang-format clang-tidy shellcheck python3-venv libopenscenegraph-dev # The last is for the benchmark.
configure build -DMOTE_TESTS=ON
build build mote_glad # Generates the OpenGL headers.
build build host_glad
if [[ ! -x $root/build/ruff/bin/ruff ]]; then # Debian does not package ruff.
    python3 -m venv "$root/build/ruff"
    "$root/build/ruff/bin/pip" install --quiet --disable-pip-version-check 'ruff==0.6.9'
fi

cd "$root"
find engine tools tests \( -name '*.cpp' -o -name '*.hpp' -o -name '*.inl' -o -name '*.[ch]' \) -print0 | xargs -0 clang-format --dry-run --Werror
if grep -rnE '\bgl[A-Z]\w+\(|glad/' engine --exclude-dir=gl --include='*.[ch]pp'; then
    echo "Only engine/gl may call OpenGL." >&2
    exit 1
fi
shellcheck --external-sources .ci/run tools/*.sh
build/ruff/bin/ruff check --quiet --no-cache --line-length 120 --select E,F,W,I,B,UP tests
build/ruff/bin/ruff format --quiet --no-cache --line-length 120 --diff tests

# Check the build's translation units, mostly one unity file per folder. Skip generated sources.
sed -n 's|^ *"file": "\(.*\)",\{0,1\}$|\1|p' build/compile_commands.json | awk -v generated="$root/build/" 'index($0, generated) != 1 || /\/Unity\//' |
    grep -E "${1:-.}" | tr '\n' '\0' |
    xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" clang-tidy -p build --quiet --extra-arg=-fno-caret-diagnostics
echo "Lint passed."
