// The few requests are put together here, so that no extension's library has to be installed.

#include <thread>

#include "window/x11_extensions.hpp"

namespace vksi {
namespace {

// Each request starts with a word that xcb fills in. The members are in the order of the protocol.
struct QueryVersion {
    static constexpr uint8_t opcode = 0;
    uint32_t header, major, minor;
};
struct CompositeRedirectWindow {
    static constexpr uint8_t opcode = 1;
    uint32_t header, window, manual;
};
struct ScreenSaverSuspend {
    static constexpr uint8_t opcode = 5;
    uint32_t header, suspend;
};
struct PresentSelectInput {
    static constexpr uint8_t opcode = 3;
    uint32_t header, event_id, window, mask;
};
struct PresentNotifyMsc {
    static constexpr uint8_t opcode = 2;
    uint32_t header, window, serial, unused;
    uint64_t target, divisor, remainder;
};

xcb_extension_t composite{"Composite", 0};
xcb_extension_t screen_saver{"MIT-SCREEN-SAVER", 0};
xcb_extension_t present{"Present", 0};

// Returns whether the server has the extension.
template <class Request>
bool send(xcb_connection_t* connection, xcb_extension_t& extension, Request request) {
    const xcb_query_extension_reply_t* const known = xcb_get_extension_data(connection, &extension);
    if (!known || known->present == 0) return false;
    constexpr bool has_reply = std::is_same_v<Request, QueryVersion>;
    const xcb_protocol_request_t kind{1, &extension, Request::opcode, has_reply ? uint8_t{0} : uint8_t{1}};
    iovec parts[3]{{}, {}, {&request, sizeof request}};  // xcb needs room for two before ours
    const unsigned sequence = xcb_send_request(connection, 0, &parts[2], &kind);
    if (has_reply) xcb_discard_reply(connection, sequence);
    xcb_flush(connection);
    return true;
}

// Returns false only if the server stays silent. An error or a lost connection says nothing about its pace.
bool await_event(xcb_connection_t* connection, std::chrono::milliseconds timeout) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    for (bool last_chance = false; !last_chance; std::this_thread::sleep_for(std::chrono::milliseconds(2))) {
        last_chance = std::chrono::steady_clock::now() >= deadline;
        if (Reply<xcb_generic_event_t>(xcb_poll_for_event(connection)) || xcb_connection_has_error(connection) != 0)
            return true;
    }
    return false;
}

}  // namespace

bool redirect_window(xcb_connection_t* connection, xcb_window_t window) {
    return send(connection, composite, QueryVersion{0, 0, 2}) &&
           send(connection, composite, CompositeRedirectWindow{0, window, 0});
}

void suspend_screen_saver(xcb_connection_t* connection) { send(connection, screen_saver, ScreenSaverSuspend{0, 1}); }

bool refreshes_slowly(xcb_window_t window, std::chrono::milliseconds timeout) {
    // A connection of its own gets no other events, and is in no driver's hands.
    const std::unique_ptr<xcb_connection_t, decltype(xcb_disconnect)> owner(xcb_connect(nullptr, nullptr),
                                                                            xcb_disconnect);
    xcb_connection_t* const connection = owner.get();
    constexpr uint32_t complete_notify_mask = 2;
    if (!send(connection, present, QueryVersion{0, 1, 0})) return false;
    send(connection, present, PresentSelectInput{0, xcb_generate_id(connection), window, complete_notify_mask});
    // Twice, since the first refresh may be just about to come.
    for (int refresh = 0; refresh < 2; ++refresh) {
        send(connection, present, PresentNotifyMsc{.window = window, .divisor = 1});
        if (!await_event(connection, timeout)) return true;
    }
    return false;
}

}  // namespace vksi
