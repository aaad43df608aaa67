#include "diagnose/probe_runner.hpp"

#include "assess/origin.hpp"
#include "base/os/environment.hpp"
#include "diagnose/machine.hpp"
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
        const bool is_only_in_files = kind == SurfaceKind::android || kind == SurfaceKind::unknown;
        if (is_only_in_files && !names_surface(run, kind)) continue;
        if (contains(Desktop::kinds(), kind)) {
            plans.push_back({{kind, SurfaceStatus::skipped, pending_reason}});
        } else {
            plans.push_back({{kind, SurfaceStatus::unavailable, other_system_reason}});
        }
    }
    return plans;
}

}  // namespace

ProbeRunner::ProbeRunner(const RunRequest& request, RunObserver& observer) : request_(request), observer_(observer) {
    if (request.replay) replay_.emplace(request.replay->report());
    // By default the layer goes quiet after ten messages of one kind, and later invalid calls would look valid.
    if (request.settings.validate) set_env("VK_LAYER_DUPLICATE_MESSAGE_LIMIT", "1000000");
}

const LayerSwitches& ProbeRunner::switches() {
    if (!switches_) switches_.emplace();
    return *switches_;
}

void ProbeRunner::shield(const std::function<void()>& work) {
    try {
        work();
    } catch (const std::exception& error) {
        // Whatever goes wrong after the first cause is only its consequence.
        if (early_end_) return;
        if (!has_measured_ && dynamic_cast<const UserError*>(&error)) throw;
        early_end_ = explain_exception(error);
    }
}

Job ProbeRunner::make_job(const RunSettings& run, const RunConditions& conditions) {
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
    if (run.validate && !contains(conditions.without_layers, validation_layer_name)) job.report.validation.emplace();

    // Arm's layer withdraws swapchain_maintenance1 once VK_KHR_display is enabled, which one query is not worth.
    const bool needs_display = request_.replay || selects(request_.settings, {SurfaceKind::display});
    job.skip_display_extension = conditions.minimal_extensions || (!needs_display && switches().replaces_display());
    return job;
}

void ProbeRunner::supervise_shielded(Job& job) {
    if (has_stopped()) return;
    shield([&] { supervise(job, observer_); });
    // A replay is refused, if at all, only after its first GPU has been listed.
    if (!replay_ && !job.report.devices.empty()) has_measured_ = true;
}

void ProbeRunner::run_workers_for_each_kind(Job& job) {
    for (const SurfaceKind kind : every<SurfaceKind>()) {
        // The first worker also lists the GPUs, so it runs whether or not its kind is wanted.
        const bool is_first = kind == SurfaceKind{};
        const bool has_gpu = locate(job.report, job.first_index, {}).device != nullptr;
        if (!is_first && !(has_gpu && is_pending_anywhere(job.report, kind))) continue;
        job.extension_scope = job.report.run;
        job.extension_scope->filters.push_back({.surfaces = {kind}});
        supervise_shielded(job);
    }
    job.extension_scope.reset();
}

void ProbeRunner::run_workers(Job& job, const RunConditions& conditions) {
    job.window_closed = window_closed_;
    if (conditions.minimal_extensions && !job.extension_scope && !job.enumerate_only) {
        run_workers_for_each_kind(job);
    } else {
        supervise_shielded(job);
    }
    window_closed_ = job.window_closed;
}

void ProbeRunner::work(Job& job, const RunConditions& conditions, std::optional<uint32_t> only_gpu) {
    if (!replay_) return run_workers(job, conditions);
    replay_->run(job, only_gpu, [&](Job& part) { run_workers(part, conditions); });
    if (!job.report.devices.empty()) has_measured_ = true;
}

bool ProbeRunner::layers_hide_gpus(const Report& report, const RunConditions& conditions) {
    if (!report.devices.empty() || std::ranges::none_of(report.failures, is_startup_failure)) return false;
    RunConditions bare = conditions;
    for (const std::string& layer : switches().suspects(report)) add_once(bare.without_layers, layer);
    if (bare == conditions) return false;
    return !probe_part(report.run, bare, report, {}).devices.empty();
}

Report ProbeRunner::probe(const RunConditions& conditions, const Report& earlier) {
    Job job = make_job(request_.settings, conditions);
    carry_displays(earlier, job.report);
    Variables layers_off;
    if (!conditions.without_layers.empty()) layers_off = switches().turning_off(conditions.without_layers, earlier);
    const auto work_without_layers = [&](Job& part) {
        const WithVariables variables(layers_off);
        work(part, conditions);
    };
    drivers_ = {};
    shield([&] {
        work_without_layers(job);
        // Layers come first, since one that spoils the instance does so for each driver alike.
        if (layers_hide_gpus(job.report, conditions)) return;
        if (!replay_) drivers_.isolate_drivers(job, work_without_layers);
        explain_missing_gpus(job.report);
    });
    job.report.run.variables = merged(replay_ ? Variables{} : choosing_variables(), layers_off);
    if (!replay_) job.report.system.unusable_devices = find_unusable_devices(job.report.devices);
    return std::move(job.report);
}

Report ProbeRunner::probe_part(const RunSettings& scope, const RunConditions& conditions, const Report& report,
                               const Finding& finding) {
    Job job = make_job(scope, conditions);
    carry_displays(report, job.report);
    job.enumerate_only = report.devices.empty();
    job.extension_scope = conditions.minimal_extensions ? scope : report.run;
    const WithVariables drivers(drivers_.prepare(job, report, finding));
    const WithVariables layers(switches().turning_off(conditions.without_layers, report));
    // Without a GPU to ask, only the list of installed layers can show that one is out.
    const WithVariables unlisted(job.enumerate_only ? LayerSwitches::unlisting(conditions.without_layers)
                                                    : Variables{});
    work(job, conditions, finding.device);
    return std::move(job.report);
}

}  // namespace vksi
