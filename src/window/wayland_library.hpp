#pragma once

// libwayland-client, opened at run time. Its protocol header calls the library from inline functions, so each name
// that they need is turned into a pointer before that header is read.

#include <wayland-client-core.h>

// clang-format off
#define VKSI_WAYLAND_FUNCTIONS(X) \
    X(wl_display_connect) X(wl_display_flush) X(wl_display_get_error) X(wl_display_roundtrip) \
    X(wl_proxy_add_dispatcher) X(wl_proxy_add_listener) X(wl_proxy_destroy) X(wl_proxy_get_user_data) \
    X(wl_proxy_get_version) X(wl_proxy_marshal) X(wl_proxy_marshal_constructor) X(wl_proxy_marshal_flags)

#define VKSI_WAYLAND_INTERFACES(X) \
    X(wl_buffer_interface) X(wl_callback_interface) X(wl_compositor_interface) X(wl_registry_interface) \
    X(wl_shm_interface) X(wl_shm_pool_interface) X(wl_subcompositor_interface) X(wl_subsurface_interface) \
    X(wl_surface_interface)
// clang-format on

#define VKSI_DECLARE(name) inline decltype(&::name) vksi_##name = nullptr;
VKSI_WAYLAND_FUNCTIONS(VKSI_DECLARE)
#undef VKSI_DECLARE
#define VKSI_DECLARE(name) inline const wl_interface* vksi_##name = nullptr;
extern "C" {
VKSI_WAYLAND_INTERFACES(VKSI_DECLARE)
}
#undef VKSI_DECLARE

#define wl_display_connect vksi_wl_display_connect
#define wl_display_flush vksi_wl_display_flush
#define wl_display_get_error vksi_wl_display_get_error
#define wl_display_roundtrip vksi_wl_display_roundtrip
#define wl_proxy_add_dispatcher vksi_wl_proxy_add_dispatcher
#define wl_proxy_add_listener vksi_wl_proxy_add_listener
#define wl_proxy_destroy vksi_wl_proxy_destroy
#define wl_proxy_get_user_data vksi_wl_proxy_get_user_data
#define wl_proxy_get_version vksi_wl_proxy_get_version
#define wl_proxy_marshal vksi_wl_proxy_marshal
#define wl_proxy_marshal_constructor vksi_wl_proxy_marshal_constructor
#define wl_proxy_marshal_flags vksi_wl_proxy_marshal_flags
#define wl_buffer_interface (*vksi_wl_buffer_interface)
#define wl_callback_interface (*vksi_wl_callback_interface)
#define wl_compositor_interface (*vksi_wl_compositor_interface)
#define wl_registry_interface (*vksi_wl_registry_interface)
#define wl_shm_interface (*vksi_wl_shm_interface)
#define wl_shm_pool_interface (*vksi_wl_shm_pool_interface)
#define wl_subcompositor_interface (*vksi_wl_subcompositor_interface)
#define wl_subsurface_interface (*vksi_wl_subsurface_interface)
#define wl_surface_interface (*vksi_wl_surface_interface)

// The header declares each interface again, now as such a pointer between parentheses.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wparentheses"
#include <wayland-client-protocol.h>
#pragma GCC diagnostic pop
