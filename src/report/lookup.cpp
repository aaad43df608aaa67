#include "report/lookup.hpp"

namespace vksi {
namespace {

template <class AnAttempt, class AMode>
std::vector<AnAttempt*> attempts_of(AMode& mode) {
    std::vector<AnAttempt*> all;
    if (mode.control) all.push_back(&*mode.control);
    for (AnAttempt& attempt : mode.attempts) all.push_back(&attempt);
    for (AnAttempt& attempt : mode.thorough) all.push_back(&attempt);
    for (AnAttempt& attempt : mode.lifecycle) all.push_back(&attempt);
    return all;
}

std::string extent_or_window(std::optional<Extent> extent, std::optional<Extent> window) {
    if (!extent) return "not written";
    return extent == window && extent != undetermined_extent ? "the window's size" : to_text(*extent);
}

}  // namespace

Tool this_tool() { return {"vkscaleinfo", VKSCALEINFO_VERSION}; }

std::vector<const Attempt*> all_attempts(const Mode& mode) { return attempts_of<const Attempt>(mode); }

std::vector<Attempt*> all_attempts(Mode& mode) { return attempts_of<Attempt>(mode); }

const Attempt* find_attempt(const Mode& mode, const Combination& combination, CaseKind variant) {
    if (variant == CaseKind::plain && mode.control) return &*mode.control;
    if (variant == CaseKind::plain || variant == CaseKind::matrix)
        return find_by(mode.attempts, &Attempt::combination, combination);
    for (const Attempt& attempt : is_thorough(variant) ? mode.thorough : mode.lifecycle) {
        if (attempt.combination == combination && attempt.variant == variant) return &attempt;
    }
    return nullptr;
}

const Attempt* plain_attempt(const Mode& mode) { return find_attempt(mode, {}, CaseKind::plain); }

bool is_plain(const Mode& mode, const Attempt& attempt) {
    return mode.control ? attempt.variant == CaseKind::plain
                        : attempt.combination == Combination{} && attempt.variant == CaseKind::matrix;
}

CaseId case_of(const Surface& surface, const Mode& mode, const Attempt& attempt) {
    return {surface.kind, mode.mode, attempt.combination, attempt.variant};
}

Located locate(const Device* device, const CaseId& name) {
    Located found{device};
    if (device && name.kind) found.surface = find_by(device->surfaces, &Surface::kind, *name.kind);
    if (found.surface && name.mode) found.mode = find_by(found.surface->present_modes, &Mode::mode, *name.mode);
    if (found.mode && name.combination) found.attempt = find_attempt(*found.mode, *name.combination, name.variant);
    return found;
}

Located locate(const Report& report, std::optional<uint32_t> device, const CaseId& name) {
    return locate(find_by(report.devices, &Device::index, device), name);
}

const char* surface_extension(SurfaceKind kind) {
    constexpr const char* by_kind[] = {"VK_KHR_xcb_surface",      "VK_KHR_xlib_surface",    "VK_KHR_wayland_surface",
                                       "VK_EXT_headless_surface", "VK_KHR_display",         "VK_KHR_win32_surface",
                                       "VK_EXT_metal_surface",    "VK_KHR_android_surface", "an unknown extension"};
    return by_kind[static_cast<size_t>(kind)];
}

const char* surface_creator(SurfaceKind kind) {
    constexpr const char* by_kind[] = {
        "vkCreateXcbSurfaceKHR",      "vkCreateXlibSurfaceKHR",         "vkCreateWaylandSurfaceKHR",
        "vkCreateHeadlessSurfaceEXT", "vkCreateDisplayPlaneSurfaceKHR", "vkCreateWin32SurfaceKHR",
        "vkCreateMetalSurfaceEXT",    "vkCreateAndroidSurfaceKHR",      "an unknown function"};
    return by_kind[static_cast<size_t>(kind)];
}

std::string not_offered_reason(SurfaceKind kind) { return cat("no driver offers ", surface_extension(kind)); }

ScalingStatus scaling_status(const Device& device, const Mode& mode) {
    const bool lacks = device.swapchain_maintenance1 && !device.swapchain_maintenance1->extension;
    return lacks && mode.scaling.status == ScalingStatus::not_queried ? ScalingStatus::no_extension
                                                                      : mode.scaling.status;
}

bool nothing_works(const Mode& mode) {
    const Attempt* const plain = plain_attempt(mode);
    return plain && plain->outcome != Outcome::created && went_wrong(*plain) &&
           !find_by(mode.attempts, &Attempt::outcome, Outcome::created);
}

const Attempt* cell_of(const Mode& mode, const Attempt& scenario) {
    const bool scaled = scenario.combination != Combination{};
    return find_attempt(mode, scenario.combination, scaled ? CaseKind::matrix : CaseKind::plain);
}

std::string call_of(const Attempt& attempt) {
    if (!attempt.call.empty()) return attempt.call;
    const auto is_one_of = [&](std::initializer_list<Symptom> symptoms) { return contains(symptoms, attempt.symptom); };
    using enum Symptom;
    if (is_one_of({wrong_image, acquire_stalled, acquire_unsignalled, image_lost, spare_image_lost}))
        return "vkAcquireNextImageKHR";
    const bool creating = !is_scenario(attempt.variant) || is_one_of({too_few_images, growth});
    return creating ? "vkCreateSwapchainKHR" : "vkQueuePresentKHR";
}

bool lacks_images(const Attempt& attempt) {
    return attempt.images && *attempt.images < attempt.requested_images.value_or(1);
}

bool out_of_date_despite_scaling(const Attempt& attempt) {
    if (attempt.symptom == Symptom::out_of_date) return true;
    return attempt.combination.scaling != Scaling::none && attempt.picture &&
           attempt.picture->after_resize == AfterResize::out_of_date;
}

bool went_wrong(const Attempt& attempt) {
    if (attempt.outcome != Outcome::created)
        return attempt.outcome != Outcome::skipped && attempt.outcome != Outcome::passed;
    return lacks_images(attempt) || out_of_date_despite_scaling(attempt) ||
           (attempt.picture && attempt.picture->verdict == PictureVerdict::mismatch);
}

void skip(Attempt& attempt, const std::string& reason) {
    attempt = {.combination = attempt.combination,
               .variant = attempt.variant,
               .mode_list = attempt.mode_list,
               .reason = reason,
               .picture = attempt.picture ? std::optional(Picture{.reason = reason}) : std::nullopt};
}

void count_scenario(ScenarioCounts& counts, const Attempt& scenario) {
    ++(went_wrong(scenario) ? counts.failed : scenario.outcome == Outcome::passed ? counts.passed : counts.skipped);
}

Summary summarize(const Report& report) {
    Summary summary;
    uint32_t* const by_outcome[] = {&summary.created, &summary.rejected, &summary.crashed, &summary.timed_out,
                                    &summary.skipped};
    for (const Device& device : report.devices) {
        ++summary.devices;
        for (const Surface& surface : device.surfaces) {
            if (surface.status == SurfaceStatus::probed) ++summary.surfaces_probed;
            for (const Mode& mode : surface.present_modes) {
                for (const Attempt& attempt : mode.attempts) {
                    ++summary.attempts;
                    ++*by_outcome[static_cast<size_t>(attempt.outcome)];
                }
                for (const Attempt& scenario : mode.lifecycle) count_scenario(summary.lifecycle, scenario);
            }
        }
    }
    for (const Finding& finding : report.findings) {
        ++(finding.severity == Severity::error ? summary.errors : summary.warnings);
    }
    return summary;
}

std::string to_text(Extent extent) {
    return extent == undetermined_extent ? "0xFFFFFFFF (set by the swapchain)" : cat(extent.width, "x", extent.height);
}

std::string to_text(const SurfaceFormat& format) { return cat(format.format, "/", format.color_space); }

std::string to_text(const CreateInfo& info) {
    return cat(info.extent, ", ", counted(info.min_image_count, "image"), ", ", info.format, ", usage ", info.usage,
               ", transform ", info.transform, ", alpha ", info.composite_alpha);
}

std::string to_text(const Growth& growth) {
    std::vector<std::string> parts;
    if (growth.kib > 0)
        parts.push_back(growth.kib % 1024 == 0 ? cat(growth.kib / 1024, " MiB") : cat(growth.kib, " KiB"));
    if (growth.handles > 0) parts.push_back(counted(growth.handles, "open handle"));
    return parts.empty() ? "an unknown amount" : "about " + join_with_and(parts);
}

std::string to_text(const Failure& failure) {
    const std::string signal = failure.signal.empty() ? "" : cat(" (", failure.signal, ")");
    switch (failure.outcome) {
        case FailureKind::crashed:
            return failure.signal == protocol_error_signal ? cat(failure.call, " met a ", failure.signal)
                                                           : cat(failure.call, " crashed", signal);
        case FailureKind::timed_out: return cat(failure.call, " did not return in time");
        case FailureKind::display_lost: return cat("the display server was lost during ", failure.call, signal);
        case FailureKind::failed: break;
    }
    return failure.result ? cat(failure.call, " returned ", *failure.result) : cat(failure.call, " failed", signal);
}

std::string describe_position(Gravity x, Gravity y) {
    if (x == Gravity::centered && y == Gravity::centered) return " in the centre";
    const std::string_view row = y == Gravity::min ? " top" : y == Gravity::max ? " bottom" : " middle";
    const std::string_view column = x == Gravity::min ? " left" : x == Gravity::max ? " right" : " centre";
    if (x == Gravity::none && y == Gravity::none) return "";
    return cat(" at the", y == Gravity::none ? "" : row, x == Gravity::none ? "" : column);
}

std::string_view describe_variant(CaseKind variant) {
    return variant == CaseKind::mode_list  ? " with a list of compatible modes"
           : variant == CaseKind::smallest ? " at the smallest extent"
           : variant == CaseKind::largest  ? " at the largest extent"
                                           : "";
}

std::string to_text(const ObservedPlacement& seen) {
    if (seen.scaling == ObservedScaling::other) return "a picture that fits no scaling method";
    std::string text = cat(seen.scaling, describe_position(seen.gravity_x, seen.gravity_y));
    if (seen.offset) text += cat(", off by ", seen.offset->x, " px in x and ", seen.offset->y, " px in y");
    return text;
}

std::string describe_extents(const Capabilities& it) {
    return cat("min ", it.min_image_extent, ", current ", it.current_extent, ", max ", it.max_image_extent);
}

std::string describe_request(const Combination& asked) {
    if (asked.scaling == Scaling::stretch) return to_text(asked.scaling);
    return cat(asked.scaling, describe_position(asked.gravity_x, asked.gravity_y));
}

std::string describe_driver(const Device& device) {
    std::vector<std::string> parts;
    const bool info_has_version = device.driver_info.find_first_of("0123456789") != std::string::npos;
    const std::string& version =
        info_has_version || device.driver_version.empty() ? device.driver_info : device.driver_version;
    // Several drivers name their device after themselves.
    const bool adds_name = !device.driver_name.empty() && !has_text(device.name, device.driver_name);
    if (!version.empty()) parts.push_back(cat(adds_name ? device.driver_name : "driver", " ", version));
    if (!device.api_version.empty()) parts.push_back("Vulkan " + device.api_version);
    return join(parts);
}

std::vector<NamedValue> shared_members(const Capabilities& capabilities, std::optional<Extent> window) {
    return {{"minImageCount", cat(capabilities.min_image_count)},
            {"maxImageCount", cat(capabilities.max_image_count)},
            {"currentExtent", extent_or_window(capabilities.current_extent, window)},
            {"minImageExtent", extent_or_window(capabilities.min_image_extent, window)},
            {"maxImageExtent", extent_or_window(capabilities.max_image_extent, window)},
            {"maxImageArrayLayers", cat(capabilities.max_image_array_layers)},
            {"supportedTransforms", cat(capabilities.supported_transforms)},
            {"currentTransform", cat(capabilities.current_transform)},
            {"supportedCompositeAlpha", cat(capabilities.supported_composite_alpha)},
            {"supportedUsageFlags", cat(capabilities.supported_usage_flags)}};
}

std::vector<NamedValue> scaling_members(const ScalingSupport& scaling, std::optional<Extent> window) {
    return {{"supportedPresentScaling", cat(scaling.methods)},
            {"supportedPresentGravityX", cat(scaling.gravity_x)},
            {"supportedPresentGravityY", cat(scaling.gravity_y)},
            {"minScaledImageExtent", extent_or_window(scaling.min_extent, window)},
            {"maxScaledImageExtent", extent_or_window(scaling.max_extent, window)}};
}

bool is_startup_failure(const Failure& failure) {
    return failure.place == Place{} && !failure.call.starts_with("vkDestroy");
}

void blame_the_loader(Report& report, Failure& failure) {
    failure.foreign_surface = true;
    Device* const device = find_by(report.devices, &Device::index, failure.place.device);
    Surface* const surface = device ? find_by(device->surfaces, &Surface::kind, failure.place.name.kind) : nullptr;
    if (surface && surface->reason == to_text(failure)) surface->reason += cat("; ", foreign_surface_hint);
}

}  // namespace vksi
