#!/usr/bin/env bash
# Renders every file in effects/ and rewrites docs/gallery.md, its pictures in docs/images/, the README's animation,
# and the small pictures that tests/render/gallery_test.cpp compares with. Set MOTE to use a program that is already built.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages imagemagick pngquant
if [[ -z ${MOTE:-} ]]; then
    configure build
    build build mote
fi
mote=$(realpath "${MOTE:-$root/build/bin/mote}")

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/images" "$scratch/pictures"
cd "$root"
export LC_ALL=C # Makes the file order independent of the locale.

# section NAME: prints an effect's picture next to its source. The file's first line is the caption.
section() {
    local file=effects/$1.json
    printf '\n## %s\n\n%s\n\n' "$1" "$(sed -n '1s|^// ||p' "$file")"
    printf '<table><tr><td valign="top"><img src="images/%s.png" width="400" alt="%s"><br>\n' "$1" "${1//_/ }"
    printf '<a href="../%s">%s</a></td><td>\n\n' "$file" "$file"
    printf '%s\n' '```jsonc' "$(tail -n +2 "$file")" '```' '' '</td></tr></table>'
}

cat >"$scratch/gallery.md" <<'TEXT'
# Gallery

<!-- Generated: tools/gallery.sh -->

Each file teaches one idea. Play one with `mote view effects/NAME.json`; `mote render effects/NAME.json -o NAME.png`
draws a picture of it. After changing an effect or the renderer, run `tools/gallery.sh`, which
rewrites this page, its pictures, and the pictures that the tests compare with.
TEXT

for file in effects/*.json; do
    name=$(basename "$file" .json)
    echo "Rendering $file" >&2
    "$mote" render "$file" --backend cpu --time 0.6 --size 160x90 -o "$scratch/small.png"
    convert "$scratch/small.png" -strip -quality 95 "PNG24:$scratch/pictures/$name.png"
    # Most pictures show the default time. These show a moment that explains the effect better.
    case $name in
    bouncing_box) time=6 ;;
    dissolving_puff) time=0.8 ;;
    proximity) time=5 ;;
    *) time= ;;
    esac
    # Render at twice the size and downsample in linear light, to anti-alias thin sparks.
    "$mote" render "$file" --backend cpu ${time:+--time "$time"} --size 1280x720 -o "$scratch/large.png"
    convert "$scratch/large.png" -colorspace RGB -scale 50% -colorspace sRGB PNG24:- |
        pngquant --speed 1 --strip - >"$scratch/images/$name.png"
    section "$name" >>"$scratch/gallery.md"
done

# The README's animation: four effects side by side, for 2.4 s.
reel=(sword_slash lightning magic_missile shield)
for name in "${reel[@]}"; do
    echo "Animating $name" >&2
    "$mote" render "effects/$name.json" --backend cpu --time 0 --duration 2.4 --fps 20 --size 320x180 --supersample 2 \
        -o "$scratch/${name}_##.png"
done
for frame in $(seq -w 0 47); do
    cells=("${reel[@]/#/$scratch/}")
    montage "${cells[@]/%/_$frame.png}" -tile 2x2 -geometry +0+0 "$scratch/reel_$frame.png"
done
convert -delay 5 "$scratch"/reel_*.png -dither None -colors 255 -fuzz 2% -layers Optimize "$scratch/images/showreel.gif"

# Copy the results last, so that an effect with an error leaves the old gallery intact.
mkdir -p docs/images tests/render/pictures
rm -f tests/render/pictures/*.png
cp "$scratch"/pictures/*.png tests/render/pictures/
cp "$scratch"/images/* docs/images/
cp "$scratch/gallery.md" docs/
