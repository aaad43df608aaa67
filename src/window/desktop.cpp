#include "window/desktop.hpp"

#include "base/os/system.hpp"
#include "phrases/phrases.hpp"
#include "report/lookup.hpp"

namespace vksi {

std::vector<Desktop::Backend> Desktop::backends() {
    using enum SurfaceKind;
    return {
#if defined(_WIN32)
        // GLFW must start on the main thread.
        {{win32}, Step::connect_glfw, "", connect_glfw, std::launch::deferred},
#elif defined(__APPLE__)
        {{metal}, Step::connect_glfw, "", connect_glfw, std::launch::deferred},
#else
        {{xcb, xlib}, Step::connect_x11, "DISPLAY", connect_x11, std::launch::async, load_x11},
            {{wayland}, Step::connect_wayland, "WAYLAND_DISPLAY", connect_wayland, std::launch::async},
#endif
            {{headless, display}, Step::none, "", connect_windowless, std::launch::deferred},
    };
}

std::vector<SurfaceKind> Desktop::kinds() {
    std::vector<SurfaceKind> all;
    for (const Backend& backend : backends()) append(all, backend.kinds);
    return all;
}

Desktop::Desktop(const std::vector<Failure>& earlier) {
    for (const Backend& backend : backends()) {
        Connection& connection = connections_.emplace_back(Connection{backend});
        if (const Failure* const lost = find_by(earlier, &Failure::call, CallId(backend.step))) {
            connection.problem = reason_for(*lost);
            // No server can be found under this name, and unlike an empty one it has no default behind it.
            if (!backend.variable.empty()) set_env(backend.variable, "/dev/null/none");
        }
    }
    for (Connection& connection : connections_) {
        if (connection.problem) continue;
        try {
            if (connection.backend.before_drivers) connection.backend.before_drivers();
            connection.pending = std::async(connection.backend.launch, connection.backend.connect);
        } catch (const Unavailable& unavailable) {
            connection.problem = unavailable.reason;
        }
    }
}

void Desktop::finish_connecting(const std::function<void(SurfaceKind kind, Step step)>& announce) {
    for (Connection& connection : connections_) {
        if (!connection.pending.valid()) continue;
        try {
            if (connection.backend.step != Step::none)
                announce(connection.backend.kinds.front(), connection.backend.step);
            connection.system = connection.pending.get();
        } catch (const Unavailable& unavailable) {
            connection.problem = unavailable.reason;
        }
    }
}

const Desktop::Connection* Desktop::connection_for(SurfaceKind kind) const {
    for (const Connection& connection : connections_) {
        if (contains(connection.backend.kinds, kind)) return &connection;
    }
    return nullptr;
}

Reason Desktop::why_unavailable(SurfaceKind kind) const {
    const Connection* const connection = connection_for(kind);
    return connection ? connection->problem : other_system_reason;
}

std::unique_ptr<Window> Desktop::open(SurfaceKind kind, Extent size) const {
    const Connection* const connection = connection_for(kind);
    if (!connection || !connection->system) throw Unavailable(why_unavailable(kind));
    return connection->system->open(kind, size);
}

}  // namespace vksi
