// The few requests are put together here, so that no extension's library has to be installed.

#include <cstring>
#include <thread>

#include "base/os/running_clock.hpp"

// After ours, since Xlib's macros take many common words.
#include "window/x11/x11_extensions.hpp"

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
struct RandrGetScreenResourcesCurrent {
    static constexpr uint8_t opcode = 25;
    uint32_t header, window;
};
struct RandrGetOutputInfo {
    static constexpr uint8_t opcode = 9;
    uint32_t header, output, config_timestamp;
};
// The ids of the CRTCs follow it, and then those of the outputs.
struct RandrScreenResources {
    uint32_t header, length, timestamp, config_timestamp;
    uint16_t crtc_count, output_count, mode_count, names_length;
    uint32_t unused[2];
};

xcb_extension_t randr{"RANDR", 0};
xcb_extension_t xwayland{"XWAYLAND", 0};
xcb_extension_t nvidia_glx{"NV-GLX", 0};
xcb_extension_t dri3{"DRI3", 0};
xcb_extension_t composite{"Composite", 0};
xcb_extension_t screen_saver{"MIT-SCREEN-SAVER", 0};
xcb_extension_t present{"Present", 0};

bool server_has(xcb_connection_t* connection, xcb_extension_t& extension) {
    const xcb_query_extension_reply_t* const known = xcb_get_extension_data(connection, &extension);
    return known && known->present != 0;
}

// Returns the request's sequence number.
template <class Request>
unsigned queue_request(xcb_connection_t* connection, xcb_extension_t& extension, Request request, bool has_reply) {
    const xcb_protocol_request_t kind{1, &extension, Request::opcode, static_cast<uint8_t>(!has_reply)};
    iovec parts[3]{{}, {}, {&request, sizeof request}};  // xcb needs room for two before ours
    return xcb_send_request(connection, 0, &parts[2], &kind);
}

// Returns whether the server has the extension.
template <class Request>
bool send(xcb_connection_t* connection, xcb_extension_t& extension, Request request) {
    if (!server_has(connection, extension)) return false;
    constexpr bool has_reply = std::is_same_v<Request, QueryVersion>;
    const unsigned sequence = queue_request(connection, extension, request, has_reply);
    if (has_reply) xcb_discard_reply(connection, sequence);
    xcb_flush(connection);
    return true;
}

// Returns the bytes of the reply, or none if the request failed.
template <class Request>
std::string ask(xcb_connection_t* connection, xcb_extension_t& extension, Request request) {
    const unsigned sequence = queue_request(connection, extension, request, true);
    xcb_generic_error_t* error = nullptr;
    const Reply<xcb_generic_reply_t> reply(
        static_cast<xcb_generic_reply_t*>(xcb_wait_for_reply(connection, sequence, &error)));
    std::free(error);
    if (!reply) return "";
    // The length counts the words that follow the first 32 bytes.
    return {reinterpret_cast<const char*>(reply.get()), 32 + size_t{reply->length} * 4};
}

// Before version 23.1, Xwayland has no extension of its own, and shows only in the names of its outputs.
bool has_xwayland_output(xcb_connection_t* connection, xcb_window_t root) {
    if (!send(connection, randr, QueryVersion{0, 1, 3})) return false;
    const std::string reply = ask(connection, randr, RandrGetScreenResourcesCurrent{0, root});
    RandrScreenResources resources{};
    reply.copy(reinterpret_cast<char*>(&resources), sizeof resources);
    const size_t first_output_at = sizeof resources + resources.crtc_count * sizeof(uint32_t);
    if (resources.output_count == 0 || reply.size() < first_output_at + sizeof(uint32_t)) return false;
    uint32_t output = 0;
    std::memcpy(&output, &reply[first_output_at], sizeof output);
    // The name is the only text in this reply.
    return has_text(ask(connection, randr, RandrGetOutputInfo{0, output, resources.config_timestamp}), "XWAYLAND");
}

// Returns false only if the server stays silent. An error or a lost connection says nothing about its pace.
bool await_event(xcb_connection_t* connection, std::chrono::milliseconds timeout) {
    const RunningClock::time_point deadline = RunningClock::now() + timeout;
    while (true) {
        const bool is_last_chance = RunningClock::now() >= deadline;
        const Reply<xcb_generic_event_t> event(xcb_poll_for_event(connection));
        if (event || xcb_connection_has_error(connection) != 0) return true;
        if (is_last_chance) return false;
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
}

}  // namespace

XServerKind identify_server(xcb_connection_t* connection, xcb_window_t root) {
    if (server_has(connection, xwayland) || has_xwayland_output(connection, root)) return XServerKind::xwayland;
    if (server_has(connection, nvidia_glx)) return XServerKind::nvidia;
    return server_has(connection, dri3) ? XServerKind::dri3 : XServerKind::software;
}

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
