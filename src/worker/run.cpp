#include "worker/run.hpp"

#include "platform/system.hpp"
#include "report/lookup.hpp"
#include "worker/machine.hpp"

namespace vksi {
namespace {

// Before any GPU is known, as opposed to a window system's failure or a teardown's.
bool is_startup_failure(const Failure& failure) {
    return failure.place == Place{} && !failure.call.starts_with("vkDestroy");
}

// How loaders say that there is no driver, or that it found no hardware.
bool means_no_gpu(const Failure& failure) {
    return is_startup_failure(failure) &&
           (failure.result == Result::incompatible_driver ||
            (failure.result == Result::initialization_failed && failure.call == "vkEnumeratePhysicalDevices"));
}

std::vector<Failure> take_failures(Report& report, bool (*wanted)(const Failure&)) {
    std::vector<Failure> taken;
    std::copy_if(report.failures.begin(), report.failures.end(), std::back_inserter(taken), wanted);
    std::erase_if(report.failures, wanted);
    return taken;
}

std::string manifest_name(const std::string& manifest) { return repair_utf8(from_path(to_path(manifest).filename())); }

// Lists the GPUs of these drivers and nothing more.
Report enumerate_with(const std::vector<std::string>& manifests, const Job& like, RunObserver& observer) {
    use_drivers(manifests);
    Job trial{.driver = manifest_name(manifests.front()), .enumerate_only = true, .timeout_ms = like.timeout_ms};
    // A display server that hung before must not be waited for again.
    std::copy_if(like.report.failures.begin(), like.report.failures.end(), std::back_inserter(trial.report.failures),
                 [](const Failure& it) { return it.outcome == FailureKind::display_lost; });
    supervise(trial, observer);
    return std::move(trial.report);
}

// One bad driver can hide every GPU.
void try_drivers_one_by_one(Job& job, const std::vector<std::string>& manifests, RunObserver& observer) {
    Report& report = job.report;
    const std::vector<Failure> together = take_failures(report, is_startup_failure);
    std::vector<std::string> working;
    std::vector<std::string> without_gpu;
    for (const std::string& manifest : manifests) {
        use_drivers({manifest});
        job.driver = manifest_name(manifest);
        job.first_index = static_cast<uint32_t>(report.devices.size());
        supervise(job, observer);
        if (report.devices.size() > job.first_index) working.push_back(manifest);
        if (!take_failures(report, means_no_gpu).empty()) without_gpu.push_back(manifest);
    }
    // Alone, a driver whose enumeration fails looks like one without hardware. Beside a working one it does not.

    for (const std::string& manifest : without_gpu) {
        if (working.empty()) break;
        Report pair = enumerate_with({manifest, working.front()}, job, observer);
        for (const Failure& failure : take_failures(pair, is_startup_failure)) report.failures.push_back(failure);
    }
    // With no driver that works, the cause may be something that they share, such as a layer. Only a lone crash or
    // hang still points at one. If none fails alone, the cause is their company.
    std::vector<Failure> named = take_failures(report, is_startup_failure);
    const bool lone_casualty = named.size() == 1 && named.front().outcome != FailureKind::failed;
    if (named.empty() || (working.empty() && !lone_casualty)) named = together;
    report.failures.insert(report.failures.end(), named.begin(), named.end());
    if (!working.empty())
        report.notes.push_back(cat("with all drivers loaded, ", together.front(), ", so they were probed one by one"));
}

bool is_lost_surface(const Failure& failure) {
    return failure.place.device && failure.place.name.kind &&
           (failure.outcome == FailureKind::crashed || failure.outcome == FailureKind::timed_out);
}

void blame_the_loader(Report& report, Failure& failure) {
    failure.foreign_surface = true;
    Device* const device = find_by(report.devices, &Device::index, failure.place.device);
    Surface* const surface = device ? find_by(device->surfaces, &Surface::kind, failure.place.name.kind) : nullptr;
    if (surface && surface->reason == to_text(failure)) surface->reason += cat("; ", foreign_surface_hint);
}

// An instance offers a surface kind if any driver has it. Only a driver's own instance shows whether this one does.
void find_foreign_surfaces(Job& job, const std::vector<std::string>& manifests, RunObserver& observer) {
    std::vector<Report> alone;
    alone.reserve(manifests.size());
    for (const std::string& manifest : manifests) alone.push_back(enumerate_with({manifest}, job, observer));
    for (Failure& failure : job.report.failures) {
        const Device* const device = locate(job.report, failure.place.device, {}).device;
        if (!is_lost_surface(failure) || !device) continue;
        std::vector<bool> offered;
        for (const Report& driver : alone) {
            const Device* const same = find_by(driver.devices, &Device::name, device->name);
            if (same && describe_driver(*same) == describe_driver(*device)) {
                offered.push_back(
                    contains(driver.system.instance_extensions, surface_extension(failure.place.name.kind.value())));
            }
        }
        if (!offered.empty() && !contains(offered, true)) blame_the_loader(job.report, failure);
    }
}

void probe_machine(Job& job, RunObserver& observer) {
    supervise(job, observer);
    const std::vector<Failure>& failures = job.report.failures;
    const std::vector<std::string> manifests = failures.empty() ? std::vector<std::string>{} : find_driver_manifests();
    if (interrupted() || manifests.size() < 2) return;
    if (job.report.devices.empty() && std::any_of(failures.begin(), failures.end(), is_startup_failure)) {
        try_drivers_one_by_one(job, manifests, observer);
    } else if (std::any_of(failures.begin(), failures.end(), is_lost_surface)) {
        find_foreign_surfaces(job, manifests, observer);
    }
}

// The layer stands for one GPU at a time.
void replay_report(Job& job, const Report& recorded, RunObserver& observer) {
    job.replay_layer = expose_replay_layer();
    for (size_t i = 0; i < std::max<size_t>(recorded.devices.size(), 1); ++i) {
        Report& part = job.replay.emplace();
        if (i < recorded.devices.size()) {
            part.devices.push_back(recorded.devices[i]);
            job.first_index = recorded.devices[i].index;
        }
        for (const Failure& failure : recorded.failures) {
            // A start-up failure beside recorded GPUs was got around by trying the drivers singly, which needs them
            // here.
            const bool repeatable = !is_startup_failure(failure) || recorded.devices.empty();
            if (repeatable && failure.place.device.value_or(job.first_index) == job.first_index)
                part.failures.push_back(failure);
        }
        supervise(job, observer);
    }
    for (Failure& failure : job.report.failures) {
        const Failure* const source = find_by(recorded.failures, &Failure::place, failure.place);
        if (source && source->foreign_surface) blame_the_loader(job.report, failure);
    }
}

void explain_gaps(Report& report) {
    const std::vector<Failure> no_gpu = take_failures(report, means_no_gpu);
    if (!no_gpu.empty()) {
        report.notes.push_back(cat(report.devices.empty() ? "no Vulkan driver found a GPU: " : "", no_gpu.front()));
    }
    if (report.devices.empty() && report.notes.empty() && !report.partial) {
        report.notes.push_back(report.failures.empty() ? "no Vulkan driver found a GPU"
                                                       : cat("no GPU was found: ", report.failures.front()));
    }
    for (const Device& device : report.devices) {
        report.partial =
            report.partial || std::any_of(device.surfaces.begin(), device.surfaces.end(), has_pending_work);
    }
}

}  // namespace

Report collect_report(const RunRequest& request, RunObserver& observer) {
    Job job{.keep_pictures = request.keep_pictures, .timeout_ms = static_cast<uint32_t>(request.timeout.count())};
    job.report = {.tool = this_tool(),
                  .source = request.replay ? Source::replay : Source::probe,
                  .run = request.settings,
                  .system = describe_system()};
    if (request.settings.validate) {
        job.report.validation.emplace();
        // By default the layer goes quiet after ten messages of one kind, and later invalid calls would look valid.
        set_env("VK_LAYER_DUPLICATE_MESSAGE_LIMIT", "1000000");
    }
    if (request.replay) {
        replay_report(job, *request.replay, observer);
    } else {
        probe_machine(job, observer);
    }
    if (job.window_closed) job.report.notes.push_back(cat(window_closed_reason, ", which ended the picture check"));
    job.report.partial = interrupted() || job.window_closed;
    explain_gaps(job.report);
    return std::move(job.report);
}

}  // namespace vksi
