#include "assess/rules/machine_doubts.hpp"

namespace vksi {
namespace {

// Whether the surface's display server takes only shared memory, while the GPU presents its own buffers.
bool server_lacks_gpu_buffers(const System& system, const Device& device, SurfaceKind kind) {
    if (device.type == DeviceType::cpu) return false;
    if (kind == SurfaceKind::wayland) return system.compositor == CompositorKind::software;
    const bool is_x11 = kind == SurfaceKind::xcb || kind == SurfaceKind::xlib;
    // NVIDIA's driver copies its images to such a server.
    if (device.driver_name == nvidia_driver_name) return false;
    return is_x11 && system.x_server == XServerKind::software;
}

// One swapchain is proof that the machine has what it takes to present there.
bool has_any_swapchain(const Surface& surface) {
    return std::ranges::any_of(attempts_in(surface),
                               [](const Attempt* attempt) { return attempt->outcome == Outcome::created; });
}

// A driver that lacks something for presenting says so with an error. A crash is its own doing even then.
Doubt doubt_about_refusal(const RuleContext& context) {
    if (context.rule->harm != Harm::refuses || !context.surface || has_any_swapchain(*context.surface)) {
        return Doubt::none;
    }
    const System& system = context.report->system;
    const bool needs_devices = context.device->driver_name == nvidia_driver_name;
    if (needs_devices && !system.unusable_devices.empty()) return Doubt::unusable_device;
    if (server_lacks_gpu_buffers(system, *context.device, context.surface->kind)) return Doubt::no_gpu_buffers;
    return Doubt::none;
}

}  // namespace

Doubt doubt_from_machine(const RuleContext& context, bool is_intermittent) {
    // No machine excuses a wrong answer or a wrong picture.
    if (context.rule->harm == Harm::not_ranked) return Doubt::none;
    const Report& report = *context.report;
    // A server that dies takes along whichever call talks to it just then, on any surface or on none.
    const bool has_lost_display = find_by(report.failures, &Failure::outcome, FailureKind::display_lost) != nullptr;
    if (is_intermittent && has_lost_display) return Doubt::display_lost;
    const bool stops_the_program = context.rule->harm >= Harm::refuses;
    if (stops_the_program && !report.system.low_limits.empty()) return Doubt::low_limit;
    return doubt_about_refusal(context);
}

}  // namespace vksi
