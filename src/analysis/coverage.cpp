#include "analysis/rules.hpp"
#include "analysis/selection.hpp"

namespace vksi {
namespace {

using Test = bool (*)(const Attempt&);

bool was_tried(const Attempt& attempt) { return attempt.outcome != Outcome::skipped; }
bool is_any(const Attempt&) { return true; }
bool was_played(const Attempt& attempt) { return is_scenario(attempt.variant) && was_tried(attempt); }

// A filter's surface may be the one that a replay ran on.
bool any_attempt(const Device& device, const CaseId& scope, Test holds) {
    for (const Surface& surface : device.surfaces) {
        if (scope.kind && scope.kind != surface.kind && scope.kind != surface.host) continue;
        for (const Mode& mode : surface.present_modes) {
            if (scope.mode.value_or(mode.mode) != mode.mode) continue;
            const std::vector<const Attempt*> attempts =
                scope.combination ? std::vector{find_attempt(mode, *scope.combination, scope.variant, scope.listed)}
                                  : all_attempts(mode);
            if (std::ranges::any_of(attempts, [&](const Attempt* it) { return it && holds(*it); })) return true;
        }
    }
    return false;
}

bool any_attempt(const Report& report, const CaseId& scope, Test holds) {
    return std::ranges::any_of(report.devices, [&](const Device& device) { return any_attempt(device, scope, holds); });
}

bool examined_on_surface(const Located& here, const Finding& finding) {
    const Surface* const surface = here.surface;
    if (!surface || surface->status != SurfaceStatus::probed) return false;
    if (has_trait(finding, compares_modes) && surface->listed_modes &&
        surface->present_modes.size() < surface->listed_modes->size())
        return false;
    if (finding.name.combination) return here.attempt && was_tried(*here.attempt);
    if (finding.name.mode) {
        return here.mode && here.mode->scaling.status != ScalingStatus::not_queried &&
               here.mode->scaling.status != ScalingStatus::failed;
    }
    return finding.call != "vkGetPhysicalDeviceSurfaceCapabilities2EXT" ||
           (surface->capabilities && surface->capabilities->supported_surface_counters);
}

// One list of surfaces may serve several operating systems.
bool is_of_another_system(const Report& report, const CaseId& part) {
    const Surface* const surface = report.devices.empty() ? nullptr : locate(&report.devices.front(), part).surface;
    return surface && surface->reason.code == ReasonCode::other_system;
}

std::vector<CaseId> named_parts(const RunSettings& run) {
    std::vector<CaseId> parts;
    // A later filter may have taken away what an earlier one named.
    for (const Selection& filter : run.filters) {
        for (const SurfaceKind kind : filter.surfaces) add_once(parts, CaseId{kind});
        for (const PresentMode mode : filter.present_modes) add_once(parts, CaseId{std::nullopt, mode});
        for (const CaseId& name : filter.cases) add_once(parts, name);
    }
    const auto narrowed_away = [&](const CaseId& part) {
        const std::vector<Selection> later(run.filters.begin() + 1, run.filters.end());
        const bool asked_last = contains(named_parts({.filters = {run.filters.back()}}), part);
        return !asked_last &&
               !(part.kind ? selects({.filters = later}, part) : may_use({.filters = later}, *part.mode));
    };
    if (run.filters.size() > 1) std::erase_if(parts, narrowed_away);
    return parts;
}

std::vector<std::string> unchecked_options(const Report& report) {
    const RunSettings& run = report.run;
    std::vector<std::string> gaps;
    const Test is_scaled = [](const Attempt& it) {
        return it.combination.scaling != Scaling::none && misses_picture(it);
    };
    const Test is_judged = [](const Attempt& it) { return it.combination.scaling != Scaling::none && has_picture(it); };
    if (run.picture && !any_attempt(report, {}, has_picture)) {
        gaps.emplace_back(any_attempt(report, {}, misses_picture) ? "no picture could be checked"
                                                                  : "--picture applies to nothing that was selected");
    } else if (any_attempt(report, {}, is_scaled) && !any_attempt(report, {}, is_judged)) {
        gaps.emplace_back("no scaled picture could be checked");
    }
    // A driver without the extension has no such case, and is none the worse for it.
    if (any_attempt(report, {}, [](const Attempt& it) { return is_variant_of_cell(it.variant); }) &&
        !any_attempt(report, {}, [](const Attempt& it) { return is_variant_of_cell(it.variant) && was_tried(it); })) {
        gaps.emplace_back("no case of --thorough could be tried");
    }
    if (run.lifecycle && !any_attempt(report, {}, was_played))
        gaps.emplace_back("no case of --lifecycle could be checked");
    if (run.validate && !report.validation) gaps.emplace_back("the validation layer did not run");
    return gaps;
}

}  // namespace

bool is_on_the_way_to_a_swapchain(const CallId& call) {
    return call == "vkCreateDevice" || call == "vkDestroyDevice" || call == "vkGetPhysicalDeviceImageFormatProperties";
}

bool examined(const Report& report, const Device* device, const Finding& finding) {
    // Of the structs that a driver may leave unwritten, a dump shows only this one.
    const bool shows_in_dump = has_trait(finding, in_dump) || finding.topic == compatibility_struct;
    if (report.source == Source::vulkaninfo && !shows_in_dump) return false;
    if (has_trait(finding, on_validation) && !report.validation) return false;
    if (!finding.device) {
        return !report.devices.empty() &&
               (!finding.name.kind || (selects(report.run, finding.name) && summarize(report).surfaces_probed > 0));
    }
    if (!device) return false;
    const Located here = locate(device, finding.name);
    if (finding.phase == Phase::picture)
        return (here.surface || !finding.name.kind) && any_attempt(*device, finding.name, has_picture);
    if (finding.phase == Phase::lifecycle) return any_attempt(*device, finding.name, was_played);
    if (is_on_the_way_to_a_swapchain(finding.call)) return any_attempt(*device, finding.name, was_tried);
    if (has_trait(finding, on_device)) {
        const auto& support =
            finding.topic == "swapchain_maintenance1" ? device->swapchain_maintenance1 : device->fifo_latest_ready;
        return support && (support->feature || !support->extension);
    }
    return !finding.name.kind || examined_on_surface(here, finding);
}

std::vector<CaseId> unchecked_parts(const Report& report, bool needs_swapchains) {
    const Test is_checked = needs_swapchains && !report.run.query_only ? was_tried : is_any;
    return filtered(named_parts(report.run), [&](const CaseId& part) {
        return !any_attempt(report, part, is_checked) && !is_of_another_system(report, part);
    });
}

std::vector<std::string> unchecked_requests(const Report& report, bool needs_swapchains) {
    std::vector<std::string> gaps = mapped(unchecked_parts(report, needs_swapchains), [](const CaseId& part) {
        return name_part(part) + " was not checked on any GPU";
    });
    if (needs_swapchains) append(gaps, unchecked_options(report));
    return gaps;
}

bool tried_any_swapchain(const Report& report) { return any_attempt(report, {}, was_tried); }

bool covers(const Report& report, const CaseId& name) {
    if (report.source == Source::vulkaninfo && name.kind && !facts_of(*name.kind).is_window) return false;
    if (is_thorough(name.variant) && !report.run.thorough) return false;
    if (is_scenario(name.variant) && !report.run.lifecycle) return false;
    return selects(report.run, name);
}

bool creates_swapchains(const Report& report, const CaseId& name) {
    return !report.run.query_only && report.source != Source::vulkaninfo && !spares_screen(report, name.kind);
}

bool covers(const Report& report, const Device& device) {
    return std::ranges::all_of(report.run.filters, [&](const Selection& selection) {
        // An index says nothing about a GPU of another run.
        return !gpu_index(selection) && selects(selection, device);
    });
}

}  // namespace vksi
