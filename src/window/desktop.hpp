#pragma once

#include <atomic>
#include <future>
#include <list>

#include "report/report.hpp"
#include "window/window.hpp"

namespace vksi {

// All the window systems of this build. They connect in the background while the driver starts.
class Desktop {
  public:
    // `so_far` is what earlier workers found. A server that they lost is left alone.
    explicit Desktop(const Report& so_far);

    // The kinds of surface that this operating system has.
    static std::vector<SurfaceKind> kinds();
    // How a report says that the server of this kind of surface is gone or silent, whatever call was being made.
    static Failure loss_of_server(SurfaceKind kind);

    // Call before creating the instance: layers talk to the display server from then on, and a dead one would look
    // like a hung driver.
    void finish_connecting(const std::function<void(SurfaceKind kind, Step step)>& announce);
    // Says what kind of server each connection has reached.
    void describe(System& system) const;
    // The servers that an earlier worker reached, and that are gone now.
    std::vector<Failure> newly_lost_servers() const;

    // One kind of surface for each server that ping() can ask. Any thread may call it.
    const std::vector<SurfaceKind>& servers() const { return servers_; }
    // Returns false if a server that was there is gone, and blocks for as long as it is silent. Any thread may call it.
    bool ping(SurfaceKind server) const;

    // Returns no reason if windows of this kind can be opened.
    Reason why_unavailable(SurfaceKind kind) const;
    // Throws Unavailable.
    std::unique_ptr<Window> open(SurfaceKind kind, Extent size) const;

  private:
    struct Backend {
        std::vector<SurfaceKind> kinds;
        std::unique_ptr<WindowSystem> (*connect)();
        Step connect_step = Step::none;
        // The members from here on are set only for a window system with a server.
        const char* variable = nullptr;  // names the server, for us and for drivers
        void (*load_library)() = nullptr;
        bool (*accepts_connection)() = nullptr;
        Step ping_step = Step::none;
    };
    struct Connection {
        explicit Connection(Backend its_backend) : backend(std::move(its_backend)) {}

        const Backend backend;
        std::future<std::unique_ptr<WindowSystem>> pending;
        std::unique_ptr<WindowSystem> system;
        Reason problem;
        std::atomic<bool> was_reached = false;  // by this worker or an earlier one
    };

    static std::vector<Backend> backends();
    void start_connecting(Connection& connection);
    const Connection* connection_for(SurfaceKind kind) const;

    std::list<Connection> connections_;
    std::vector<SurfaceKind> servers_;
};

}  // namespace vksi
