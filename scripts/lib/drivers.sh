# shellcheck shell=bash
# Unpacks software Vulkan drivers from Debian's packages into build/drivers, leaving the system as it was.
# Each driver gets a manifest there: NAME.json.

drivers=${root:?}/build/drivers

# The address that this machine's apt already uses for Debian. Empty on other distributions.
debian_mirror() {
    # shellcheck disable=SC2016 # the placeholder is apt's
    apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sort -u | sed -n 1p
}

debian_codename() { sed -n 's/^VERSION_CODENAME=//p' /etc/os-release; }

refresh_lists_if_missing() {
    [[ -n $(apt-get indextargets 'Created-By: Packages') ]] || refresh_package_lists || true
}

# private_apt SUITE ARGUMENT...: apt-get against one suite, with a state folder of its own.
private_apt() {
    local state=$drivers/apt-$1 mirror
    mirror=$(debian_mirror)
    [[ -n $mirror ]] || return 1
    mkdir -p "$state/lists/partial" "$state/cache"
    printf '%s [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] %s %s main\n' \
        deb "$mirror" "$1" deb-src "$mirror" "$1" >"$state/sources.list"
    shift
    local options=(-qq -o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=-
        -o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state/cache" -o Dir::State::Status=/dev/null
        -o "APT::Sandbox::User=$(id -un)")
    apt-get "${options[@]}" update >&2 && apt-get "${options[@]}" "$@" >&2
}

# unpack FOLDER PACKAGE [SUITE [TAR_OPTION...]]
unpack() {
    local target=$drivers/$1 package=$2 suite=${3:-} download
    [[ ! -d $target ]] || return 0
    say "unpacking $package${suite:+ from $suite} into build/drivers/$1"
    refresh_lists_if_missing
    make_scratch download
    mkdir -p "$drivers"
    (
        cd "$download" || exit
        if [[ -n $suite ]]; then
            private_apt "$suite" download "$package"
        else
            apt-get -qq -o "APT::Sandbox::User=$(id -un)" download "$package" >&2
        fi
    ) || return 1
    rm -rf "$target.part"
    mkdir "$target.part"
    dpkg-deb --fsys-tarfile "$download"/*.deb | tar -x -C "$target.part" "${@:4}" && mv "$target.part" "$target"
}

# write_driver_manifest NAME FOLDER LIBRARY_NAME
write_driver_manifest() {
    local library
    library=$(find "$2" -name "$3" -print -quit)
    [[ -n $library ]] || return 1
    mkdir -p "$drivers"
    printf '{"file_format_version": "1.0.0", "ICD": {"library_path": "%s", "api_version": "1.3.0"}}\n' \
        "$library" >"$drivers/$1.json"
}

system_mesa_major() { dpkg-query -W -f '${Version}\n' mesa-vulkan-drivers | sed -n '1s/\..*//p'; }

# Sets `lavapipe` to the manifest of the distribution's own lavapipe.
provide_system_lavapipe() {
    need_packages mesa-vulkan-drivers
    lavapipe=$drivers/lavapipe$(system_mesa_major).json
    write_driver_manifest "lavapipe$(system_mesa_major)" "/usr/lib/$(g++ -print-multiarch)" libvulkan_lvp.so
}

# Sets `lavapipe` to the manifest of a lavapipe that has the maintenance1 extensions, which Mesa 22 lacks.
provide_recent_lavapipe() {
    provide_system_lavapipe
    (($(system_mesa_major) < 24)) || return 0
    unpack mesa-backports mesa-vulkan-drivers "$(debian_codename)-backports" || return 1
    write_driver_manifest lavapipe25 "$drivers/mesa-backports" libvulkan_lvp.so || return 1
    # shellcheck disable=SC2034 # read by the caller
    lavapipe=$drivers/lavapipe25.json
}

# AMD's hardware driver, over a library that stands in for its kernel driver. It answers queries, and draws nothing.
provide_radv() {
    provide_recent_lavapipe || return 1
    local folder=$drivers/mesa-backports suite shim
    suite=$(debian_codename)-backports
    [[ -d $folder ]] || folder=/usr/lib/$(g++ -print-multiarch) suite=
    unpack drm-shim mesa-drm-shim "$suite" || return 1
    shim=$(find "$drivers/drm-shim" -name libamdgpu_noop_drm_shim.so -print -quit)
    [[ -n $shim ]] || return 1
    ln -sf "$shim" "$drivers/amdgpu_shim.so"
    write_driver_manifest radv "$folder" libvulkan_radeon.so
}

# Only the harness, since piglit's own tests take 2 GB.
provide_piglit() {
    unpack piglit piglit "" --wildcards ./usr/bin/piglit '*/piglit/framework/*' '*/piglit/templates/*'
}

# ask_layer_for_version LIBRARY: Chromium ships no manifest, which is where the loader reads a layer's version.
ask_layer_for_version() {
    local work
    make_scratch work
    g++ -xc++ - -xnone "$1" -o "$work/ask" <<'SOURCE' || return 1
#include <vulkan/vulkan_core.h>
#include <cstdio>
int main() {
    uint32_t count = 1;
    VkLayerProperties layer{};
    vkEnumerateInstanceLayerProperties(&count, &layer);
    std::printf("1.%u.%u", VK_API_VERSION_MINOR(layer.specVersion), VK_API_VERSION_PATCH(layer.specVersion));
}
SOURCE
    LD_LIBRARY_PATH=${1%/*} "$work/ask" >"$work/version" && mv "$work/version" "$drivers/layers/"
}

# Chromium ships SwiftShader, the Khronos mock driver, a current validation layer and a current loader.
provide_chromium_parts() {
    unpack chromium chromium-common || return 1
    local folder=$drivers/chromium/usr/lib/chromium
    write_driver_manifest swiftshader "$folder" libvk_swiftshader.so
    write_driver_manifest mock "$folder" libVkICD_mock_icd.so
    mkdir -p "$drivers/layers" "$drivers/loader"
    ln -sf "$folder/libvulkan.so.1" "$drivers/loader/"
    [[ -f $drivers/layers/version ]] || ask_layer_for_version "$folder/libVkLayer_khronos_validation.so" || return 1
    cat >"$drivers/layers/validation.json" <<JSON
{"file_format_version": "1.2.0", "layer": {
  "name": "VK_LAYER_KHRONOS_validation", "type": "GLOBAL", "description": "Khronos validation",
  "library_path": "$folder/libVkLayer_khronos_validation.so", "api_version": "$(cat "$drivers/layers/version")",
  "implementation_version": "1",
  "instance_extensions": [{"name": "VK_EXT_debug_utils", "spec_version": "2"}]}}
JSON
}
