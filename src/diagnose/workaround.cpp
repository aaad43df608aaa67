#include "diagnose/workaround.hpp"

#include "assess/rules/rules.hpp"
#include "compare/diff/pairing.hpp"

namespace vksi {
namespace {

// Returns null if the finding is not about a failed call.
const Failure* failure_behind(const Report& report, const Finding& finding) {
    for (const Failure& failure : report.failures) {
        if (failure.place == static_cast<const Place&>(finding) && failure.call == finding.call) return &failure;
    }
    return nullptr;
}

}  // namespace

bool is_in_the_way(const Finding& finding) {
    return !finding.name.combination && has_trait(finding, always_rerun) && !finding.call.is_teardown();
}

bool Workaround::find_way_past(const Finding& finding, const Attribution& blame, const Failure* failure,
                               bool had_minimal_extensions) {
    const std::string fault = failure ? to_text(*failure) : finding.message;
    const bool is_of_layers = blame.origin == Origin::layer;
    const std::string under_layers = is_of_layers ? cat("under ", join(blame.layers), ", ") : "";
    // What a layer does to one surface is part of the report, like what it does to one cell.
    const bool stops_all = !finding.name.kind;

    if (stops_all && blame.needs_more_extensions && !had_minimal_extensions) {
        conditions_.minimal_extensions = true;
        add_once(notes_, cat(under_layers, "with all extensions enabled at once, ", fault,
                             ", so each surface was probed with only its own extensions"));
        return true;
    }
    if (!failure) return false;
    if (stops_all && is_of_layers && !blame.only_with_layer) {
        for (const std::string& layer : blame.layers) add_once(conditions_.without_layers, layer);
        const std::string_view them = blame.layers.size() == 1 ? "that layer" : "those layers";
        add_once(notes_, cat(under_layers, fault, ", so the driver was probed without ", them));
        return true;
    }
    if (!blame.intermittent) return false;
    add_once(notes_, cat(fault, " at first, so the run was started again"));
    return true;
}

bool Workaround::extend(const Report& report) {
    const Workaround before = *this;
    const Attributor attributor(report);
    bool is_extended = false;
    for (const Finding& finding : find_faults(report)) {
        const Attribution blame = attributor.attribute(finding);
        if (!is_in_the_way(finding) || !blame.rerun || contains(before.reruns_, *blame.rerun)) continue;
        // A replay is meant to meet the recorded faults.
        if (report.source == Source::replay && !blame.rerun->unrecorded) continue;
        const Failure* const failure = failure_behind(report, finding);
        if (!find_way_past(finding, blame, failure, before.conditions_.minimal_extensions)) continue;
        is_extended = true;
        if (!failure) continue;
        failures_.push_back(*failure);
        add_once(reruns_, *blame.rerun);
    }
    return is_extended;
}

void Workaround::carry_over(const Report& before, Report& after) {
    // Without some layers, the GPUs come in another order.
    const std::vector<GpuPair> pairs = pair_gpus(before, after);
    const auto renumber = [&](Place& place) {
        const GpuPair* const pair = find_by(pairs, &GpuPair::before, locate(before, place.device, {}).device);
        if (place.device && pair && pair->after) place.device = pair->after->index;
    };
    for (Rerun& rerun : reruns_) renumber(rerun);
    after.reruns = reruns_;
    for (Failure& failure : failures_) {
        renumber(failure.place);
        if (!contains(after.failures, failure)) after.failures.emplace_back(failure).avoided = true;
    }
    after.notes.insert(after.notes.begin(), notes_.begin(), notes_.end());
}

}  // namespace vksi
