# shellcheck shell=bash
# Shared by every script: messages, packages, building and clean-up.
# All chatter goes to standard error, so that `scripts/run --json > file` stays clean.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
started_pids=()
scratch_dirs=()

# shellcheck disable=SC2034 # read by the scripts
build_packages=(g++ cmake ninja-build pkg-config libvulkan-dev libvulkan1 libcli11-dev nlohmann-json3-dev
    libstb-dev libutfcpp-dev libwayland-dev wayland-protocols libx11-dev libx11-xcb-dev libxcb1-dev)

say() { printf '%s: %s\n' "${0##*/}" "$*" >&2; }

die() {
    say "$@"
    exit 2
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        die "this needs root and sudo is not installed; run it as root: $*"
    fi
}

is_installed() { dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -x installed >/dev/null; }

# How many seconds to wait for another apt, such as the automatic update of a machine that has just started.
apt_patience=600

# apt-get install can wait for its lock by itself, but apt-get update cannot.
refresh_package_lists() {
    local log deadline=$((SECONDS + apt_patience))
    until log=$(as_root env LC_ALL=C apt-get update -qq 2>&1); do
        if [[ $log != *"Could not get lock"* ]] || ((SECONDS > deadline)); then
            echo "$log" >&2
            return 1
        fi
        say "waiting for another apt to finish"
        sleep 5
    done
}

need_packages() {
    if ! command -v apt-get >/dev/null; then
        say "no apt here, so assuming that the equivalents of these are installed: $*"
        return
    fi
    local package missing=()
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "installing ${missing[*]}"
    # One unreachable third-party source must not stop an install from the others.
    refresh_package_lists || say "some package lists could not be refreshed"
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -o "DPkg::Lock::Timeout=$apt_patience" \
        -qq -y --no-install-recommends "${missing[@]}" </dev/null >&2
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
    local log
    log=$("$@" 2>&1) || die "this failed: $*"$'\n'"$log"
}

# debian_flags VARIABLE: what Debian builds its packages with, less the debug information that ours are stripped of.
debian_flags() {
    (cd "$root" && DEB_BUILD_MAINT_OPTIONS=hardening=+all DEB_CXXFLAGS_MAINT_STRIP=-g dpkg-buildflags --get "$1")
}

# configure PRESET [CMAKE_OPTION...]
configure() {
    [[ -f $root/build/$1/build.ninja ]] || say "building in build/$1; the first time takes a few minutes at most"
    local hardening=()
    if [[ $1 == release ]] && command -v dpkg-buildflags >/dev/null; then
        hardening=("-DCMAKE_CXX_FLAGS=$(debian_flags CPPFLAGS) $(debian_flags CXXFLAGS)"
            -DCMAKE_{EXE,MODULE}_LINKER_FLAGS="$(debian_flags LDFLAGS)")
    fi
    quietly cmake -S "$root" --preset "$@" "${hardening[@]}"
}

# Turns Ninja's lines into a count, which stays on one line of a terminal.
show_progress() {
    local line start=$SECONDS end=$'\n' shown=false
    [[ ! -t 2 ]] || end=$'\r'
    while IFS= read -r line; do
        [[ $line =~ ^\[([0-9]+)/([0-9]+)\]\ (Building|Linking) ]] || continue
        printf '%s: built %s of %s parts in %s s%s' "${0##*/}" "${BASH_REMATCH[@]:1:2}" $((SECONDS - start)) "$end" >&2
        shown=true
    done
    if $shown && [[ -t 2 ]]; then echo >&2; fi
}

# build PRESET [TARGET...]
build() {
    local preset=$1
    shift
    [[ -f $root/build/$preset/build.ninja ]] || configure "$preset"
    local log=$root/build/$preset/build.log
    NINJA_STATUS='[%f/%t] ' cmake --build "$root/build/$preset" --parallel "$(nproc)" ${1:+--target "$@"} 2>&1 |
        tee "$log" | show_progress || die "the build failed:"$'\n'"$(cat "$log")"
}

# pack PRESET: makes its tarball or zip in build/packages.
pack() {
    quietly cpack --config "$root/build/$1/CPackConfig.cmake" -B "$root/build/packages"
    rm -rf "$root/build/packages/_CPack_Packages"
}

# make_scratch VARIABLE: a private folder that is removed on exit.
make_scratch() {
    printf -v "$1" '%s' "$(mktemp -d "${TMPDIR:-/tmp}/vkscaleinfo.XXXXXX")"
    scratch_dirs+=("${!1}")
}

clean_up() {
    local pid
    for pid in "${started_pids[@]}"; do
        kill "$pid" 2>/dev/null || true
        wait "$pid" 2>/dev/null || true
    done
    rm -rf "${scratch_dirs[@]}"
}
trap clean_up EXIT
trap 'exit 130' INT
trap 'exit 143' TERM
