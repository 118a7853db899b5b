# shellcheck shell=bash
# Shared functions, sourced by the scripts in this folder. They print only to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ cmake ninja-build ccache python3-glad libglfw3-dev libglm-dev nlohmann-json3-dev libstb-dev
    libhwy-dev libtbb-dev libcli11-dev libfmt-dev doctest-dev libegl-dev libegl-mesa0 libglx-mesa0 libgl1
    libgl1-mesa-dri libdraco-dev libmeshoptimizer-dev libimgui-dev libgif-dev pkg-config
    libpugixml-dev libtiff-dev libutf8proc-dev libxbyak-dev zlib1g-dev
    glslang-dev glslang-tools spirv-tools libspirv-cross-c-shared-dev)
# shellcheck disable=SC2034 # The scripts that configure the tests use it.
test_build_packages=(libx11-dev libsdl2-dev libvulkan-dev)

# install_packages [PACKAGE...]: installs any missing build dependency, and any missing PACKAGE.
install_packages() {
    local wanted=("${build_packages[@]}" "$@") missing=() as_root=() package
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "This system is not Debian-based, so no packages are installed automatically." >&2
        echo "If the build fails, install your system's equivalents of: ${wanted[*]}" >&2
        return
    fi
    for package in "${wanted[@]}"; do
        if [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) != installed* ]]; then
            missing+=("$package")
        fi
    done
    if ((${#missing[@]} == 0)); then
        return
    fi

    echo "Installing: ${missing[*]}" >&2
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "Installing needs root, and sudo was not found. As root, run: apt-get install ${missing[*]}" >&2
            exit 2
        fi
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq >&2 || echo "Continuing with the existing package lists." >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 || exit 2
}

# configure FOLDER [CMAKE OPTIONS]: runs CMake. An existing build folder keeps its generator.
configure() {
    local folder=$root/$1 generator=()
    shift
    if [[ ! -f $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
    fi
    cmake -S "$root" -B "$folder" ${generator[@]+"${generator[@]}"} --log-level=WARNING "$@" >/dev/null || exit 2
}

# Configures build/sanitize: the core, its tests and the fuzzers under ASan and UBSan. libFuzzer requires Clang.
configure_sanitized() {
    install_packages clang libclang-rt-dev
    # CMake cannot change the compiler of an existing build folder.
    if ! grep -qs '^CMAKE_CXX_COMPILER:.*clang' "$root/build/sanitize/CMakeCache.txt"; then
        rm -rf "$root/build/sanitize"
    fi
    CC=clang CXX=clang++ configure build/sanitize -DMOTE_WERROR=ON -DMOTE_TESTS=ON -DMOTE_SANITIZE=ON -DMOTE_FUZZ=ON \
        -DMOTE_GL=OFF -DMOTE_INSTALL=OFF -DCMAKE_BUILD_TYPE=Debug "-DCMAKE_CXX_FLAGS_DEBUG=-O1 -g1"
}

# build FOLDER [TARGET]
build() {
    cmake --build "$root/$1" --parallel "$(getconf _NPROCESSORS_ONLN)" --target "${2:-all}" >&2 || exit 2
}
