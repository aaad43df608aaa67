#include "assess/gaps.hpp"

#include "base/os/environment.hpp"
#include "report/lookup.hpp"
#include "spec/case_pattern.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

using Results = std::vector<CaseResult>;

CaseResult make_gap(Gap gap) { return {.status = CaseStatus::unchecked, .detail = {to_text(gap)}, .gap = gap}; }

bool is_probed(const Surface& surface) { return surface.status == SurfaceStatus::probed; }

bool has_probed_surface(const Report& report) {
    return std::ranges::any_of(report.devices,
                               [](const Device& device) { return std::ranges::any_of(device.surfaces, is_probed); });
}

// Whether a swapchain was asked for, whatever became of it.
bool was_tried(const CaseResult& result) { return result.ending && result.ending->outcome != Outcome::skipped; }

// Whether the pattern covers the result under any name that a user may give it.
bool is_covered_by(const Report& report, const std::string& pattern, const CaseResult& result) {
    if (covers(pattern, result.name)) return true;
    CaseId name = result.is_plain ? plain_case_of(result.name) : result.name;
    if (covers(pattern, name)) return true;
    const Surface* const surface = locate(report, result.device, {name.kind}).surface;
    if (!surface || !surface->host) return false;
    name.kind = surface->host;
    return covers(pattern, name);
}

// What one filter names, as patterns: --present-mode fifo is */fifo.
std::vector<std::string> parts_named_by(const Selection& filter) {
    std::vector<std::string> parts = texts_of(filter.surfaces);
    for (const PresentMode mode : filter.present_modes) parts.push_back(cat("*/", mode));
    append(parts, texts_of(filter.cases));
    append(parts, filter.patterns);
    return parts;
}

// Leaves out what a later filter, as of `show`, has taken away again.
std::vector<std::string> parts_named_by(const RunSettings& run) {
    std::vector<std::string> parts;
    for (auto filter = run.filters.begin(); filter != run.filters.end(); ++filter) {
        const RunSettings later{.filters = {filter + 1, run.filters.end()}};
        Selection kept = *filter;
        std::erase_if(kept.surfaces, [&](SurfaceKind kind) { return !selects(later, {kind}); });
        std::erase_if(kept.present_modes, [&](PresentMode mode) { return !may_use(later, mode); });
        std::erase_if(kept.cases, [&](const CaseId& name) { return !selects(later, name); });
        if (!later.filters.empty()) kept.patterns.clear();
        for (const std::string& part : parts_named_by(kept)) add_once(parts, part);
    }
    return parts;
}

// Finds why a named part was not run: in the result of the part itself, or else of a surface or mode that could hold
// it.
Reason why_not_run(const Report& report, const Results& results, const std::string& part) {
    for (const CaseResult& result : results) {
        if (result.reason && is_covered_by(report, part, result)) return result.reason;
    }
    const bool names_its_surface = !part.starts_with('*');
    for (const CaseResult& result : results) {
        if (!result.reason || !result.name.kind || is_single_case(result.name)) continue;
        const bool may_be_why = names_its_surface || result.status == CaseStatus::unchecked;
        if (may_be_why && may_match_within(part, result.name)) return result.reason;
    }
    return {has_probed_surface(report) ? ReasonCode::not_offered : ReasonCode::other};
}

void add_unchecked_parts(Results& gaps, const Report& report, const Results& results) {
    const bool makes_swapchains = !report.run.query_only && report.source != Source::vulkaninfo;
    const auto is_checked = [&](const CaseResult& result) {
        if (!is_single_case(result.name)) return false;
        return !makes_swapchains || was_tried(result) || was_run(result);
    };
    for (const std::string& part : parts_named_by(report.run)) {
        const auto checks_part = [&](const CaseResult& result) {
            return is_checked(result) && is_covered_by(report, part, result);
        };
        if (std::ranges::any_of(results, checks_part)) continue;
        const Reason reason = why_not_run(report, results, part);
        // One list of surfaces may serve several operating systems.
        if (reason.code == ReasonCode::other_system || reason.code == ReasonCode::skipped_by_name) continue;
        CaseResult& gap = gaps.emplace_back(make_gap(Gap::named_but_unchecked));
        gap.detail.push_back(to_text(reason.code));
        gap.reason = reason;
        gap.subject = part;
    }
}

// Whether the filters name only cases or modes that the driver does not offer.
bool selects_nothing(const Report& report, const Results& results) {
    if (report.run.filters.empty()) return false;
    const auto lists_no_mode = [](const Surface& surface) {
        return !is_probed(surface) || surface.listed_modes == std::vector<PresentMode>{};
    };
    const auto offers_nothing = [&](const Device& device) {
        return std::ranges::all_of(device.surfaces, lists_no_mode);
    };
    if (std::ranges::all_of(report.devices, offers_nothing)) return false;
    return std::ranges::none_of(
        results, [](const CaseResult& result) { return is_single_case(result.name) && !result.is_only_beside; });
}

// The gap, if any, that leaves nothing of the run to go by.
Gap find_widest_gap(const Report& report, const Results& results) {
    if (report.partial) return Gap::partial;
    if (!has_probed_surface(report)) return Gap::nothing_probed;
    if (selects_nothing(report, results)) return Gap::nothing_selected;
    if (!report.run.query_only && std::ranges::none_of(results, was_tried)) return Gap::no_swapchain_tried;
    return Gap::none;
}

// A case that was due and went unchecked speaks for itself. This is for a check that applied to no case at all.
bool applied_to_nothing(Check check, const Results& results) {
    bool has_cases = false;
    for (const CaseResult& result : results) {
        if (check_of(result.name.variant) != check || result.name.variant == CaseKind::listed) continue;
        if (result.status != CaseStatus::skip || result.reason.code == ReasonCode::skipped_by_name) return false;
        has_cases = true;
    }
    // A driver without the extension has no case of --thorough, and is none the worse for it.
    return has_cases || check != Check::thorough;
}

Gap gap_for(Check check) {
    switch (check) {
        case Check::thorough: return Gap::no_thorough_case;
        case Check::picture: return Gap::no_picture;
        case Check::lifecycle: break;
    }
    return Gap::no_scenario;
}

// The loader passes over a layer that it cannot find, and that may be the very one that is being tested.
std::vector<std::string> find_missing_layers(const Report& report) {
    std::vector<std::string> missing;
    const bool went_on_without_layers = find_by(report.failures, &Failure::avoided, true) != nullptr;
    if (report.devices.empty() || went_on_without_layers) return missing;
    for (std::string variable : report.system.environment) {
        if (!contains(layer_enabling_variable_names, name_in(variable))) continue;
        for (const char separator : {'=', ':', ';'}) std::ranges::replace(variable, separator, ',');
        for (const std::string_view name : split(variable, ',')) {
            const bool is_one_layer = name.starts_with("VK_LAYER_") && !is_pattern(name);
            if (is_one_layer && !contains(report.system.active_layers, name)) add_once(missing, std::string(name));
        }
    }
    return missing;
}

}  // namespace

std::vector<CaseResult> find_gaps(const Report& report, const std::vector<CaseResult>& results) {
    Results gaps;
    if (const Gap widest = find_widest_gap(report, results); widest != Gap::none) gaps.push_back(make_gap(widest));
    add_unchecked_parts(gaps, report, results);
    for (const Check check : report.run.named_checks.value_or(std::vector<Check>{})) {
        if (applied_to_nothing(check, results)) gaps.push_back(make_gap(gap_for(check)));
    }
    if (report.run.validate && !report.validation) gaps.push_back(make_gap(Gap::not_validated));
    for (const std::string& layer : find_missing_layers(report)) {
        gaps.emplace_back(make_gap(Gap::layer_not_loaded)).subject = layer;
    }
    return gaps;
}

}  // namespace vksi
