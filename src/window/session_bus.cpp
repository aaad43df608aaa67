#include "window/session_bus.hpp"

#include <thread>

#include "window/library.hpp"

namespace vksi {
namespace {

// The desktop ends the request when its connection closes, so a crash leaves nothing behind.
void inhibit_until(const std::string& address, const std::future<void>& ended) {
    const Library library("libdbus-1.so.3");
    const auto function = [&]<class Pointer>(Pointer pointer, const char* name) {
        library.load(pointer, name);
        return pointer;
    };
    using Act = void (*)(void* object);
    const auto act_on = [&](void* object, const char* name) { function(Act{}, name)(object); };
    using Open = void* (*)(const char* address, void* error);
    using Register = uint32_t (*)(void* connection, void* error);
    using NewCall = void* (*)(const char* service, const char* path, const char* interface, const char* method);
    using Append = uint32_t (*)(void* message, int first_type, ...);
    using Send = uint32_t (*)(void* connection, void* message, uint32_t* serial);

    void* const connection = function(Open{}, "dbus_connection_open_private")(address.c_str(), nullptr);
    if (!connection) return;
    constexpr const char* service = "org.freedesktop.ScreenSaver";
    void* const call = function(NewCall{}, "dbus_message_new_method_call")(service, "/org/freedesktop/ScreenSaver",
                                                                           service, "Inhibit");
    const char* const program = "vkscaleinfo";
    const char* const reason = "A test window must stay in sight";
    if (call && function(Register{}, "dbus_bus_register")(connection, nullptr) != 0) {
        function(Append{}, "dbus_message_append_args")(call, 's', &program, 's', &reason, 0);
        function(Send{}, "dbus_connection_send")(connection, call, nullptr);
        act_on(connection, "dbus_connection_flush");
        ended.wait();
    }
    if (call) act_on(call, "dbus_message_unref");
    act_on(connection, "dbus_connection_close");
    act_on(connection, "dbus_connection_unref");
}

}  // namespace

ScreenSaverInhibitor::ScreenSaverInhibitor() {
    const std::string address = get_env("DBUS_SESSION_BUS_ADDRESS");
    // Other kinds of address would start a bus, or reach over the network.
    if (!address.starts_with("unix:")) return;
    // On a thread that nobody waits for, since a bus that hangs must not hold up the run.
    std::thread([address, ended = ended_.get_future()] {
        try {
            inhibit_until(address, ended);
        } catch (const Unavailable&) {
            return;
        }
    }).detach();
}

}  // namespace vksi
