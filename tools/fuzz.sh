#!/usr/bin/env bash
# Fuzzes the effect reader or the expression parser under ASan and UBSan.
#   tools/fuzz.sh effect|expression [SECONDS]     builds the fuzzer and resumes from its corpus; 600 s by default
#   tools/fuzz.sh --seeded NAME BUILD_FOLDER      the short pass that CTest runs, from a fixed seed
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

if [[ ${1:-} == --seeded ]]; then
    name=$2 folder=$3
    corpus=$(mktemp -d)
    trap 'rm -r "$corpus"' EXIT
    declare -A runs=([effect]=1500 [expression]=30000)
    options=(-seed=1 "-runs=${runs[$name]}")
elif [[ ${1:-} == effect || ${1:-} == expression ]]; then
    name=$1 folder=$root/build/sanitize
    configure_sanitized
    build build/sanitize "${name}_fuzzer"
    corpus=$folder/corpus/$name
    mkdir -p "$corpus"
    options=("-max_total_time=${2:-600}")
else
    echo "usage: tools/fuzz.sh effect|expression [SECONDS]" >&2
    exit 2
fi

if [[ $name == effect ]]; then
    # The seed files are small, because compiling dominates the time. The fuzzer adds keys from the field tables.
    cp "$root/assets/starter/effect.json" "$corpus"
    echo '{"emitters": [{"rate": 50}]}' >"$corpus/smallest"
    echo '{"emitters": [{"name": "heat", "rate": 5}, {"parent": "heat", "rate": 5, "render": ["ribbon", "light"]}]}' >"$corpus/parent"
    echo '{"textures": {"t": "builtin:soft"}, "emitters": [{"rate": 5, "attributes": {"heat": {"birth": 1}},
        "let": {"a": "heat * sample(t, uv)"}, "render": {"type": "ring", "pixel": {"color": "a"}}}]}' >"$corpus/material"
    echo '{"effects": [{"file": "part.json"}], "scene": {"objects": [{"type": "box"}]}}' >"$corpus/placed"
else
    printf '%s' 'x < 1 && !t ? v.zyx * -2.5e1 : c.rgb % (pi + .5)' >"$corpus/operators"
fi
# A failing input is saved in the build folder. Pass its path to the fuzzer to reproduce the failure.
"$folder/bin/${name}_fuzzer" "${options[@]}" -max_len=1500 -timeout=60 -verbosity=0 -print_funcs=0 -print_final_stats=1 \
    "-artifact_prefix=$folder/$name-" "$corpus"
