#pragma once

// What a report says in words and that anything depends on has a code beside the words. Only the code decides.

#include <compare>

#include "base/vulkan/call_names.hpp"
#include "report/names/names.hpp"
#include "report/stack.hpp"

namespace vksi {

// schemas/report.schema.json gives the meaning of each.
VKSI_ENUM(ReasonCode, none, not_requested, other_system, not_offered, no_display, no_library, cannot_present,
          unsupported, not_applicable, no_valid_swapchain, no_answer, not_recorded, cannot_read_back, replay_limit,
          call_failed, no_swapchain, too_many_timeouts, intermittent, pending, display_lost, window_closed,
          window_hidden, window_throttled, window_changed, picture_unreliable, gpus_changed, skipped_by_name,
          window_unwatched, machine_in_doubt, other)

// Why something was not checked, or has no answer.
struct Reason {
    ReasonCode code = ReasonCode::none;
    std::string text{};
    explicit operator bool() const { return code != ReasonCode::none; }
    bool operator==(const Reason&) const = default;
};

// Whether something other than the driver got in the way of what was due to be checked.
inline bool is_disturbance(const Reason& reason) {
    using enum ReasonCode;
    return contains({pending, display_lost, window_closed, window_hidden, window_throttled, window_changed,
                     window_unwatched, picture_unreliable, gpus_changed, machine_in_doubt},
                    reason.code);
}

// Something cannot be had or done here, and no driver is to blame.
struct Unavailable : std::exception {
    Unavailable(ReasonCode code, std::string text) : reason{code, std::move(text)} {}
    explicit Unavailable(Reason why) : reason(std::move(why)) {}
    const char* what() const noexcept override { return reason.text.c_str(); }

    Reason reason;
};

VKSI_ENUM(SignalCode, none, sigsegv, sigabrt, sigbus, sigill, sigfpe, sigtrap, sigkill, sigterm, sigxcpu, sigxfsz, exit,
          protocol_error, channel_overwritten, no_gpu_listed, other)

// How a call ended that gave no error code: mostly, what the worker died of.
struct Signal {
    SignalCode code = SignalCode::none;
    std::string text{};
    std::optional<int32_t> exit_status{};
    Stack stack{};
    bool operator==(const Signal&) const = default;
};

// What the worker does outside Vulkan.
VKSI_ENUM(Step, none, open_loader, connect_x11, connect_wayland, connect_glfw, open_window, read_window_size,
          show_window, wait_for_window, look_for_window, resize_window, clear_window, read_window_back, answer_desktop,
          ping_x11, ping_wayland, probe, other)
inline constexpr std::string_view step_words[] = {"",
                                                  "opening the Vulkan loader",
                                                  "XOpenDisplay",
                                                  "wl_display_connect",
                                                  "glfwInit",
                                                  "opening a window",
                                                  "reading the window's size",
                                                  "showing the window",
                                                  "waiting for the window",
                                                  "looking for the window",
                                                  "resizing the window",
                                                  "clearing the window",
                                                  "reading the window back",
                                                  "answering the desktop",
                                                  "a round trip to the X server",
                                                  "a round trip to the compositor",
                                                  "the probe",
                                                  "a step outside Vulkan"};
static_assert(std::size(step_words) == static_cast<size_t>(Step::other) + 1);

// A Vulkan function, whose name is its code, or a step outside Vulkan. Empty if none is known.
struct CallId {
    CallId() = default;
    CallId(VulkanCall call) : name(to_text(call)) {}
    // For a name that comes from a file or the command line.
    explicit CallId(std::string_view function) : name(function) {}
    CallId(Step its_step) : name(step_words[static_cast<size_t>(its_step)]), step(its_step) {}

    // Nothing for a step, or for a function that only a later release calls.
    std::optional<VulkanCall> vulkan_call() const { return is_vulkan() ? find_vulkan_call(name) : std::nullopt; }
    // Whether it is a Vulkan function of this kind, such as is_frame_call.
    bool is(bool (*kind)(VulkanCall)) const {
        const std::optional<VulkanCall> call = vulkan_call();
        return call && kind(*call);
    }
    bool is_vulkan() const { return step == Step::none && !name.empty(); }
    bool is_teardown() const { return is_vulkan() && name.starts_with("vkDestroy"); }
    bool empty() const { return step == Step::none && name.empty(); }
    std::pair<Step, std::string_view> code() const { return {step, step == Step::none ? name : std::string_view()}; }
    auto operator<=>(const CallId& other) const { return code() <=> other.code(); }
    bool operator==(const CallId& other) const { return code() == other.code(); }
    bool operator==(VulkanCall call) const { return step == Step::none && name == to_text(call); }

    std::string name;  // of a step, in words
    Step step = Step::none;
};

inline const std::string& to_text(const CallId& call) { return call.name; }
inline std::string code_of(const CallId& call) { return call.step == Step::none ? call.name : to_text(call.step); }

}  // namespace vksi
