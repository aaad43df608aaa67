#include "window/session_bus.hpp"

#include <thread>

#include "window/library.hpp"

namespace vksi {
namespace {

// The few functions of libdbus that are used, so that the build does not need its headers.
struct DBus {
    struct Connection;
    struct Message;
    using Bool = uint32_t;
    static constexpr int type_string = 's';
    static constexpr int type_invalid = 0;  // ends a list of arguments

    // Throws Unavailable.
    DBus() {
        const Library library("libdbus-1.so.3");
        library.load(open, "dbus_connection_open_private");
        library.load(register_on_bus, "dbus_bus_register");
        library.load(new_method_call, "dbus_message_new_method_call");
        library.load(append_arguments, "dbus_message_append_args");
        library.load(send, "dbus_connection_send");
        library.load(flush, "dbus_connection_flush");
        library.load(release_message, "dbus_message_unref");
        library.load(close, "dbus_connection_close");
        library.load(release_connection, "dbus_connection_unref");
    }

    Connection* (*open)(const char* address, void* error) = nullptr;
    Bool (*register_on_bus)(Connection*, void* error) = nullptr;
    Message* (*new_method_call)(const char* service, const char* path, const char* interface,
                                const char* method) = nullptr;
    Bool (*append_arguments)(Message*, int first_type, ...) = nullptr;
    Bool (*send)(Connection*, Message*, uint32_t* serial) = nullptr;
    void (*flush)(Connection*) = nullptr;
    void (*release_message)(Message*) = nullptr;
    void (*close)(Connection*) = nullptr;
    void (*release_connection)(Connection*) = nullptr;
};

void send_inhibit(const DBus& dbus, DBus::Connection* connection) {
    constexpr const char* service = "org.freedesktop.ScreenSaver";
    DBus::Message* const call = dbus.new_method_call(service, "/org/freedesktop/ScreenSaver", service, "Inhibit");
    if (!call) return;
    const char* const program = "vkscaleinfo";
    const char* const reason = "A test window must stay in sight";
    dbus.append_arguments(call, DBus::type_string, &program, DBus::type_string, &reason, DBus::type_invalid);
    dbus.send(connection, call, nullptr);
    dbus.flush(connection);
    dbus.release_message(call);
}

// The desktop ends the request when its connection closes, so a crash leaves nothing behind.
void inhibit_until(const std::string& address, const std::future<void>& ended) {
    const DBus dbus;
    DBus::Connection* const connection = dbus.open(address.c_str(), nullptr);
    if (!connection) return;
    if (dbus.register_on_bus(connection, nullptr) != 0) {
        send_inhibit(dbus, connection);
        ended.wait();
    }
    dbus.close(connection);
    dbus.release_connection(connection);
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
