#include "replay/replay.hpp"

#include "assess/rules/rules.hpp"
#include "base/vulkan/vulkan.hpp"
#include "report/attempt.hpp"

namespace vksi {
namespace {

constexpr VulkanCall mode_query = VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2KHR;

bool any_mode(const Device& device, bool (*holds)(const Mode&)) {
    return std::ranges::any_of(modes_in(device), [&](const Located& it) { return holds(*it.mode); });
}

// Under the names that the report lists, or else the one that older programs and loaders know.
void add_either(std::vector<std::string>& names, const std::vector<std::string>& listed, extension::Names either) {
    const auto [khr, ext] = either;
    if (contains(listed, khr)) names.emplace_back(khr);
    if (contains(listed, ext) || !contains(listed, khr)) names.emplace_back(ext);
}

// Where a report does not say what the GPU has, its modes do.
void add_device_extensions(Recording& recording, const Device& device) {
    using namespace extension;
    const Support maintenance1 = device.swapchain_maintenance1.value_or(
        Support{any_mode(device, [](const Mode& it) { return it.scaling.status != ScalingStatus::no_extension; })});
    const Support latest_ready = device.fifo_latest_ready.value_or(
        Support{any_mode(device, [](const Mode& it) { return it.mode == PresentMode::fifo_latest_ready; })});
    std::vector<std::string>& names = recording.device_extensions;
    if (maintenance1.extension) add_either(names, device.extensions, swapchain_maintenance1);
    if (latest_ready.extension) add_either(names, device.extensions, fifo_latest_ready);
    if (device.extensions.empty() ? any_mode(device, [](const Mode& it) { return is_shared(it.mode); })
                                  : contains(device.extensions, shared_presentable_image))
        names.emplace_back(shared_presentable_image);
    recording.maintenance1_feature = maintenance1.usable();
    recording.latest_ready_feature = latest_ready.usable();
}

void add_instance_extensions(Recording& recording, const Report& report, const Device& device) {
    using namespace extension;
    const auto add = [&](const char* name, bool wanted) {
        if (wanted) add_once(recording.instance_extensions, std::string(name));
    };
    for (const auto& [name, of_device] : {std::pair{surface_maintenance1_khr, swapchain_maintenance1_khr},
                                          {surface_maintenance1_ext, swapchain_maintenance1_ext}}) {
        add(name,
            contains(report.system.instance_extensions, name) || contains(recording.device_extensions, of_device));
    }
    add(swapchain_colorspace, contains(report.system.instance_extensions, swapchain_colorspace));
    bool counters = find_by(report.failures, &Failure::call,
                            CallId(VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2EXT)) != nullptr;
    for (const Surface& surface : device.surfaces) {
        counters = counters || (surface.capabilities && surface.capabilities->supported_surface_counters) ||
                   contains(surface.not_written, "VkSurfaceCapabilities2EXT");
        for (const SurfaceFormat& it : surface.formats.value_or(std::vector<SurfaceFormat>{}))
            add(swapchain_colorspace, it.color_space != "srgb_nonlinear" && it.color_space != color_space_not_given);
    }
    add("VK_KHR_display", counters);
    add(surface_counter, counters);
}

// A report that was written by hand may say what went wrong in a status alone.
void add_implied_failures(std::vector<Failure>& failures, uint32_t device, const Surface& surface) {
    if (std::ranges::any_of(failures, [&](const Failure& it) { return it.place.name.kind == surface.kind; })) return;
    for (const FailureKind outcome : {FailureKind::failed, FailureKind::crashed, FailureKind::timed_out}) {
        if (surface.status != status_after(outcome)) continue;
        failures.push_back({{device, {surface.kind}},
                            VulkanCall::vkGetPhysicalDeviceSurfaceFormatsKHR,
                            outcome,
                            static_cast<Result>(VK_ERROR_SURFACE_LOST_KHR)});
    }
    for (const Mode& mode : surface.present_modes) {
        if (mode.scaling.status != ScalingStatus::failed) continue;
        failures.push_back({{device, {surface.kind, mode.mode}},
                            mode_query,
                            FailureKind::failed,
                            static_cast<Result>(VK_ERROR_UNKNOWN)});
    }
}

// Those in which the layer knows which swapchain is meant.
bool is_swapchain_call(const CallId& call) { return call.is(manages_swapchain) || call.is(is_frame_call); }

void keep_only_answers(Mode& mode) {
    const auto is_usual = [](const Attempt& it) { return !went_wrong(it) && !has_picture(it); };
    // One that went well is news only where its cell did not.
    std::erase_if(mode.thorough, [&](const Attempt& it) {
        const Attempt* const cell = find_attempt(mode, it.combination, CaseKind::matrix);
        return it.outcome == Outcome::skipped ||
               (is_usual(it) && (!cell || cell->outcome == Outcome::created || cell->outcome == Outcome::skipped));
    });
    // Likewise, a listed value that went as the plain swapchain did is no news.
    const Attempt plain = plain_attempt(mode) ? *plain_attempt(mode) : Attempt{};
    mode.listed = filtered(mode.listed, [&](const Attempt& it) {
        return fails_by_its_value(mode, it) || (it.outcome == Outcome::created && went_wrong(plain));
    });
    std::erase_if(mode.attempts, [&](const Attempt& it) {
        return is_usual(it) && it.combination != Combination{} && it.images.value_or(0) == plain.images.value_or(0);
    });
    if (std::ranges::none_of(mode.lifecycle, went_wrong)) mode.lifecycle.clear();
    mode.intermittent.clear();
    for (Attempt* attempt : all_attempts(mode)) {
        attempt->reason = {};
        attempt->note.clear();
        attempt->signal.stack.clear();
        attempt->create_info.reset();
        attempt->microseconds = {};
        if (!has_picture(*attempt)) attempt->picture.reset();
        if (!attempt->picture) continue;
        Picture& picture = *attempt->picture;
        picture.png.clear();
        // A picture that fits a method is drawn from that.
        if (picture.seen && picture.seen->scaling != ObservedScaling::other)
            std::erase_if(picture.frames, [](const Frame& it) { return it.seen.has_value(); });
    }
}

bool was_never_tried(const Mode& mode) {
    return std::ranges::all_of(mode.attempts,
                               [](const Attempt& attempt) { return attempt.outcome == Outcome::skipped; });
}

// Whether the layer can tell it from its call's arguments.
bool is_told_by_its_call(const Failure& failure) {
    const CaseId& name = failure.place.name;
    if (!name.kind) {
        using enum VulkanCall;
        const auto calls = {vkCreateInstance, vkEnumeratePhysicalDevices, vkDestroyInstance, vkCreateDevice,
                            vkDestroyDevice};
        return contains(calls, failure.call);
    }
    if (failure.place.phase == Phase::picture) return name.mode && is_swapchain_call(failure.call);
    if (failure.place.phase == Phase::lifecycle) return false;
    return !name.combination && (name.mode ? failure.call == mode_query : failure.call.is(is_surface_call));
}

}  // namespace

Recording make_recording(const Report& report, const Device* device) {
    Recording recording{.has_gpu = device != nullptr, .instance_extensions = {extension::capabilities2}};
    if (device) add_device_extensions(recording, *device);
    if (device) add_instance_extensions(recording, report, *device);
    recording.failures = repeatable_failures(report, device);
    std::erase_if(recording.failures, [](const Failure& it) { return !is_told_by_its_call(it); });
    return recording;
}

std::vector<Mode> companion_modes(const Surface& recorded) {
    std::vector<Mode> companions;
    for (const Mode& mode : recorded.present_modes) {
        for (const Attempt* attempt : all_attempts(mode)) {
            for (const PresentMode name : attempt->mode_list) {
                if (find_by(recorded.present_modes, &Mode::mode, name) || find_by(companions, &Mode::mode, name))
                    continue;
                companions.push_back(
                    {.mode = name, .compatible_modes = mode.compatible_modes, .scaling = mode.scaling});
            }
        }
    }
    return companions;
}

SurfaceMapping map_surface(const Surface& recorded, SurfaceKind real_kind, bool takes_real_extent) {
    SurfaceMapping mapping{real_kind, takes_real_extent, recorded};
    std::vector<PresentMode> detailed;
    for (Mode& mode : mapping.recorded.present_modes) {
        detailed.push_back(mode.mode);
        keep_only_answers(mode);
    }
    for (const Mode& mode : companion_modes(recorded)) mapping.recorded.present_modes.push_back(mode);
    // A piece of a dump may answer for some modes, and not say which others there are.
    const bool is_from_a_piece = !recorded.listed_modes && std::ranges::all_of(recorded.present_modes, was_never_tried);
    if (is_from_a_piece) add_once(mapping.recorded.partly_read, std::string("Present Modes"));
    mapping.recorded.listed_modes = recorded.listed_modes.value_or(detailed);
    return mapping;
}

std::vector<Failure> repeatable_failures(const Report& report, const Device* device) {
    std::vector<Failure> failures = report.failures;
    // What the recorded run got around would hide the rest of it.
    std::erase_if(failures, [&](const Failure& it) {
        return it.avoided ||
               (device && (is_startup_failure(it) || it.place.device.value_or(device->index) != device->index));
    });
    for (const Surface& surface : device ? device->surfaces : std::vector<Surface>{})
        add_implied_failures(failures, device->index, surface);
    std::erase_if(failures, [](const Failure& it) {
        return !it.call.is_vulkan() || it.outcome == FailureKind::display_lost ||
               (it.outcome == FailureKind::failed && !it.result);
    });
    for (Failure& failure : failures) failure.signal.stack.clear();
    return failures;
}

std::vector<Failure> scenario_failures_beyond_presenting(const Device& device) {
    std::vector<Failure> failures;
    for (const Located& it : attempts_in(device)) {
        if (is_scenario(it.attempt->variant) && went_wrong(*it.attempt) && !is_swapchain_call(call_of(*it.attempt)))
            failures.push_back(failure_in(*it.attempt, {device.index, case_of(it), Phase::lifecycle}));
    }
    for (Failure& failure : failures) failure.signal.stack.clear();
    return failures;
}

std::vector<Finding> unreproduced_findings(const Assessment& recorded, const Device* device,
                                           const Recording& recording) {
    const Report& report = recorded.report();
    return filtered(recorded.findings(), [&](const Finding& it) {
        if ((device && it.device.value_or(device->index) != device->index) || has_trait(it, on_validation))
            return false;
        const auto answers_as_its_surface = [&](const SurfaceMapping& to) { return to.recorded.kind == it.name.kind; };
        const auto is_left_out = [&](const Failure& failure) {
            return failure.place == static_cast<const Place&>(it) && !contains(recording.failures, failure);
        };
        const Attempt* const attempt = locate(device, it.name).attempt;
        return it.intermittent || has_trait(it, never_replayed) ||
               it.call == VulkanCall::vkGetPhysicalDeviceSurfacePresentModes2EXT ||
               (it.name.kind && std::ranges::none_of(recording.surfaces, answers_as_its_surface)) ||
               std::ranges::any_of(report.failures, is_left_out) ||
               (attempt && went_wrong(*attempt) && !is_swapchain_call(call_of(*attempt)));
    });
}

}  // namespace vksi
