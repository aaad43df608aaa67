#include "assess/verdict.hpp"

#include "assess/assessment.hpp"
#include "assess/rules/rules.hpp"
#include "report/names/layer_names.hpp"

namespace vksi {
namespace {

// What some cases say about scaling.
struct ScalingEvidence {
    bool is_faulty = false;
    bool was_created = false;
    bool is_incomplete = false;

    ScalingVerdict verdict() const {
        if (is_faulty) return ScalingVerdict::faulty;
        return was_created && !is_incomplete ? ScalingVerdict::works : ScalingVerdict::untested;
    }
};

// Whether a scaled case that went well, or was not run, leaves something open.
bool leaves_scaling_open(const CaseResult& result) {
    if (result.status == CaseStatus::unchecked) return true;
    // A scenario, a picture or a case of --thorough need not apply, but each cell is promised.
    if (!is_cell(result.name)) return false;
    if (result.status == CaseStatus::simulated) return true;
    return result.status == CaseStatus::skip && result.reason.code != ReasonCode::not_requested;
}

// Takes a case of a mode that offers a method.
void weigh(ScalingEvidence& evidence, const CaseResult& result) {
    const CaseKind kind = result.name.variant;
    // Every cell uses the scaling struct, and none can work without the plain swapchain.
    const bool bears_on_scaling =
        is_scaled(result.name) || kind == CaseKind::matrix || kind == CaseKind::plain || is_variant_of_cell(kind);
    if (!bears_on_scaling) return;
    const bool is_in_doubt = result.defect != Defect::none && result.status == CaseStatus::unchecked;
    // A late image says nothing against scaling, but leaves the rest of its scenario unchecked.
    if (is_in_doubt || result.defect == Defect::late) {
        evidence.is_incomplete = true;
    } else if (result.defect != Defect::none) {
        evidence.is_faulty = true;
    } else if (is_scaled(result.name)) {
        if (was_run(result)) evidence.was_created = true;
        if (leaves_scaling_open(result)) evidence.is_incomplete = true;
    }
}

void count_case(GpuVerdict& verdict, const Mode& mode, const CaseResult& result) {
    const CaseKind kind = result.name.variant;
    const bool went_well = result.defect == Defect::none;
    if (result.is_plain) {
        verdict.plain.add(result);
    } else if (is_scenario(kind)) {
        verdict.scenarios.add(result);
    } else if (kind == CaseKind::picture) {
        if (is_scaled(result.name) || !went_well) verdict.pictures.add(result);
    } else if (is_thorough(kind)) {
        verdict.thorough.add(result);
    } else if (offers_methods(mode) || (!went_well && !result.follows_plain)) {
        verdict.cells.add(result);
    }
}

void note_what_is_unanswered(GpuVerdict& verdict, const Surface& surface) {
    using enum SurfaceStatus;
    if (contains({failed, crashed, timed_out, skipped}, surface.status)) verdict.unanswered.push_back({surface.kind});
    const bool has_some_answer = std::ranges::any_of(surface.present_modes, is_answered);
    for (const Mode& mode : surface.present_modes) {
        if (is_answered(mode)) continue;
        CaseId name{surface.kind};
        if (has_some_answer) name.mode = mode.mode;
        add_once(verdict.unanswered, name);
        verdict.why_unanswered = mode.scaling.reason;
    }
}

ScalingSupport offer_of(const Surface& surface) {
    ScalingSupport offer;
    for (const Mode& mode : surface.present_modes) {
        if (is_answered(mode)) offer.status = mode.scaling.status;
        if (!offers_methods(mode)) continue;
        offer.methods.bits |= mode.scaling.methods.bits;
        offer.gravity_x.bits |= mode.scaling.gravity_x.bits;
        offer.gravity_y.bits |= mode.scaling.gravity_y.bits;
    }
    return offer;
}

void add_to_group(GpuVerdict& verdict, const Surface& surface, const ScalingEvidence& evidence) {
    if (std::ranges::none_of(surface.present_modes, is_answered)) return;
    const ScalingSupport offer = offer_of(surface);
    const ScalingVerdict scaling = offer.methods.bits == 0 ? ScalingVerdict::not_offered : evidence.verdict();
    for (SurfaceGroup& group : verdict.groups) {
        if (group.offer != offer || group.scaling != scaling) continue;
        group.kinds.push_back(surface.kind);
        return;
    }
    verdict.groups.push_back({{surface.kind}, offer, scaling});
}

bool lacks_selected_modes(const Device& device) {
    const auto lists_a_mode = [](const Surface& surface) {
        return surface.listed_modes && !surface.listed_modes->empty();
    };
    return modes_in(device).empty() && std::ranges::any_of(device.surfaces, lists_a_mode);
}

bool lacks_windows(const Device& device) {
    bool wanted_one = false;
    for (const Surface& surface : device.surfaces) {
        if (!facts_of(surface.kind).is_window) continue;
        if (surface.status != SurfaceStatus::unavailable && facts_of(host_of(surface)).is_window) return false;
        const ReasonCode reason = surface.reason.code;
        if (reason != ReasonCode::not_offered && reason != ReasonCode::skipped_by_name) wanted_one = true;
    }
    return wanted_one;
}

// Whether the finding is one of those for which the verdict tells of a failure, or of no answer at all.
bool is_behind(const GpuVerdict& verdict, const Finding& finding) {
    if (finding.intermittent || !finding.name.kind) return false;
    if (verdict.groups.empty()) return !is_single_case(finding.name) && has_trait(finding, hides_answer);
    return verdict.has_faults() && (is_single_case(finding.name) || finding.phase == Phase::picture);
}

LayersBehindVerdict find_layers_behind(const GpuVerdict& verdict, const Assessment& assessment, const Device& device) {
    LayersBehindVerdict layers;
    for (const Finding& finding : assessment.findings()) {
        if (finding.device != device.index || !is_behind(verdict, finding)) continue;
        if (finding.origin != Origin::layer) {
            layers.others_are_guilty_too = true;
            continue;
        }
        for (const std::string& layer : finding.layers) add_once(layers.guilty, layer);
    }
    if (assessment.report().source != Source::probe) return layers;
    for (const std::string& layer : beyond_ordering(layers_in_play(assessment.report()))) {
        const bool is_named_already = contains(layers.guilty, layer) || contains(device.implemented_by, layer);
        if (layer != validation_layer_name && !is_named_already) layers.in_between.push_back(layer);
    }
    return layers;
}

}  // namespace

bool is_answered(const Mode& mode) {
    return mode.scaling.status == ScalingStatus::reported || mode.scaling.status == ScalingStatus::no_extension;
}

bool offers_methods(const Mode& mode) {
    return mode.scaling.status == ScalingStatus::reported && mode.scaling.methods.bits != 0;
}

void CaseCounts::add(const CaseResult& result) {
    ++all;
    if (result.status == CaseStatus::flaky) {
        ++flaky;
    } else if (result.status == CaseStatus::unchecked) {
        ++unchecked;
    } else if (result.defect != Defect::none) {
        ++defects[result.defect];
    } else if (result.status == CaseStatus::simulated) {
        ++simulated;
    } else if (result.status == CaseStatus::skip) {
        ++skipped;
    } else {
        ++passed;
    }
}

size_t CaseCounts::failed() const {
    size_t sum = 0;
    for (const auto& [defect, count] : defects) sum += count;
    return sum;
}

bool GpuVerdict::offers_a_method() const {
    return std::ranges::any_of(groups, [](const SurfaceGroup& group) { return group.offer.methods.bits != 0; });
}

bool GpuVerdict::has_faults() const {
    return cells.failed() + pictures.failed() + plain.failed() + thorough.failed() + scenarios.failed() > 0;
}

GpuVerdict decide_verdict(const Assessment& assessment, const Device& device) {
    GpuVerdict verdict;
    ScalingEvidence on_gpu;
    for (const Surface& surface : device.surfaces) {
        ScalingEvidence on_surface;
        for (const Mode& mode : surface.present_modes) {
            for (const CaseResult* result : assessment.cases_in(device.index, {surface.kind, mode.mode})) {
                if (!is_single_case(result->name)) continue;
                count_case(verdict, mode, *result);
                if (!offers_methods(mode)) continue;
                weigh(on_surface, *result);
                weigh(on_gpu, *result);
            }
        }
        note_what_is_unanswered(verdict, surface);
        add_to_group(verdict, surface, on_surface);
    }
    if (!verdict.unanswered.empty()) on_gpu.is_incomplete = true;

    verdict.lacks_extension = device.swapchain_maintenance1 && !device.swapchain_maintenance1->extension;
    if (verdict.offers_a_method()) {
        verdict.scaling = on_gpu.verdict();
    } else if (!verdict.groups.empty() || verdict.lacks_extension) {
        verdict.scaling = ScalingVerdict::not_offered;
    }
    verdict.lacks_selected_modes = verdict.unanswered.empty() && lacks_selected_modes(device);
    verdict.lacks_windows = lacks_windows(device);
    verdict.layers = find_layers_behind(verdict, assessment, device);
    return verdict;
}

}  // namespace vksi
