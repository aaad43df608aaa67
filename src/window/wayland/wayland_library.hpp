#pragma once

// libwayland-client, opened at run time. The protocols' headers call the library from inline functions, so each name
// that they need is turned into a pointer before those headers are read.

#include <wayland-client-core.h>

// clang-format off
#define VKSI_WAYLAND_FUNCTIONS(X) \
    X(wl_display_connect) X(wl_display_disconnect) X(wl_display_flush) X(wl_display_get_error) \
    X(wl_display_roundtrip) X(wl_proxy_add_listener) X(wl_proxy_destroy) X(wl_proxy_get_version) \
    X(wl_proxy_marshal_flags)
// clang-format on

#define VKSI_DECLARE(name) inline decltype(&::name) vksi_##name = nullptr;
VKSI_WAYLAND_FUNCTIONS(VKSI_DECLARE)
#undef VKSI_DECLARE

#define wl_display_connect vksi_wl_display_connect
#define wl_display_disconnect vksi_wl_display_disconnect
#define wl_display_flush vksi_wl_display_flush
#define wl_display_get_error vksi_wl_display_get_error
#define wl_display_roundtrip vksi_wl_display_roundtrip
#define wl_proxy_add_listener vksi_wl_proxy_add_listener
#define wl_proxy_destroy vksi_wl_proxy_destroy
#define wl_proxy_get_version vksi_wl_proxy_get_version
#define wl_proxy_marshal_flags vksi_wl_proxy_marshal_flags

#include <wayland-client-protocol.h>

// The build makes these with wayland-scanner.
#include <idle-inhibit-unstable-v1-client.h>
#include <xdg-shell-client.h>
