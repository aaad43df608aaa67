#include "window/wayland_frame.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <thread>

#include "base/process.hpp"

namespace vksi {
namespace {

using namespace std::chrono_literals;

// As much of version 1 of xdg-shell as is used here, which spares the build a code generator. A message's number is its
// place in its list, and libwayland needs an argument's type only in events.
const wl_interface* untyped[4]{};
const wl_message shell_requests[] = {{"destroy", "", untyped},
                                     {"create_positioner", "n", untyped},
                                     {"get_xdg_surface", "no", untyped},
                                     {"pong", "u", untyped}};
const wl_message shell_events[] = {{"ping", "u", untyped}};
const wl_message role_requests[] = {{"destroy", "", untyped},
                                    {"get_toplevel", "n", untyped},
                                    {"get_popup", "n?oo", untyped},
                                    {"set_window_geometry", "iiii", untyped},
                                    {"ack_configure", "u", untyped}};
const wl_message role_events[] = {{"configure", "u", untyped}};
const wl_message top_requests[] = {
    {"destroy", "", untyped},     {"set_parent", "?o", untyped},         {"set_title", "s", untyped},
    {"set_app_id", "s", untyped}, {"show_window_menu", "ouii", untyped}, {"move", "ou", untyped},
    {"resize", "ouu", untyped},   {"set_max_size", "ii", untyped},       {"set_min_size", "ii", untyped}};
const wl_message top_events[] = {{"configure", "iia", untyped}, {"close", "", untyped}};
const wl_interface shell_interface{"xdg_wm_base", 1, 4, shell_requests, 1, shell_events};
const wl_interface role_interface{"xdg_surface", 1, 5, role_requests, 1, role_events};
const wl_interface top_interface{"xdg_toplevel", 1, 9, top_requests, 2, top_events};
// And all of idle-inhibit.
const wl_message idle_requests[] = {{"destroy", "", untyped}, {"create_inhibitor", "no", untyped}};
const wl_interface idle_interface{"zwp_idle_inhibit_manager_v1", 1, 2, idle_requests, 0, nullptr};
const wl_interface inhibitor_interface{"zwp_idle_inhibitor_v1", 1, 1, idle_requests, 0, nullptr};
enum Opcode : uint8_t {
    destroy = 0,
    create_inhibitor = 1,
    get_toplevel = 1,
    get_xdg_surface = 2,
    set_title = 2,
    pong = 3,
    set_app_id = 3,
    ack_configure = 4,
    set_max_size = 7,
    set_min_size = 8
};

void send(void* proxy, Opcode request, auto... arguments) {
    wl_proxy_marshal(static_cast<wl_proxy*>(proxy), request, arguments...);
}

void destroy_proxy(wl_proxy* proxy) {
    send(proxy, destroy);
    wl_proxy_destroy(proxy);
}

// Answers the events of all three. The frame keeps its size, whatever the compositor suggests.
int answer(const void* backdrop, void* proxy, uint32_t, const wl_message* event, wl_argument* arguments) {
    if (event == &shell_events[0]) send(proxy, pong, arguments[0].u);
    if (event == &top_events[1]) end_worker(window_closed_status);
    if (event != &role_events[0]) return 0;
    send(proxy, ack_configure, arguments[0].u);
    auto* const surface = static_cast<wl_surface*>(wl_proxy_get_user_data(static_cast<wl_proxy*>(proxy)));
    wl_surface_attach(surface, static_cast<wl_buffer*>(const_cast<void*>(backdrop)), 0, 0);
    wl_surface_damage(surface, 0, 0, INT32_MAX, INT32_MAX);
    wl_surface_commit(surface);
    return 0;
}

}  // namespace

void round_trip(wl_display* display) {
    if (wl_display_roundtrip(display) >= 0) return;
    end_worker(wl_display_get_error(display) == EPROTO ? protocol_error_status : display_lost_status);
}

template <class Proxy>
Proxy* WaylandFrame::own(Proxy* proxy, void (*destroy)(Proxy*)) {
    owned_.add([=] { destroy(proxy); });
    return proxy;
}

void* WaylandFrame::bind(const wl_interface& interface) const {
    const auto found = globals_.names.find(interface.name);
    if (found == globals_.names.end())
        throw Unavailable(ReasonCode::no_display,
                          cat("the compositor lacks ", interface.name, ", so no window can be shown"));
    return wl_registry_bind(globals_.registry, found->second, &interface, 1);
}

WaylandFrame::WaylandFrame(const WaylandGlobals& globals, wl_surface* content, Extent size, const char* title)
    : globals_(globals) {
    make_pixels(size);
    surface_ = own(wl_compositor_create_surface(globals.compositor), wl_surface_destroy);
    visibility_probe_ = own(wl_compositor_create_surface(globals.compositor), wl_surface_destroy);
    auto* const nesting =
        own(static_cast<wl_subcompositor*>(bind(wl_subcompositor_interface)), wl_subcompositor_destroy);
    for (wl_surface* const part : {content, visibility_probe_})
        wl_subsurface_set_desync(own(wl_subcompositor_get_subsurface(nesting, part, surface_), wl_subsurface_destroy));
    // Before the frame appears: Weston 10 does not repaint for a subsurface that gets its first pixels later.
    commit_visibility_probe();
    make_top_level(size, title);
    inhibit_idling();
}

void WaylandFrame::inhibit_idling() {
    if (!globals_.names.contains(idle_interface.name)) return;
    wl_proxy* const manager = own(static_cast<wl_proxy*>(bind(idle_interface)), destroy_proxy);
    own(wl_proxy_marshal_constructor(manager, create_inhibitor, &inhibitor_interface, nullptr, surface_),
        destroy_proxy);
}

// A file of zeros is black without alpha, and clear with it.
void WaylandFrame::make_pixels(Extent size) {
    auto* const memory = own(static_cast<wl_shm*>(bind(wl_shm_interface)), wl_shm_destroy);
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
    wl_proxy* const shell = own(static_cast<wl_proxy*>(bind(shell_interface)), destroy_proxy);
    wl_proxy* const role =
        own(wl_proxy_marshal_constructor(shell, get_xdg_surface, &role_interface, nullptr, surface_), destroy_proxy);
    wl_proxy* const top = own(wl_proxy_marshal_constructor(role, get_toplevel, &top_interface, nullptr), destroy_proxy);
    for (wl_proxy* const it : {shell, role, top}) wl_proxy_add_dispatcher(it, answer, backdrop_, surface_);
    send(top, set_title, title);
    send(top, set_app_id, "vkscaleinfo");
    // A fixed size makes tiling compositors float the window.
    for (const Opcode limit : {set_min_size, set_max_size}) send(top, limit, size.width, size.height);
    wl_surface_commit(surface_);
    round_trip(globals_.display);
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
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    do {
        std::this_thread::sleep_for(4ms);
        round_trip(globals_.display);
    } while (!drawn && std::chrono::steady_clock::now() < deadline);
    wl_callback_destroy(callback);
    return drawn;
}

}  // namespace vksi
