#include "diagnose/run.hpp"

#include "base/input_limits.hpp"
#include "diagnose/confirm.hpp"
#include "diagnose/workaround.hpp"
#include "phrases/phrases.hpp"
#include "replay/replay.hpp"

namespace vksi {
namespace {

// Each probe can uncover one more layer that stops the next call.
constexpr int most_workarounds = 4;

// Probes again for as long as that gets further. Returns the conditions of the probe whose report is left.
RunConditions get_around_faults(Report& report, ProbeRunner& runner, const RunRequest& request) {
    Workaround taken;
    for (int round = 0;; ++round) {
        if (request.replay) adopt_recorded_origins(report, *request.replay);
        confirm(report, runner, taken.conditions(), is_in_the_way);
        if (runner.has_stopped() || runner.window_closed() || round == most_workarounds) break;

        Workaround next = taken;
        if (!next.extend(report)) break;
        Report beyond = runner.probe(next.conditions(), report);
        if (beyond.devices.empty() && !report.devices.empty()) break;
        next.carry_over(report, beyond);
        report = std::move(beyond);
        taken = std::move(next);
    }
    return taken.conditions();
}

// A report must be small enough to be read again. Wrong pictures are evidence, so they are the last to go.
void limit_pictures(Report& report) {
    std::vector<Picture*> pictures;
    for (const Located& here : attempts_in(report)) {
        if (here.attempt->picture)
            pictures.push_back(&*locate_to_edit(report, here.device->index, case_of(here)).attempt->picture);
    }
    std::stable_partition(pictures.begin(), pictures.end(),
                          [](const Picture* picture) { return picture->verdict == PictureVerdict::mismatch; });
    size_t bytes = 0;
    for (Picture* const picture : pictures) {
        bytes += picture->png.size();
        if (bytes > input_limits::picture_mib << 20U) picture->png.clear();
    }
    if (bytes > input_limits::picture_mib << 20U) {
        report.notes.emplace_back(
            "some images are left out, to keep the report small; for all of them, probe one GPU at a time");
    }
}

void explain_gaps(Report& report, const ProbeRunner& runner) {
    report.partial = runner.has_stopped() || runner.window_closed();
    if (const std::optional<RunEnded>& end = runner.early_end()) {
        report.ended_by = end->code;
        report.notes.push_back(cat("the run ended early: ", end->what()));
        if (!report.system.low_limits.empty()) report.notes.push_back(advise_on_limits(report.system.low_limits));
    }
    if (runner.window_closed()) {
        report.notes.push_back(cat(window_closed_reason.text, ", so the checks that need a window ended early"));
    }
    if (report.devices.empty() && report.notes.empty() && !report.partial) {
        report.notes.push_back(report.failures.empty() ? "no Vulkan driver found a GPU"
                                                       : cat("no GPU was found: ", report.failures.front()));
    }
    for (const Device& device : report.devices) {
        if (std::ranges::any_of(device.surfaces, has_pending_work)) report.partial = true;
    }
}

}  // namespace

Report collect_report(const RunRequest& request, RunObserver& observer) {
    ProbeRunner runner(request, observer);
    Report report = runner.probe({}, {});
    runner.shield([&] {
        const RunConditions conditions = get_around_faults(report, runner, request);
        confirm(report, runner, conditions, [](const Finding&) { return true; });
        if (request.replay) skip_what_the_machine_cannot_do(report);
    });
    if (request.replay) adopt_recorded_machine(report, request.replay->report());
    label_if_under_replay(report);
    explain_gaps(report, runner);
    limit_pictures(report);
    return report;
}

}  // namespace vksi
