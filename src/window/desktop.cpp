#include "window/desktop.hpp"

#include "base/os/system.hpp"
#include "phrases/phrases.hpp"

namespace vksi {
namespace {

bool has_reached(const System& system, SurfaceKind server) {
    if (server == SurfaceKind::xcb) return system.x_server.has_value();
    return server == SurfaceKind::wayland && system.compositor.has_value();
}

}  // namespace

std::vector<Desktop::Backend> Desktop::backends() {
    using enum SurfaceKind;
    std::vector<Backend> all;
#if defined(_WIN32)
    all.push_back({{win32}, connect_glfw, Step::connect_glfw});
#elif defined(__APPLE__)
    all.push_back({{metal}, connect_glfw, Step::connect_glfw});
#else
    all.push_back(
        {{xcb, xlib}, connect_x11, Step::connect_x11, "DISPLAY", load_x11, x11_accepts_connection, Step::ping_x11});
    all.push_back({{wayland},
                   connect_wayland,
                   Step::connect_wayland,
                   "WAYLAND_DISPLAY",
                   load_wayland,
                   wayland_accepts_connection,
                   Step::ping_wayland});
#endif
    all.push_back({{headless, display}, connect_windowless});
    return all;
}

std::vector<SurfaceKind> Desktop::kinds() {
    std::vector<SurfaceKind> all;
    for (const Backend& backend : backends()) append(all, backend.kinds);
    return all;
}

Failure Desktop::loss_of_server(SurfaceKind kind) {
    Failure loss{.place = {std::nullopt, {kind}}, .call = Step::other, .outcome = FailureKind::display_lost};
    for (const Backend& backend : backends()) {
        if (contains(backend.kinds, kind) && backend.ping_step != Step::none) loss.call = backend.ping_step;
    }
    return loss;
}

Desktop::Desktop(const Report& so_far) {
    for (const Backend& backend : backends()) {
        Connection& connection = connections_.emplace_back(backend);
        connection.was_reached = has_reached(so_far.system, backend.kinds.front());
        const auto is_its_loss = [&](const Failure& failure) {
            const Step step = failure.call.step;
            return step != Step::none && (step == backend.connect_step || step == backend.ping_step);
        };
        const auto loss = std::ranges::find_if(so_far.failures, is_its_loss);
        if (loss == so_far.failures.end()) continue;
        connection.problem = reason_for(*loss);
        // No server can be found under this name, and unlike an empty one it has no default behind it.
        if (backend.variable) set_env(backend.variable, "/dev/null/none");
    }
    // Only now, since the environment must not change while a thread reads it.
    for (Connection& connection : connections_) {
        if (!connection.problem) start_connecting(connection);
    }
}

void Desktop::start_connecting(Connection& connection) {
    const Backend& backend = connection.backend;
    if (!backend.load_library) {
        // GLFW must start on the main thread.
        connection.pending = std::async(std::launch::deferred, backend.connect);
        return;
    }
    try {
        // This may not run beside a driver that is being loaded.
        backend.load_library();
    } catch (const Unavailable& unavailable) {
        connection.problem = unavailable.reason;
        return;
    }
    servers_.push_back(backend.kinds.front());
    connection.pending = std::async(std::launch::async, backend.connect);
}

void Desktop::finish_connecting(const std::function<void(SurfaceKind kind, Step step)>& announce) {
    for (Connection& connection : connections_) {
        if (!connection.pending.valid()) continue;
        const Backend& backend = connection.backend;
        if (backend.connect_step != Step::none) announce(backend.kinds.front(), backend.connect_step);
        try {
            connection.system = connection.pending.get();
            connection.was_reached = true;
        } catch (const Unavailable& unavailable) {
            connection.problem = unavailable.reason;
            if (connection.was_reached) connection.problem = reason_for(loss_of_server(backend.kinds.front()));
        }
    }
}

void Desktop::describe(System& system) const {
    for (const Connection& connection : connections_) {
        if (connection.system) connection.system->describe(system);
    }
}

std::vector<Failure> Desktop::newly_lost_servers() const {
    std::vector<Failure> losses;
    for (const SurfaceKind server : servers_) {
        const Connection& connection = *connection_for(server);
        if (connection.was_reached && !connection.system) losses.push_back(loss_of_server(server));
    }
    return losses;
}

bool Desktop::ping(SurfaceKind server) const {
    const Connection& connection = *connection_for(server);
    const bool was_reached = connection.was_reached;
    return connection.backend.accepts_connection() || !was_reached;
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
