#include "diagnose/run.hpp"

#include "assess/origin.hpp"
#include "assess/rules/rules.hpp"
#include "base/os/system.hpp"
#include "compare/diff/pairing.hpp"
#include "diagnose/trials.hpp"
#include "replay/replay.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

// Each probe can uncover one more layer that stops the next call.
constexpr int most_workarounds = 4;

// A fault above the cells hides everything behind it.
bool is_in_the_way(const Finding& finding) {
    return !finding.name.combination && has_trait(finding, always_rerun) && !finding.call.is_teardown();
}

// A way past the faults that are not the driver's.
struct Workaround {
    RunConditions setup;
    std::vector<Failure> failures{};
    std::vector<Rerun> reruns{};
    std::vector<std::string> notes{};
};

// Returns whether there is anything new to get around.
bool extend(Workaround& workaround, const Report& report) {
    const Workaround before = workaround;
    bool extended = false;
    for (const Finding& finding : find_faults(report)) {
        const Attribution blame = attribute(report, finding);
        if (!is_in_the_way(finding) || !blame.rerun || contains(before.reruns, *blame.rerun) ||
            blame.rerun->unrecorded != (report.source == Source::replay))
            continue;
        const auto failure = std::ranges::find_if(report.failures, [&](const Failure& it) {
            return it.place == static_cast<const Place&>(finding) && it.call == finding.call;
        });
        const bool failed = failure != report.failures.end();
        const std::string fault = failed ? to_text(*failure) : finding.message;
        const std::string layers = blame.origin == Origin::layer ? cat("under ", join(blame.layers), ", ") : "";
        // What a layer does to one surface is part of the report, like what it does to one cell.
        const bool stops_all = !finding.name.kind;
        if (stops_all && blame.needs_more_extensions && !before.setup.minimal_extensions) {
            workaround.setup.minimal_extensions = true;
            add_once(workaround.notes, cat(layers, "with all extensions enabled at once, ", fault,
                                           ", so each surface was probed with only its own extensions"));
        } else if (stops_all && failed && blame.origin == Origin::layer && !blame.only_with_layer) {
            for (const std::string& layer : blame.layers) add_once(workaround.setup.without_layers, layer);
            add_once(workaround.notes, cat(layers, fault, ", so the driver was probed without ",
                                           blame.layers.size() == 1 ? "that layer" : "those layers"));
        } else if (failed && blame.intermittent) {
            add_once(workaround.notes, cat(fault, " at first, so the run was started again"));
        } else {
            continue;
        }
        extended = true;
        if (!failed) continue;
        workaround.failures.push_back(*failure);
        add_once(workaround.reruns, *blame.rerun);
    }
    return extended;
}

// What was got around stays in the report, at the index that its GPU has now.
void carry_over(Workaround& workaround, const Report& before, Report& after) {
    const std::vector<GpuPair> pairs = pair_gpus(before, after);
    const auto move_over = [&](Place& place) {
        const GpuPair* const pair = find_by(pairs, &GpuPair::before, locate(before, place.device, {}).device);
        if (place.device && pair && pair->after) place.device = pair->after->index;
    };
    for (Rerun& rerun : workaround.reruns) move_over(rerun);
    after.reruns = workaround.reruns;
    for (Failure& failure : workaround.failures) {
        move_over(failure.place);
        if (contains(after.failures, failure)) continue;
        after.failures.push_back(failure);
        after.failures.back().avoided = true;
    }
    after.notes.insert(after.notes.begin(), workaround.notes.begin(), workaround.notes.end());
}

void explain_gaps(Report& report, bool window_closed) {
    report.partial = interrupted() || window_closed;
    if (window_closed)
        report.notes.push_back(cat(window_closed_reason.text, ", so the checks that need a window ended early"));
    if (report.devices.empty() && report.notes.empty() && !report.partial) {
        report.notes.push_back(report.failures.empty() ? "no Vulkan driver found a GPU"
                                                       : cat("no GPU was found: ", report.failures.front()));
    }
    for (const Device& device : report.devices) {
        report.partial = report.partial || std::ranges::any_of(device.surfaces, has_pending_work);
    }
}

}  // namespace

Report collect_report(const RunRequest& request, RunObserver& observer) {
    ProbeRunner runner(request, observer);
    Workaround taken;
    Report report = runner.probe(taken.setup, {});
    for (int workarounds = 0; workarounds <= most_workarounds; ++workarounds) {
        if (request.replay) adopt_recorded_origins(report, *request.replay);
        confirm(report, runner, taken.setup, is_in_the_way);
        Workaround next = taken;
        if (interrupted() || runner.window_closed() || workarounds == most_workarounds || !extend(next, report)) break;
        Report beyond = runner.probe(next.setup, report);
        if (beyond.devices.empty() && !report.devices.empty()) break;
        carry_over(next, report, beyond);
        report = std::move(beyond);
        taken = std::move(next);
    }
    confirm(report, runner, taken.setup, [](const Finding&) { return true; });
    if (request.replay) skip_what_the_machine_cannot_do(report);
    label_if_under_replay(report);
    explain_gaps(report, runner.window_closed());
    return report;
}

}  // namespace vksi
