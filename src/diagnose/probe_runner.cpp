#include "diagnose/probe_runner.hpp"

#include "assess/origin.hpp"
#include "base/os/environment.hpp"
#include "report/lookup.hpp"
#include "spec/selection.hpp"
#include "window/desktop.hpp"

namespace vksi {
namespace {

bool is_pending_anywhere(const Report& report, SurfaceKind kind) {
    return std::ranges::any_of(report.devices, [&](const Device& device) {
        const Surface* const surface = locate(&device, {kind}).surface;
        return surface && has_pending_work(*surface);
    });
}

std::vector<SurfacePlan> plan_surfaces(const RunSettings& run) {
    std::vector<SurfacePlan> plans;
    for (const SurfaceKind kind : every<SurfaceKind>()) {
        if ((kind == SurfaceKind::android || kind == SurfaceKind::unknown) && !names_surface(run, kind)) continue;
        plans.push_back({contains(Desktop::kinds(), kind)
                             ? Surface{kind, SurfaceStatus::skipped, pending_reason}
                             : Surface{kind, SurfaceStatus::unavailable, other_system_reason}});
    }
    return plans;
}

}  // namespace

ProbeRunner::ProbeRunner(const RunRequest& request, RunObserver& observer) : request_(request), observer_(observer) {
    if (request.replay) replay_.emplace(request.replay->report());
    // By default the layer goes quiet after ten messages of one kind, and later invalid calls would look valid.
    if (request.settings.validate) set_env("VK_LAYER_DUPLICATE_MESSAGE_LIMIT", "1000000");
}

const LayerSwitches& ProbeRunner::switches() { return switches_ ? *switches_ : switches_.emplace(); }

Job ProbeRunner::make_job(const RunSettings& run, const RunConditions& setup) {
    Job job{.plan_only = request_.plan_only,
            .keep_pictures = request_.keep_pictures,
            .timeout_ms = static_cast<uint32_t>(request_.timeout.count()),
            .surfaces = plan_surfaces(run)};
    job.report = {.tool = this_tool(),
                  .source = request_.replay ? Source::replay : Source::probe,
                  .run = run,
                  .system = describe_system()};
    if (request_.baseline) job.slow_cases = request_.baseline->slow_cases();
    label_if_under_replay(job);
    if (run.validate && !contains(setup.without_layers, validation_layer_name)) job.report.validation.emplace();
    // Arm's layer withdraws swapchain_maintenance1 once VK_KHR_display is enabled, which one query is not worth.
    job.skip_display_extension =
        setup.minimal_extensions ||
        (!request_.replay && !selects(request_.settings, {SurfaceKind::display}) && switches().replaces_display());
    return job;
}

void ProbeRunner::supervise_as(Job& job, const RunConditions& setup) {
    job.window_closed = window_closed_;
    if (setup.minimal_extensions && !job.extension_scope && !job.enumerate_only) {
        for (const SurfaceKind kind : every<SurfaceKind>()) {
            if (kind != SurfaceKind{} &&
                (!locate(job.report, job.first_index, {}).device || !is_pending_anywhere(job.report, kind)))
                continue;
            job.extension_scope = job.report.run;
            job.extension_scope->filters.push_back({.surfaces = {kind}});
            supervise(job, observer_);
        }
        job.extension_scope.reset();
    } else {
        supervise(job, observer_);
    }
    window_closed_ = job.window_closed;
}

void ProbeRunner::work(Job& job, const RunConditions& setup, std::optional<uint32_t> only_gpu) {
    if (!replay_) return supervise_as(job, setup);
    replay_->run(job, only_gpu, [&](Job& it) { supervise_as(it, setup); });
}

bool ProbeRunner::layers_hide_gpus(const Report& report, const RunConditions& setup) {
    if (!report.devices.empty() || std::ranges::none_of(report.failures, is_startup_failure)) return false;
    RunConditions bare = setup;
    for (const std::string& layer : switches().suspects(report)) add_once(bare.without_layers, layer);
    return bare != setup && !probe_part(report.run, bare, report, {}).devices.empty();
}

Report ProbeRunner::probe(const RunConditions& setup, const Report& earlier) {
    Job job = make_job(request_.settings, setup);
    const Variables off =
        setup.without_layers.empty() ? Variables{} : switches().turning_off(setup.without_layers, earlier);
    const auto work_so = [&](Job& it) {
        const WithVariables variables(off);
        work(it, setup);
    };
    drivers_ = {};
    work_so(job);
    // Layers first: one that spoils the instance does so for each driver alike.
    if (!layers_hide_gpus(job.report, setup)) {
        if (!request_.replay) drivers_.isolate_drivers(job, work_so);
        explain_missing_gpus(job.report);
    }
    job.report.run.variables = merged(request_.replay ? Variables{} : choosing_variables(), off);
    return std::move(job.report);
}

Report ProbeRunner::probe_part(const RunSettings& scope, const RunConditions& setup, const Report& report,
                               const Finding& finding) {
    Job job = make_job(scope, setup);
    job.report.failures = lost_displays(report);
    job.enumerate_only = report.devices.empty();
    job.extension_scope = setup.minimal_extensions ? scope : report.run;
    const WithVariables drivers(drivers_.prepare(job, report, finding));
    const WithVariables layers(switches().turning_off(setup.without_layers, report));
    const WithVariables unlisted(job.enumerate_only ? LayerSwitches::unlisting(setup.without_layers) : Variables{});
    work(job, setup, finding.device);
    return std::move(job.report);
}

}  // namespace vksi
