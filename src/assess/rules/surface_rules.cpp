// Rules on what a GPU and a surface report about themselves.

#include <bit>

#include "assess/rules/rule_context.hpp"

namespace vksi {
namespace {

constexpr VulkanCall formats_call = VulkanCall::vkGetPhysicalDeviceSurfaceFormatsKHR;
constexpr VulkanCall modes_call = VulkanCall::vkGetPhysicalDeviceSurfacePresentModesKHR;

// `name` is that of a query or of its struct.
CallId capabilities_call(std::string_view name) {
    const std::string text = lower(name);
    if (text.ends_with("2ext")) return VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2EXT;
    if (text == "vksurfacecapabilitieskhr") return VulkanCall::vkGetPhysicalDeviceSurfaceCapabilitiesKHR;
    return VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2KHR;
}

// Runs a check on the surface's capabilities, if there are any.
template <void (*check)(const RuleContext&, const Capabilities&)>
void on_capabilities(const RuleContext& context) {
    if (context.surface->capabilities) check(context, *context.surface->capabilities);
}

void feature_missing(const RuleContext& context) {
    const auto check = [&](const std::optional<Support>& support, std::string_view name) {
        if (support && support->extension && support->feature == false) {
            context.about(name)
                .with_detail({std::string(name)})
                .with_remark("")
                .flag(cat("the ", name, " extension is listed, but its feature is false"), "false", "true");
        }
    };
    check(context.device->swapchain_maintenance1, "swapchain_maintenance1");
    check(context.device->fifo_latest_ready, "present_mode_fifo_latest_ready");
}

void image_count_range(const RuleContext& context) {
    const auto check = [&](uint32_t least, uint32_t most) {
        if (least >= 1 && (most == 0 || most >= least)) return;
        const std::string seen = cat("minImageCount ", least, ", maxImageCount ", most);
        const std::string expected = "a minimum of 1 or more, and a maximum of 0 or at least the minimum";
        if (least == 0) {
            context.with_detail({"zero"}).grouped_by("").flag("minImageCount is 0", seen, expected);
        } else {
            context.with_detail({"above_max"})
                .grouped_by(cat(least, " ", most))
                .flag(cat("minImageCount ", least, " is above maxImageCount ", most), seen, expected);
        }
    };
    if (!context.mode && context.surface->capabilities) {
        check(context.surface->capabilities->min_image_count, context.surface->capabilities->max_image_count);
    } else if (context.mode && context.mode->min_image_count && context.mode->max_image_count) {
        check(*context.mode->min_image_count, *context.mode->max_image_count);
    }
}

void extent_range(const RuleContext& context) {
    if (!context.surface->capabilities) return;
    Capabilities capabilities = *context.surface->capabilities;
    Extent& least = capabilities.min_image_extent;
    Extent& most = capabilities.max_image_extent;
    if (context.mode) {
        least = context.mode->min_image_extent.value_or(least);
        most = context.mode->max_image_extent.value_or(most);
        // A mode that repeats its surface's extents has no fault of its own.
        if (context.surface->unsteady || capabilities == *context.surface->capabilities) return;
    }
    const std::string seen = describe_extents(capabilities);
    const std::string expected = "min <= current <= max";
    if (!fits_within(least, most)) {
        context.with_detail({"currentExtent", "empty_range"})
            .grouped_by(cat(least, " ", most))
            .flag(cat("minImageExtent ", least, " is above maxImageExtent ", most), seen, expected);
        return;
    }
    // A mode's own current extent is not kept, so only its range is judged.
    const Extent current = capabilities.current_extent;
    if (context.mode || current == undetermined_extent) return;
    if (fits_within(least, current) && fits_within(current, most)) return;
    context.with_detail({"currentExtent"})
        .grouped_by(cat(current, " ", least, " ", most))
        .flag(cat("currentExtent ", current, " lies outside the image extents, ", least, " to ", most), seen, expected);
}

void array_layers(const RuleContext& context, const Capabilities& capabilities) {
    if (capabilities.max_image_array_layers == 0) context.flag("maxImageArrayLayers is zero", "0", "1 or more");
}

void transforms(const RuleContext& context, const Capabilities& capabilities) {
    if (capabilities.supported_transforms.bits == 0 && was_read_whole(*context.surface, "supportedTransforms"))
        context.with_detail({"supportedTransforms"}).flag("supportedTransforms is empty", "none", "at least one");
    if (!std::has_single_bit(static_cast<uint32_t>(capabilities.current_transform))) {
        context.about("currentTransform")
            .with_detail({"currentTransform"})
            .flag("currentTransform is not one transform", cat(capabilities.current_transform), "exactly one bit");
    }
}

void current_transform_unsupported(const RuleContext& context, const Capabilities& capabilities) {
    const bool judged_elsewhere = capabilities.supported_transforms.bits == 0 ||
                                  !std::has_single_bit(static_cast<uint32_t>(capabilities.current_transform));
    if (judged_elsewhere || capabilities.supported_transforms.has(capabilities.current_transform)) return;
    if (!was_read_whole(*context.surface, "supportedTransforms") ||
        !was_read_whole(*context.surface, "currentTransform"))
        return;
    context.with_detail({to_text(capabilities.current_transform)})
        .with_remark("")
        .flag(cat("supportedTransforms lacks currentTransform, ", capabilities.current_transform),
              cat(capabilities.current_transform), cat("one of ", capabilities.supported_transforms));
}

void composite_alpha(const RuleContext& context, const Capabilities& capabilities) {
    if (capabilities.supported_composite_alpha.bits == 0 && was_read_whole(*context.surface, "supportedCompositeAlpha"))
        context.flag("supportedCompositeAlpha is empty", "none", "at least one");
}

void color_attachment_usage(const RuleContext& context, const Capabilities& capabilities) {
    const auto modes = context.surface->listed_modes.value_or(std::vector{PresentMode::fifo});
    const auto check = [&](Flags<Usage> usage, std::string_view member) {
        if (usage.has(Usage::color_attachment) || !was_read_whole(*context.surface, member)) return;
        context.about(member)
            .with_detail({std::string(member)})
            .flag(cat(member, " lacks color_attachment"), cat(usage), "color_attachment among them");
    };
    if (!std::ranges::all_of(modes, is_shared)) check(capabilities.supported_usage_flags, "supportedUsageFlags");
    if (capabilities.shared_present_usage_flags && std::ranges::any_of(modes, is_shared)) {
        check(*capabilities.shared_present_usage_flags, "sharedPresentSupportedUsageFlags");
    }
}

void vblank_counter(const RuleContext& context, const Capabilities& capabilities) {
    const Flags<Counter> counters = capabilities.supported_surface_counters.value_or(Flags<Counter>{});
    const SurfaceKind kind = context.surface->kind;
    if (kind != SurfaceKind::display && kind != SurfaceKind::unknown && counters.has(Counter::vblank)) {
        context.in_call(capabilities_call("2ext"))
            .flag("supportedSurfaceCounters has vblank on a surface that is no display", cat(counters),
                  "no vblank counter");
    }
}

template <class Item>
void compare_lists(const RuleContext& context, const std::optional<std::vector<Item>>& plain,
                   const std::optional<std::vector<Item>>& other, const std::string& message) {
    if (!plain || !other) return;
    std::vector<std::string> odd;
    std::ranges::set_symmetric_difference(sorted_set(texts_of(*plain)), sorted_set(texts_of(*other)),
                                          std::back_inserter(odd));
    const std::string& call = context.draft.call.name;
    if (!odd.empty())
        context.about(call).with_detail(odd).grouped_by(call).flag(message, as_set(*other), as_set(*plain));
}

void queries_disagree(const RuleContext& context, const Capabilities& capabilities) {
    const Surface& surface = *context.surface;
    if (surface.unsteady) return;
    for (const Capabilities& other : surface.other_capabilities) {
        std::vector<std::string> members, seen, expected;
        for (const auto& [got, wanted] : differing(queried_values(other), queried_values(capabilities))) {
            members.push_back(got.name);
            seen.push_back(cat(got.name, " ", got));
            expected.push_back(cat(wanted.name, " ", wanted));
        }
        if (members.empty()) continue;
        context.in_call(capabilities_call(to_text(other.query)))
            .about(to_text(other.query))
            .with_detail(members)
            .flag(cat("the ", upper(to_text(other.query)), " and ", upper(to_text(capabilities.query)),
                      " queries differ in ", join(members)),
                  join(seen, "; "), join(expected, "; "));
    }
    compare_lists(context.in_call(VulkanCall::vkGetPhysicalDeviceSurfaceFormats2KHR), surface.formats,
                  surface.formats_2khr, "the 2KHR and KHR queries list different formats");
    compare_lists(context.in_call(VulkanCall::vkGetPhysicalDeviceSurfacePresentModes2EXT), surface.listed_modes,
                  surface.listed_modes_2ext, "the 2EXT and KHR queries list different present modes");
}

void chain_damaged(const RuleContext& context) {
    for (const std::string& call : context.surface->damaged_chains) {
        context.in_call(CallId(call))
            .about(call)
            .flag(cat(call, " overwrote an sType or pNext"), "changed", "left as given");
    }
}

void struct_not_written(const RuleContext& context) {
    std::vector<std::string> structs = context.mode ? context.mode->not_written : context.surface->not_written;
    if (context.mode && context.mode->scaling.status == ScalingStatus::not_written) {
        add_once(structs, std::string("VkSurfacePresentScalingCapabilitiesKHR"));
    }
    for (const std::string& name : structs) {
        const bool counts = name == compatibility_struct && context.mode && context.mode->compatible_roomy_array;
        std::string remark = "the query returns VK_SUCCESS";
        std::string seen = "VK_SUCCESS, and the marker that was put there";
        if (counts) {
            remark = "the query counts the compatible modes, and writes none";
            seen = "a count, and an array that is as it was";
        }
        context.in_call(capabilities_call(name))
            .about(name)
            .with_detail({name})
            .with_headline({name, "is never written", "are never written"})
            .grouped_by("")
            .with_remark(remark)
            .flag("the driver never writes " + name, seen, "the driver's answer");
    }
}

void no_formats(const RuleContext& context) {
    if (context.surface->formats && context.surface->formats->empty()) {
        context.in_call(formats_call).flag("the surface lists no format", "0 formats", "1 or more");
    }
}

void undefined_format(const RuleContext& context) {
    if (context.surface->formats && find_by(*context.surface->formats, &SurfaceFormat::format, "undefined")) {
        context.in_call(formats_call).flag("the surface lists VK_FORMAT_UNDEFINED", "undefined", "only real formats");
    }
}

void format_twin_missing(const RuleContext& context) {
    if (context.surface->unlisted_renderable_twins.empty()) return;
    const std::vector<std::string>& twins = context.surface->unlisted_renderable_twins;
    const std::string lack = "lacks " + join_with_and(twins);
    context.in_call(formats_call)
        .with_headline({"the list of formats", lack, lack})
        .with_detail(twins)
        .with_remark("a format's UNORM or SRGB twin must be listed too, if the GPU can render to it")
        .flag("a UNORM or SRGB format is listed without its renderable twin", cat("no ", join(twins)),
              "both twins in srgb_nonlinear");
}

void short_array(const RuleContext& context) {
    const auto check = [&](const std::optional<ArrayAnswer>& answer, std::string_view what, VulkanCall call) {
        if (!answer || context.surface->unsteady) return;
        if (answer->result == Result::incomplete && answer->count == answer->written &&
            answer->written <= answer->capacity)
            return;
        std::vector<std::string> detail{"count"};
        if (answer->written > answer->capacity) detail.emplace_back("overrun");
        context.in_call(call).about(what).with_detail(detail).flag(
            cat("the ", what, " query mishandles an array that is too short"),
            cat(answer->result, ", count ", answer->count, ", ", answer->written, " written into room for ",
                answer->capacity),
            "VK_INCOMPLETE, and a count of the entries written, within the room");
    };
    check(context.surface->formats_short_array, "formats", formats_call);
    check(context.surface->modes_short_array, "present modes", modes_call);
}

void fifo_missing(const RuleContext& context) {
    const auto& modes = context.surface->listed_modes;
    if (modes && !contains(*modes, PresentMode::fifo) && was_read_whole(*context.surface, "Present Modes"))
        context.in_call(modes_call).flag("fifo is not listed", as_set(*modes), "fifo among them");
}

}  // namespace

std::vector<Rule> surface_rules() {
    using enum Severity;
    constexpr std::string_view capabilities = "VkSurfaceCapabilitiesKHR";
    constexpr std::string_view formats = "vkGetPhysicalDeviceSurfaceFormatsKHR";
    constexpr std::string_view query2 = "vkGetPhysicalDeviceSurfaceCapabilities2KHR";
    return {
        {"feature-missing", error, on_device | always_rerun | in_dump | by_topic, "features-requirements",
         feature_missing, "A program that trusts the extension and enables its feature cannot create a device."},
        {"image-count-range", error, on_surface | on_mode | in_dump, capabilities, image_count_range,
         "A program that takes its number of images from this range makes an invalid swapchain."},
        {"extent-range", error, on_surface | on_mode | in_dump, capabilities, extent_range,
         "A program that takes its size from these extents may make an invalid swapchain."},
        {"array-layers", error, on_surface | in_dump, capabilities, on_capabilities<array_layers>,
         "A swapchain needs at least one array layer, so no valid swapchain exists."},
        {"transforms", error, on_surface | in_dump, capabilities, on_capabilities<transforms>,
         "A program that takes its preTransform from here makes an invalid swapchain."},
        {"current-transform-unsupported", warning, on_surface | in_dump, capabilities,
         on_capabilities<current_transform_unsupported>,
         "Most programs pass it as preTransform, and so make an invalid swapchain."},
        {"composite-alpha", error, on_surface | in_dump, capabilities, on_capabilities<composite_alpha>,
         "A swapchain must name one of these, so no valid swapchain exists."},
        {"color-attachment-usage", error, on_surface | in_dump | by_topic, capabilities,
         on_capabilities<color_attachment_usage>,
         "A program may not render to the swapchain's images, yet nearly all programs do so without checking."},
        {"vblank-counter", error, on_surface | in_dump, "VkSurfaceCapabilities2EXT", on_capabilities<vblank_counter>,
         "A program may ask for a counter that only a display can have."},
        {"queries-disagree", error, on_surface | by_call, query2, on_capabilities<queries_disagree>,
         "What a program takes to be valid depends on which query it uses."},
        {"chain-damaged", warning, on_surface | never_replayed | by_call, query2, chain_damaged,
         "A program that reuses the structs loses part of its next query, or crashes."},
        {"struct-not-written", error, on_surface | on_mode | hides_answer | by_topic, query2, struct_not_written,
         "A program reads stale data, and mistakes it for the driver's answer."},
        {"no-formats", error, on_surface | in_dump, formats, no_formats,
         "A swapchain must have a listed format, so no valid swapchain exists."},
        {"undefined-format", error, on_surface | in_dump, formats, undefined_format,
         "A program that picks that entry makes an invalid swapchain."},
        {"format-twin-missing", error, on_surface | in_dump, formats, format_twin_missing,
         "A program that wants the missing encoding finds no such format."},
        {"short-array", error, on_surface | by_call, formats, short_array,
         "A program with an array of fixed size may miss entries unawares, read unwritten ones, or have memory "
         "overwritten."},
        {"fifo-missing", error, on_surface | in_dump, "VkPresentModeKHR", fifo_missing,
         "Programs use fifo without asking, since every surface must have it."},
    };
}

}  // namespace vksi
