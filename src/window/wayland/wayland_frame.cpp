#include "window/wayland/wayland_frame.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <thread>

#include "base/os/running_clock.hpp"
#include "base/os/worker_process.hpp"

namespace vksi {
void round_trip(wl_display* display) {
    if (wl_display_roundtrip(display) >= 0) return;
    end_worker(wl_display_get_error(display) == EPROTO ? protocol_error_status : display_lost_status);
}

template <class Proxy>
Proxy* WaylandFrame::own(Proxy* proxy, void (*destroy)(Proxy*)) {
    owned_.add([=] { destroy(proxy); });
    return proxy;
}

template <class Proxy>
Proxy* WaylandFrame::bind(const wl_interface& interface, void (*destroy)(Proxy*)) {
    const auto found = globals_.names.find(interface.name);
    if (found == globals_.names.end())
        throw Unavailable(ReasonCode::no_display,
                          cat("the compositor lacks ", interface.name, ", so no window can be shown"));
    return own(static_cast<Proxy*>(wl_registry_bind(globals_.registry, found->second, &interface, 1)), destroy);
}

WaylandFrame::WaylandFrame(const WaylandGlobals& globals, wl_surface* content, Extent size, const char* title)
    : globals_(globals) {
    make_pixels(size);
    surface_ = own(wl_compositor_create_surface(globals.compositor), wl_surface_destroy);
    visibility_probe_ = own(wl_compositor_create_surface(globals.compositor), wl_surface_destroy);
    wl_subcompositor* const subcompositor = bind(wl_subcompositor_interface, wl_subcompositor_destroy);
    for (wl_surface* const part : {content, visibility_probe_}) {
        wl_subsurface* const subsurface = wl_subcompositor_get_subsurface(subcompositor, part, surface_);
        wl_subsurface_set_desync(own(subsurface, wl_subsurface_destroy));
    }
    // Before the frame appears: Weston 10 does not repaint for a subsurface that gets its first pixels later.
    commit_visibility_probe();
    make_top_level(size, title);
    inhibit_idling();
}

void WaylandFrame::inhibit_idling() {
    if (!globals_.names.contains(zwp_idle_inhibit_manager_v1_interface.name)) return;
    auto* const manager = bind(zwp_idle_inhibit_manager_v1_interface, zwp_idle_inhibit_manager_v1_destroy);
    own(zwp_idle_inhibit_manager_v1_create_inhibitor(manager, surface_), zwp_idle_inhibitor_v1_destroy);
}

// A file of zeros is black without alpha, and clear with it.
void WaylandFrame::make_pixels(Extent size) {
    wl_shm* const memory = bind(wl_shm_interface, wl_shm_destroy);
    const auto width = static_cast<int32_t>(size.width);
    const auto height = static_cast<int32_t>(size.height);
    const int32_t bytes = width * height * 4;
    const int file = memfd_create("vkscaleinfo", MFD_CLOEXEC);
    owned_.add([file] { close(file); });
    if (ftruncate(file, bytes) != 0)
        throw Unavailable(ReasonCode::no_display, "there is no memory for the window's frame");
    wl_shm_pool* const pool = own(wl_shm_create_pool(memory, file, bytes), wl_shm_pool_destroy);
    backdrop_ =
        own(wl_shm_pool_create_buffer(pool, 0, width, height, width * 4, WL_SHM_FORMAT_XRGB8888), wl_buffer_destroy);
    clear_pixel_ = own(wl_shm_pool_create_buffer(pool, 0, 1, 1, 4, WL_SHM_FORMAT_ARGB8888), wl_buffer_destroy);
}

void WaylandFrame::make_top_level(Extent size, const char* title) {
    static constexpr xdg_wm_base_listener shell_listener{
        .ping = [](void*, xdg_wm_base* shell, uint32_t serial) { xdg_wm_base_pong(shell, serial); }};
    static constexpr xdg_surface_listener role_listener{
        .configure = [](void* frame, xdg_surface* role, uint32_t serial) {
            xdg_surface_ack_configure(role, serial);
            static_cast<WaylandFrame*>(frame)->commit_backdrop();
        }};
    // The frame keeps its size, whatever the compositor suggests.
    static constexpr xdg_toplevel_listener top_level_listener{
        .configure = [](void*, xdg_toplevel*, int32_t, int32_t, wl_array*) {},
        .close = [](void*, xdg_toplevel*) { end_worker(window_closed_status); }};

    xdg_wm_base* const shell = bind(xdg_wm_base_interface, xdg_wm_base_destroy);
    xdg_wm_base_add_listener(shell, &shell_listener, nullptr);
    xdg_surface* const role = own(xdg_wm_base_get_xdg_surface(shell, surface_), xdg_surface_destroy);
    xdg_surface_add_listener(role, &role_listener, this);
    xdg_toplevel* const top_level = own(xdg_surface_get_toplevel(role), xdg_toplevel_destroy);
    xdg_toplevel_add_listener(top_level, &top_level_listener, nullptr);
    xdg_toplevel_set_title(top_level, title);
    xdg_toplevel_set_app_id(top_level, "vkscaleinfo");

    // A fixed size makes tiling compositors float the window.
    const auto width = static_cast<int32_t>(size.width);
    const auto height = static_cast<int32_t>(size.height);
    xdg_toplevel_set_min_size(top_level, width, height);
    xdg_toplevel_set_max_size(top_level, width, height);
    wl_surface_commit(surface_);
    round_trip(globals_.display);
}

void WaylandFrame::commit_backdrop() {
    wl_surface_attach(surface_, backdrop_, 0, 0);
    wl_surface_damage(surface_, 0, 0, INT32_MAX, INT32_MAX);
    wl_surface_commit(surface_);
}

void WaylandFrame::commit_visibility_probe() {
    wl_surface_attach(visibility_probe_, clear_pixel_, 0, 0);
    wl_surface_damage(visibility_probe_, 0, 0, 1, 1);
    wl_surface_commit(visibility_probe_);
}

bool WaylandFrame::is_being_drawn(std::chrono::milliseconds timeout) {
    static constexpr wl_callback_listener listener{
        [](void* drawn, wl_callback*, uint32_t) { *static_cast<bool*>(drawn) = true; }};
    bool drawn = false;
    wl_callback* const callback = wl_surface_frame(visibility_probe_);
    wl_callback_add_listener(callback, &listener, &drawn);
    commit_visibility_probe();
    const auto deadline = RunningClock::now() + timeout;
    do {
        std::this_thread::sleep_for(std::chrono::milliseconds(4));
        round_trip(globals_.display);
    } while (!drawn && RunningClock::now() < deadline);
    wl_callback_destroy(callback);
    return drawn;
}

}  // namespace vksi
