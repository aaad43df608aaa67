#include "replay/replay.hpp"

#include "assess/origin.hpp"
#include "base/os/environment.hpp"
#include "base/vulkan/vulkan.hpp"
#include "phrases/phrases.hpp"
#include "report/attempt.hpp"
#include "report/names/gpu_names.hpp"
#include "spec/case_pattern.hpp"
#include "spec/selection.hpp"
#include "window/desktop.hpp"

namespace vksi {
namespace {

constexpr const char* replayed_caption = "REPLAYED, not measured on this GPU. ";

// Its own kind if there is one here, and otherwise any that is no real screen.
SurfaceKind host_for(SurfaceKind recorded, const std::vector<SurfaceKind>& usable) {
    if (recorded != SurfaceKind::display && contains(usable, recorded)) return recorded;
    for (const SurfaceKindFacts& it : surface_kinds) {
        if (it.kind != SurfaceKind::display && contains(usable, it.kind)) return it.kind;
    }
    return recorded == SurfaceKind::display ? SurfaceKind::headless : recorded;
}

SurfacePlan plan_for(const Surface& recorded, const std::vector<SurfaceKind>& usable) {
    if (!was_reached(recorded)) {
        const ReasonCode code =
            is_pending(recorded) || !recorded.reason ? ReasonCode::not_recorded : recorded.reason.code;
        return {{recorded.kind, recorded.status, {code, "as recorded: " + recorded.reason.text}}};
    }
    SurfacePlan plan{.surface = {.kind = recorded.kind, .reason = pending_reason}, .modes = std::vector<PresentMode>{}};
    if (const SurfaceKind host = host_for(recorded.kind, usable); host != recorded.kind) plan.surface.host = host;
    for (const Mode& mode : recorded.present_modes) plan.modes->push_back(mode.mode);
    for (const Mode& mode : companion_modes(recorded)) plan.companions.push_back(mode.mode);
    const Extent size =
        recorded.capabilities ? recorded.window.value_or(recorded.capabilities->current_extent) : Extent{};
    if (fits_within({1, 1}, size) && fits_within(size, {4096, 4096})) plan.window = size;
    return plan;
}

// The layer tells surfaces apart by their real kinds, so those that share one take turns.
std::vector<std::vector<Surface>> take_turns(const std::vector<SurfacePlan>& plans, const RunSettings& run) {
    std::vector<std::vector<Surface>> turns(1);
    for (const SurfacePlan& plan : plans) {
        const Surface& surface = plan.surface;
        if (!is_pending(surface) || !selects(run, {surface.kind}, surface.host)) continue;
        const auto free = std::ranges::find_if(turns, [&](const std::vector<Surface>& turn) {
            return std::ranges::none_of(turn, [&](const Surface& it) { return host_of(it) == host_of(surface); });
        });
        (free == turns.end() ? turns.emplace_back() : *free).push_back(surface);
    }
    return turns;
}

// Under the EXT names, which every loader that knows either will pass. The probe knows where it is in the picture
// check, so it meets those failures itself.
Recording recording_for_probe(const Report& report, const Device* device) {
    Recording recording = make_recording(report, device);
    add_once(recording.instance_extensions, std::string(extension::surface_maintenance1_ext));
    std::erase(recording.instance_extensions, extension::surface_maintenance1_khr);
    for (std::string& name : recording.device_extensions) {
        if (name != extension::shared_presentable_image) name.replace(0, 6, "VK_EXT");
    }
    std::erase_if(recording.failures, [](const Failure& it) { return it.place.phase == Phase::picture; });
    recording.for_own_probe = true;
    return recording;
}

// Without a measurement to repeat, the layer shows what was asked for.
bool is_measured(const Attempt* recorded) {
    return recorded && has_picture(*recorded) && !recorded->picture->simulated;
}

std::vector<Caption> captions_for(const Device& recorded, Source source) {
    std::vector<CaseId> measured;
    for (const Located& it : attempts_in(recorded)) {
        if (is_measured(it.attempt)) measured.push_back(case_of(it));
    }
    return {
        {source == Source::example ? "REPLAYED EXAMPLE DATA, not measured on any GPU. " : replayed_caption, measured},
        {"SIMULATED, not measured on any GPU. "}};
}

// A recorded crash is repeated by the replay layer, whose stack would say nothing about the recorded driver.
void drop_replayed_stack(Signal& signal) {
    if (library_at_fault(signal.stack) == VKSCALEINFO_LAYER_FILE) signal.stack.clear();
}

void complete_mode(Mode& mode, const Mode& recorded) {
    if (recorded.scaling.status == ScalingStatus::not_queried && mode.scaling.status == ScalingStatus::reported) {
        mode = {.mode = mode.mode,
                .scaling = {ScalingStatus::not_queried,
                            {ReasonCode::not_recorded, "the replayed report has no answer for this mode"}},
                .control = mode.control,
                .attempts = mode.attempts,
                .listed = mode.listed,
                .lifecycle = mode.lifecycle};
    }
    for (Attempt* const it : all_attempts(mode)) {
        drop_replayed_stack(it->signal);
        const Attempt* const source = find_attempt(recorded, *it);
        if (it->outcome == Outcome::passed && source && went_wrong(*source))
            skip(*it, {ReasonCode::replay_limit, "the recorded fault could not be repeated on this machine"});
        it->simulated = (it->outcome == Outcome::passed || it->outcome == Outcome::created) &&
                        (!source || source->outcome == Outcome::skipped || source->simulated);
    }
    for (Attempt& attempt : mode.attempts) {
        if (has_picture(attempt)) attempt.picture->simulated = !is_measured(find_attempt(recorded, attempt));
    }
}

void complete_surface(Surface& surface, const Surface& recorded) {
    if (surface.status == SurfaceStatus::cannot_present && recorded.status != SurfaceStatus::cannot_present) {
        surface = {surface.kind,
                   SurfaceStatus::unavailable,
                   {ReasonCode::replay_limit, cat("the replaying machine cannot present to ", host_of(surface))},
                   surface.host};
    }
    // Both are the real driver's, as all rendering is.
    if (surface.formats && recorded.formats) surface.unlisted_renderable_twins = recorded.unlisted_renderable_twins;
    std::erase_if(surface.abilities, [&](const ExtensionFlag& it) { return !contains(recorded.abilities, it); });
    // The layer leaves these to the real driver, so its answers are not the recorded GPU's.
    surface.extension_masks.clear();
    for (Mode& mode : surface.present_modes) {
        if (const Mode* const source = find_by(recorded.present_modes, &Mode::mode, mode.mode))
            complete_mode(mode, *source);
    }
}

// The layer answers for what a GPU can do. What it is called is only a label.
void complete_device(Device& device, const Device& recorded) {
    Device named = recorded;
    named.queue_family_count = device.queue_family_count;
    named.swapchain_maintenance1 = device.swapchain_maintenance1;
    named.fifo_latest_ready = device.fifo_latest_ready;
    named.surfaces = std::move(device.surfaces);
    device = std::move(named);
    for (Surface& surface : device.surfaces) complete_surface(surface, *locate(&recorded, {surface.kind}).surface);
}

void complete_failure(const Report& report, Failure& failure, const Report& recorded) {
    drop_replayed_stack(failure.signal);
    const Failure* const source = find_by(recorded.failures, &Failure::place, failure.place);
    if (!source) return;
    const Surface* const surface = locate(report, failure.place.device, failure.place.name).surface;
    if (surface && source->call.vulkan_call() == facts_of(surface->kind).create_function &&
        failure.call.vulkan_call() == facts_of(host_of(*surface)).create_function)
        failure.call = source->call;
    failure.foreign_surface = source->foreign_surface;
}

// The probe would hold a pattern's GPU against the real one, so it gets those of the recorded GPU, for any GPU.
std::vector<CasePattern> patterns_for(const std::vector<CasePattern>& patterns, const std::string& recorded_gpu) {
    std::vector<CasePattern> chosen;
    for (const CasePattern& pattern : patterns) {
        if (matches(pattern.gpu, recorded_gpu)) chosen.push_back({.cases = pattern.cases});
    }
    return chosen;
}

}  // namespace

ReplayRun::ReplayRun(const Report& recorded) : recorded_(recorded), library_(replay_library()) {}

const std::vector<SurfaceKind>& ReplayRun::usable_kinds(Job& like, const Work& work) {
    if (usable_) return *usable_;
    Job job{.enumerate_only = true, .list_kinds_only = true, .timeout_ms = like.timeout_ms};
    carry_displays(like.report, job.report);
    work(job);
    carry_displays(job.report, like.report);
    return usable_.emplace(job.usable_kinds.value_or(Desktop::kinds()));
}

void ReplayRun::run_plan(Job& job, const Device* device, const Work& work) {
    job.surfaces.clear();
    for (const SurfaceKind kind : every<SurfaceKind>()) {
        if (const Surface* const recorded = locate(device, {kind}).surface)
            job.surfaces.push_back(plan_for(*recorded, usable_kinds(job, work)));
    }
    Recording recording = recording_for_probe(recorded_, device);
    recording.is_validated = job.report.validation.has_value();
    job.known_failures = repeatable_failures(recorded_, device);
    std::erase_if(job.known_failures, [&](const Failure& it) { return contains(recording.failures, it); });
    if (device) append(job.known_failures, scenario_failures_beyond_presenting(*device));

    for (const std::vector<Surface>& turn : take_turns(job.surfaces, job.extension_scope.value_or(job.report.run))) {
        recording.surfaces.clear();
        for (SurfacePlan& plan : job.surfaces) {
            plan.for_another_worker = !contains(turn, plan.surface);
            if (plan.for_another_worker) continue;
            recording.surfaces.push_back(
                map_surface(*locate(device, {plan.surface.kind}).surface, host_of(plan.surface), false));
        }
        const auto is_wanted = [&](const Surface& it) { return selects(job.report.run, {it.kind}, it.host); };
        if (!turn.empty() && std::ranges::none_of(turn, is_wanted)) continue;
        const WithVariables variables(listing_replay_layer());
        const WithRecording answers(recording);
        work(job);
    }
}

void ReplayRun::run_gpu(Job& job, const Device* device, const Work& work) {
    job.first_index = device ? device->index : 0;
    if (device && job.keep_pictures) job.captions = captions_for(*device, recorded_.source);
    // The probe would hold --gpu against the real GPU's name.
    const std::vector<Selection> filters = job.report.run.filters;
    for (Selection& it : job.report.run.filters) it.gpu.clear();
    const std::string name = device ? gpu_name(recorded_, device->index) : "";
    const auto skipped = std::exchange(job.report.run.skipped, patterns_for(job.report.run.skipped, name));
    const auto slow_cases = std::exchange(job.slow_cases, patterns_for(job.slow_cases, name));
    run_plan(job, device, work);
    job.report.run.filters = filters;
    job.report.run.skipped = skipped;
    job.slow_cases = slow_cases;
    if (Device* const found = device ? find_by(job.report.devices, &Device::index, device->index) : nullptr)
        complete_device(*found, *device);
}

void ReplayRun::run(Job& job, std::optional<uint32_t> only_gpu, const Work& work) {
    job.loader_wrapper = library_;
    bool any = false;
    for (const Device& device : recorded_.devices) {
        if (only_gpu.value_or(device.index) != device.index) continue;
        any = true;
        if (std::ranges::all_of(job.report.run.filters, [&](const Selection& it) { return selects(it, device); })) {
            run_gpu(job, &device, work);
        } else {
            job.report.devices.emplace_back(device).surfaces.clear();
        }
    }
    if (!any) run_gpu(job, nullptr, work);
    for (Failure& failure : job.report.failures) complete_failure(job.report, failure, recorded_);
    // The real drivers that did not load hide none of the recorded GPUs.
    if (!job.report.devices.empty()) job.report.system.drivers_not_loaded.clear();
    const std::vector<std::string>& active = job.report.system.active_layers;
    if (job.report.validation && contains(active, validation_layer_name) && !contains(active, replay_layer_name))
        throw UserError("--validate cannot watch a replay here, since the loader does not accept the replay layer");
}

void label_if_under_replay(Job& job) {
    if (!get_env(recording_variable).empty()) job.captions = {{replayed_caption}};
}

void label_if_under_replay(Report& report) {
    if (report.source == Source::replay || !contains(report.system.active_layers, replay_layer_name)) return;
    report.source = Source::replay;
    for (const Located& here : attempts_in(report)) {
        Attempt& it = *locate_to_edit(report, here.device->index, case_of(here)).attempt;
        if (has_picture(it) && it.picture->verdict == PictureVerdict::match) it.picture->simulated = true;
        it.simulated = it.outcome == Outcome::passed;
    }
}

}  // namespace vksi
