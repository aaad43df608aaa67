// Rules that the specification sets for one kind of surface.

#include "assess/rules/rule_context.hpp"

namespace vksi {
namespace {

void wayland_mailbox_missing(const RuleContext& context) {
    const auto& modes = context.surface->listed_modes;
    if (context.surface->kind == SurfaceKind::wayland && modes && !contains(*modes, PresentMode::mailbox) &&
        was_read_whole(*context.surface, "Present Modes")) {
        context.in_call(VulkanCall::vkGetPhysicalDeviceSurfacePresentModesKHR)
            .flag("mailbox is not listed on Wayland", as_set(*modes), "mailbox among them");
    }
}

void require_window_size(const RuleContext& context, const Capabilities& capabilities) {
    const Surface& surface = *context.surface;
    const Extent current = capabilities.current_extent;
    const bool sized = current != undetermined_extent && (current.width == 0) == (current.height == 0);
    // A minimised window reports 0x0.
    const bool current_holds =
        sized && (!surface.window || surface.unsteady || current == Extent{} || current == surface.window);
    const std::optional<Extent> window = current_holds ? current : surface.window;
    std::vector<std::string> members, wrong;
    const auto require = [&](bool holds, const char* member, Extent value) {
        if (holds) return;
        members.emplace_back(member);
        wrong.push_back(cat(member, " ", value));
    };
    require(current_holds, "currentExtent", current);
    require(!window || capabilities.min_image_extent == window, "minImageExtent", capabilities.min_image_extent);
    require(!window || capabilities.max_image_extent == window, "maxImageExtent", capabilities.max_image_extent);
    if (wrong.empty()) return;

    std::string message = cat(join_with_and(wrong), wrong.size() == 1 ? " is" : " are", " not the window's size");
    if (window) message += cat(", ", *window);
    std::string expected = "min = current = max = the window's size";
    if (surface.window) expected += cat(", ", *surface.window);
    context.with_detail(members)
        .grouped_by(cat(join(wrong), " ", window.value_or(Extent{})))
        .with_remark("currentExtent and both limits must be the window's size here")
        .flag(message, describe_extents(capabilities), expected);
}

std::string describe_required_extents(SurfaceKind kind) {
    if (kind == SurfaceKind::wayland) return "min 1x1, current 0xFFFFFFFF";
    if (kind == SurfaceKind::headless) return "current 0xFFFFFFFF";
    return "min 1x1";
}

void platform_extent(const RuleContext& context) {
    using enum SurfaceKind;
    if (!context.surface->capabilities) return;
    const Capabilities& capabilities = *context.surface->capabilities;
    const SurfaceKind kind = context.surface->kind;
    if (kind == xcb || kind == xlib || kind == win32) return require_window_size(context, capabilities);
    const bool fixes_size = facts_of(kind).takes_image_size && capabilities.current_extent != undetermined_extent;
    const bool has_minimum = (kind == wayland || kind == android) && capabilities.min_image_extent != Extent{1, 1};
    if (!fixes_size && !has_minimum) return;

    std::vector<std::string> members;
    std::vector<std::string> wrong;
    std::string values;
    std::string_view consequence = "A program that clamps its size to this minimum gets a larger image than it needs.";
    if (fixes_size) {
        members.emplace_back("currentExtent");
        wrong.push_back(cat("currentExtent is ", capabilities.current_extent, ", not 0xFFFFFFFF"));
        values += cat("current ", capabilities.current_extent);
        consequence = "A program takes that for the surface's size, and never learns that it may choose one.";
    }
    if (has_minimum) {
        members.emplace_back("minImageExtent");
        wrong.push_back(cat("minImageExtent is ", capabilities.min_image_extent, ", not 1x1"));
        values += cat("min ", capabilities.min_image_extent);
    }
    context.with_detail(members)
        .grouped_by(values)
        .with_remark("the specification fixes this for the platform")
        .with_consequence(consequence)
        .flag(join_with_and(wrong), describe_extents(capabilities), describe_required_extents(kind));
}

void platform_cannot_present(const RuleContext& context) {
    const Surface& surface = *context.surface;
    const std::optional<uint32_t> families = context.device->queue_family_count;
    if (surface.kind != SurfaceKind::metal && surface.kind != SurfaceKind::android) return;
    if (!families || !surface.present_queue_families || surface.present_queue_families->size() >= *families) return;
    // A driver that lacks the surface's extension can present from no family at all, and the rule does not bind it.
    if (surface.present_queue_families->empty()) return;
    context.in_call(VulkanCall::vkGetPhysicalDeviceSurfaceSupportKHR)
        .flag("not every queue family can present, which this platform requires",
              cat(surface.present_queue_families->size(), " of ", *families), "all");
}

}  // namespace

std::vector<Rule> platform_rules() {
    using enum Severity;
    return {
        {"wayland-mailbox-missing", error, on_surface | in_dump, "platformCreateSurface_wayland",
         wayland_mailbox_missing,
         "A program may use mailbox without asking, since every Wayland surface must have it."},
        {"platform-extent", error, on_surface | in_dump, "wsi", platform_extent,
         "A program that believes them may make an unscaled swapchain that does not fit its window, and cannot know "
         "what will be shown."},
        {"platform-cannot-present", error, on_surface | never_replayed, "platformQuerySupport_metal",
         platform_cannot_present, "A program need not ask on this platform, and may present from a queue that cannot."},
    };
}

}  // namespace vksi
