#pragma once

#include <future>

#include "report/report.hpp"
#include "window/window.hpp"

namespace vksi {

// All the window systems of this build. They connect in the background while the driver starts.
class Desktop {
  public:
    // A server whose connection is among the `earlier` failures is left alone.
    explicit Desktop(const std::vector<Failure>& earlier);

    // Call before creating the instance: layers talk to the display server from then on, and a dead one would look
    // like a hung driver.
    void finish_connecting(const std::function<void(SurfaceKind kind, Step step)>& announce);
    // Those that this operating system has.
    static std::vector<SurfaceKind> kinds();
    // Empty if windows of this kind can be opened.
    Reason why_unavailable(SurfaceKind kind) const;
    std::unique_ptr<Window> open(SurfaceKind kind, Extent size) const;

  private:
    struct Backend {
        std::vector<SurfaceKind> kinds;
        Step step;
        std::string variable;  // names the server, for us and for drivers
        std::unique_ptr<WindowSystem> (*connect)();
        std::launch launch;
        void (*before_drivers)() = nullptr;  // what may not run beside a driver that is being loaded
    };
    struct Connection {
        Backend backend;
        std::future<std::unique_ptr<WindowSystem>> pending{};
        std::unique_ptr<WindowSystem> system{};
        Reason problem{};
    };
    static std::vector<Backend> backends();
    const Connection* connection_for(SurfaceKind kind) const;

    std::vector<Connection> connections_;
};

}  // namespace vksi
