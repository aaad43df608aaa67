# shellcheck shell=bash
# What the Windows cross-build needs, from this machine's own header packages and GLFW's source package.

dependencies=${root:?}/build/mingw-dependencies

provide_windows_dependencies() {
    need_packages "${build_packages[@]:?}" g++-mingw-w64-x86-64-posix dpkg-dev xz-utils
    mkdir -p "$dependencies/include"
    local folder download
    for folder in vulkan vk_video CLI nlohmann stb utf8cpp; do
        ln -sfn "/usr/include/$folder" "$dependencies/include/$folder"
    done
    [[ ! -d $dependencies/glfw ]] || return 0
    say "unpacking the source package glfw3 into build/mingw-dependencies"
    refresh_lists_if_missing
    make_scratch download
    # Without Debian's source packages, CMake fetches its pinned version instead.
    if (cd "$download" && private_apt "$(debian_codename)" source --download-only glfw3); then
        mkdir "$download/glfw"
        tar -xf "$download"/glfw3_*.orig.tar.*z* -C "$download/glfw" --strip-components=1
        mv "$download/glfw" "$dependencies/glfw"
    fi
}
