// Rules on what a GPU and a surface report about themselves.

#include <bit>

#include "spec/rules.hpp"

namespace vksi {
namespace {

constexpr std::string_view formats_call = "vkGetPhysicalDeviceSurfaceFormatsKHR";
constexpr std::string_view modes_call = "vkGetPhysicalDeviceSurfacePresentModesKHR";

// `name` is that of a query or of its struct.
std::string capabilities_call(std::string_view name) {
    const std::string text = lower(name);
    return cat("vkGetPhysicalDeviceSurfaceCapabilities", text.ends_with("2ext")               ? "2EXT"
                                                         : text == "vksurfacecapabilitieskhr" ? "KHR"
                                                                                              : "2KHR");
}

// Runs a check on the surface's capabilities, if there are any.
template <void (*check)(const Subject&, const Capabilities&)>
void on_capabilities(const Subject& subject) {
    if (subject.surface->capabilities) check(subject, *subject.surface->capabilities);
}

void feature_missing(const Subject& subject) {
    const auto check = [&](const std::optional<Support>& support, std::string_view name) {
        if (support && support->extension && support->feature == false) {
            subject.about(std::string(name))
                .flag(cat("the ", name, " extension is listed, but its feature is false"), "false", "true");
        }
    };
    check(subject.device->swapchain_maintenance1, "swapchain_maintenance1");
    check(subject.device->fifo_latest_ready, "present_mode_fifo_latest_ready");
}

void image_count_range(const Subject& subject) {
    const auto check = [&](uint32_t least, uint32_t most) {
        if (least >= 1 && (most == 0 || most >= least)) return;
        subject.flag("the image counts are no valid range", cat("minImageCount ", least, ", maxImageCount ", most),
                     "a minimum of 1 or more, and a maximum of 0 or at least the minimum");
    };
    if (!subject.mode && subject.surface->capabilities) {
        check(subject.surface->capabilities->min_image_count, subject.surface->capabilities->max_image_count);
    } else if (subject.mode && subject.mode->min_image_count && subject.mode->max_image_count) {
        check(*subject.mode->min_image_count, *subject.mode->max_image_count);
    }
}

std::string describe_extents(const Capabilities& it) {
    return cat("min ", it.min_image_extent, ", current ", it.current_extent, ", max ", it.max_image_extent);
}

void extent_range(const Subject& subject) {
    if (!subject.surface->capabilities) return;
    Capabilities it = *subject.surface->capabilities;
    if (subject.mode) {
        const Extent least = subject.mode->min_image_extent.value_or(it.min_image_extent);
        const Extent most = subject.mode->max_image_extent.value_or(it.max_image_extent);
        if (subject.surface->unsteady || (least == it.min_image_extent && most == it.max_image_extent)) return;
        it.min_image_extent = least;
        it.max_image_extent = most;
    }
    // A mode's own current extent is not kept, so only its range is judged.
    const bool current_inside =
        subject.mode || it.current_extent == undetermined_extent ||
        (fits_within(it.min_image_extent, it.current_extent) && fits_within(it.current_extent, it.max_image_extent));
    if (current_inside && fits_within(it.min_image_extent, it.max_image_extent)) return;
    subject.flag("the image extents are out of order", describe_extents(it), "min <= current <= max");
}

void array_layers(const Subject& subject, const Capabilities& it) {
    if (it.max_image_array_layers == 0) subject.flag("maxImageArrayLayers is zero", "0", "1 or more");
}

void transforms(const Subject& subject, const Capabilities& it) {
    if (it.supported_transforms.bits == 0) subject.flag("no transform is supported", "none", "at least one");
    if (!std::has_single_bit(static_cast<uint32_t>(it.current_transform))) {
        subject.about("currentTransform")
            .flag("currentTransform is not one transform", cat(it.current_transform), "exactly one bit");
    }
}

void current_transform_unsupported(const Subject& subject, const Capabilities& it) {
    const bool judged_elsewhere =
        it.supported_transforms.bits == 0 || !std::has_single_bit(static_cast<uint32_t>(it.current_transform));
    if (judged_elsewhere || it.supported_transforms.has(it.current_transform)) return;
    subject.flag("currentTransform is not among the supported ones", cat(it.current_transform),
                 cat("one of ", it.supported_transforms));
}

void composite_alpha(const Subject& subject, const Capabilities& it) {
    if (it.supported_composite_alpha.bits == 0) subject.flag("no composite alpha is supported", "none", "at least one");
}

void color_attachment_usage(const Subject& subject, const Capabilities& it) {
    const auto modes = subject.surface->listed_modes.value_or(std::vector{PresentMode::fifo});
    const auto check = [&](Flags<Usage> usage, std::string_view member) {
        if (usage.has(Usage::color_attachment)) return;
        subject.about(std::string(member))
            .flag(cat(member, " lacks color_attachment"), cat(usage), "color_attachment among them");
    };
    if (!std::all_of(modes.begin(), modes.end(), is_shared)) check(it.supported_usage_flags, "supportedUsageFlags");
    if (it.shared_present_usage_flags && std::any_of(modes.begin(), modes.end(), is_shared)) {
        check(*it.shared_present_usage_flags, "sharedPresentSupportedUsageFlags");
    }
}

void vblank_counter(const Subject& subject, const Capabilities& it) {
    const Flags<Counter> counters = it.supported_surface_counters.value_or(Flags<Counter>{});
    if (subject.surface->kind != SurfaceKind::display && counters.has(Counter::vblank)) {
        subject.in_call(capabilities_call("2ext"))
            .flag("the vblank counter is offered on a surface that is no display", cat(counters), "no vblank counter");
    }
}

template <class Item>
void compare_lists(const Subject& subject, const std::optional<std::vector<Item>>& plain,
                   const std::optional<std::vector<Item>>& other, const std::string& message) {
    if (plain && other && as_set(*plain) != as_set(*other)) subject.flag(message, as_set(*other), as_set(*plain));
}

void queries_disagree(const Subject& subject, const Capabilities& it) {
    const Surface& surface = *subject.surface;
    if (surface.unsteady) return;
    const std::vector<NamedValue> wanted = shared_members(it);
    for (const Capabilities& other : surface.other_capabilities) {
        const std::vector<NamedValue> got = shared_members(other);
        std::vector<std::string> seen;
        std::vector<std::string> expected;
        for (size_t i = 0; i < got.size(); ++i) {
            if (got[i].value == wanted[i].value) continue;
            seen.push_back(cat(got[i].name, " ", got[i].value));
            expected.push_back(cat(wanted[i].name, " ", wanted[i].value));
        }
        if (seen.empty()) continue;
        subject.in_call(capabilities_call(to_text(other.query)))
            .flag(cat("the ", other.query, " capabilities differ from the ", it.query, " ones"), join(seen, "; "),
                  join(expected, "; "));
    }
    compare_lists(subject.in_call("vkGetPhysicalDeviceSurfaceFormats2KHR"), surface.formats, surface.formats_2khr,
                  "the 2khr formats differ from the khr ones");
    compare_lists(subject.in_call("vkGetPhysicalDeviceSurfacePresentModes2EXT"), surface.listed_modes,
                  surface.listed_modes_2ext, "the 2ext present modes differ from the khr ones");
}

void chain_damaged(const Subject& subject) {
    for (const std::string& call : subject.surface->damaged_chains) {
        subject.in_call(call).flag(cat(call, " overwrote an sType or pNext"), "changed", "left as given");
    }
}

void struct_not_written(const Subject& subject) {
    std::vector<std::string> structs = subject.mode ? subject.mode->not_written : subject.surface->not_written;
    if (subject.mode && subject.mode->scaling.status == ScalingStatus::not_written) {
        add_once(structs, std::string("VkSurfacePresentScalingCapabilitiesKHR"));
    }
    for (const std::string& name : structs) {
        subject.in_call(capabilities_call(name))
            .about(name)
            .flag("the driver never writes " + name, "VK_SUCCESS, and the marker that was put there",
                  "the driver's answer");
    }
}

void no_formats(const Subject& subject) {
    if (subject.surface->formats && subject.surface->formats->empty()) {
        subject.in_call(formats_call).flag("the surface lists no format", "0 formats", "1 or more");
    }
}

void undefined_format(const Subject& subject) {
    if (subject.surface->formats && find_by(*subject.surface->formats, &SurfaceFormat::format, "undefined")) {
        subject.in_call(formats_call).flag("the surface lists VK_FORMAT_UNDEFINED", "undefined", "only real formats");
    }
}

void format_twin_missing(const Subject& subject) {
    if (subject.surface->unlisted_renderable_twins.empty()) return;
    subject.in_call(formats_call)
        .flag("a UNORM or SRGB format is listed without its renderable twin",
              cat("no ", join(subject.surface->unlisted_renderable_twins)), "both twins in srgb_nonlinear");
}

void short_array(const Subject& subject) {
    const auto check = [&](const std::optional<ArrayAnswer>& answer, std::string_view what, std::string_view call) {
        if (!answer || subject.surface->unsteady) return;
        if (answer->result == Result::incomplete && answer->count == answer->written &&
            answer->written <= answer->capacity)
            return;
        subject.in_call(call).flag(cat("the ", what, " query mishandles an array that is too short"),
                                   cat(answer->result, ", count ", answer->count, ", ", answer->written,
                                       " written into room for ", answer->capacity),
                                   "VK_INCOMPLETE, and a count of the entries written, within the room");
    };
    check(subject.surface->formats_short_array, "formats", formats_call);
    check(subject.surface->modes_short_array, "present modes", modes_call);
}

void fifo_missing(const Subject& subject) {
    const auto& modes = subject.surface->listed_modes;
    if (modes && !contains(*modes, PresentMode::fifo))
        subject.in_call(modes_call).flag("fifo is not listed", as_set(*modes), "fifo among them");
}

void wayland_mailbox_missing(const Subject& subject) {
    const auto& modes = subject.surface->listed_modes;
    if (subject.surface->kind == SurfaceKind::wayland && modes && !contains(*modes, PresentMode::mailbox)) {
        subject.in_call(modes_call).flag("mailbox is not listed on Wayland", as_set(*modes), "mailbox among them");
    }
}

void platform_extent(const Subject& subject, const Capabilities& it) {
    const Surface& surface = *subject.surface;
    const auto require = [&](bool holds, const std::string& expected) {
        if (!holds) subject.flag("the extents break this platform's rule", describe_extents(it), expected);
    };
    const Extent current = it.current_extent;
    const bool from_one = it.min_image_extent == Extent{1, 1};
    switch (surface.kind) {
        case SurfaceKind::xcb:
        case SurfaceKind::xlib:
        case SurfaceKind::win32: {
            const bool sized = current != undetermined_extent && (current.width == 0) == (current.height == 0);
            // A minimised window reports 0x0.
            const bool as_window =
                !surface.window || surface.unsteady || current == Extent{} || current == surface.window;
            require(sized && as_window && it.min_image_extent == current && it.max_image_extent == current,
                    cat("min = current = max = the window's size", surface.window ? cat(", ", *surface.window) : ""));
            break;
        }
        case SurfaceKind::wayland:
            require(current == undetermined_extent && from_one, "min 1x1, current 0xFFFFFFFF");
            break;
        case SurfaceKind::headless: require(current == undetermined_extent, "current 0xFFFFFFFF"); break;
        case SurfaceKind::android: require(from_one, "min 1x1"); break;
        case SurfaceKind::display:
        case SurfaceKind::metal: break;
    }
}

void platform_cannot_present(const Subject& subject) {
    const Surface& surface = *subject.surface;
    const std::optional<uint32_t> families = subject.device->queue_family_count;
    if (surface.kind != SurfaceKind::metal && surface.kind != SurfaceKind::android) return;
    if (!families || !surface.present_queue_families || surface.present_queue_families->size() >= *families) return;
    // A driver that lacks the surface's extension can present from no family at all, and the rule does not bind it.
    if (surface.present_queue_families->empty()) return;
    subject.in_call("vkGetPhysicalDeviceSurfaceSupportKHR")
        .flag("not every queue family can present, which this platform requires",
              cat(surface.present_queue_families->size(), " of ", *families), "all");
}

}  // namespace

std::vector<Rule> surface_rules() {
    using enum Level;
    using enum Severity;
    constexpr std::string_view capabilities = "VkSurfaceCapabilitiesKHR";
    constexpr std::string_view formats = "vkGetPhysicalDeviceSurfaceFormatsKHR";
    constexpr std::string_view query2 = "vkGetPhysicalDeviceSurfaceCapabilities2KHR";
    return {
        {"feature-missing", error, "features-requirements", {device}, feature_missing, Recheck::always},
        {"image-count-range", error, capabilities, {surface, mode}, image_count_range},
        {"extent-range", error, capabilities, {surface, mode}, extent_range},
        {"array-layers", error, capabilities, {surface}, on_capabilities<array_layers>},
        {"transforms", error, capabilities, {surface}, on_capabilities<transforms>},
        {"current-transform-unsupported",
         warning,
         capabilities,
         {surface},
         on_capabilities<current_transform_unsupported>},
        {"composite-alpha", error, capabilities, {surface}, on_capabilities<composite_alpha>},
        {"color-attachment-usage", error, capabilities, {surface}, on_capabilities<color_attachment_usage>},
        {"vblank-counter", error, "VkSurfaceCapabilities2EXT", {surface}, on_capabilities<vblank_counter>},
        {"queries-disagree", error, query2, {surface}, on_capabilities<queries_disagree>},
        {"chain-damaged", warning, query2, {surface}, chain_damaged},
        {"struct-not-written", error, query2, {surface, mode}, struct_not_written},
        {"no-formats", error, formats, {surface}, no_formats},
        {"undefined-format", error, formats, {surface}, undefined_format},
        {"format-twin-missing", error, formats, {surface}, format_twin_missing},
        {"short-array", error, formats, {surface}, short_array},
        {"fifo-missing", error, "VkPresentModeKHR", {surface}, fifo_missing},
        {"wayland-mailbox-missing", error, "platformCreateSurface_wayland", {surface}, wayland_mailbox_missing},
        {"platform-extent", error, "wsi", {surface}, on_capabilities<platform_extent>},
        {"platform-cannot-present", error, "platformQuerySupport_metal", {surface}, platform_cannot_present},
    };
}

}  // namespace vksi
