#!/usr/bin/env bash
# Builds the packages, then uses Mote from outside the checkout in three ways: from the .deb, from the tarball and
# from git. The git build uses Clang and only committed files.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages "${test_build_packages[@]}" clang git dpkg-dev file xvfb xauth
configure build
build build
rm -rf "$root/build/packages"
cpack --config "$root/build/CPackConfig.cmake" >&2

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# try_hosts FOLDER: checks that both example hosts in FOLDER draw the campfire.
try_hosts() {
    "$1/c_host" "$effect" | grep -q '#'
    xvfb-run --auto-servernum "$1/gl_host" "$effect" "$1/fire.png"
    # Without particles, the picture would compress to a few kilobytes.
    (($(stat -c %s "$1/fire.png") > 15000))
}

echo "From the .deb, with find_package:"
apt-get --simulate install "$root"/build/packages/*.deb >/dev/null # Checks that the dependencies resolve.
dpkg-deb --extract "$root"/build/packages/*.deb deb
prefix=$work/deb/usr effect=$work/deb/usr/share/mote/effects/campfire.json
"$prefix/bin/mote" --version
"$prefix/bin/mote" validate --strict "$prefix/share/mote/effects"
"$prefix/bin/mote" render "$effect" -o installed.png --size 160x90
"$prefix/bin/mote" schema | cmp - "$prefix"/share/mote/assets/*.schema.json
test -s "$prefix/share/bash-completion/completions/mote"
if grep -rlF "$root" "$prefix"; then
    echo "The files above contain the checkout's path." >&2
    exit 1
fi
cmake -S "$prefix/share/mote/examples" -B found -G Ninja --log-level=WARNING "-DCMAKE_PREFIX_PATH=$prefix" >/dev/null
cmake --build found >&2
try_hosts found

echo "From the tarball, with pkg-config:"
mkdir tarball flags
tar -xf "$root"/build/packages/*.tar.gz -C tarball --strip-components=1
libraries=$(dirname "$(find "$work/tarball" -name libmote.so)")
export PKG_CONFIG_PATH=$libraries/pkgconfig
read -ra c_flags <<<"$(pkg-config --cflags --libs mote)"
read -ra gl_flags <<<"$(pkg-config --cflags --libs mote-gl glfw3 stb)"
cc tarball/share/mote/examples/c_host.c -o flags/c_host "${c_flags[@]}" "-Wl,-rpath,$libraries"
c++ -std=c++20 tarball/share/mote/examples/gl_host.cpp -o flags/gl_host -Ifound/glad/include found/libhost_glad.a "${gl_flags[@]}"
try_hosts flags

echo "From git, with FetchContent and Clang:"
git init --quiet --bare mote.git
git -C mote.git fetch --quiet --update-shallow "$root" HEAD:refs/heads/main
git -C mote.git symbolic-ref HEAD refs/heads/main
# Hide the dependencies that only the tools, the tests and the other examples need, and oneTBB, which is optional.
hidden=(-DCMAKE_DISABLE_FIND_PACKAGE_{CLI11,doctest,GIF,PkgConfig,SDL2,Vulkan,TBB}"=ON" -DMOTE_TBB=OFF --no-warn-unused-cli)
CC=clang CXX=clang++ cmake -S tarball/share/mote/examples -B fetched -G Ninja --log-level=WARNING \
    "-DMOTE_GIT=file://$work/mote.git" -DMOTE_WERROR=ON "${hidden[@]}" >/dev/null
cmake --build fetched --parallel "$(getconf _NPROCESSORS_ONLN)" >&2
if ninja -C fetched -t targets all | grep -E '^mote_(tools|tests):' ||
    ninja -C fetched -t commands gl_host | grep -E -- '-(Wall|fvisibility).*gl_host\.cpp'; then
    echo "As a subproject, Mote added its tools or leaked its compiler flags." >&2
    exit 1
fi
try_hosts fetched
echo "Mote works as installed and as fetched."
