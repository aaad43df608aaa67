#include "diagnose/probe_runner.hpp"

#include "assess/rules/rules.hpp"
#include "base/text/unicode.hpp"
#include "supervisor/supervisor.hpp"

namespace vksi {
namespace {

// How loaders say that there is no driver, or that it found no hardware.
bool means_no_gpu(const Failure& failure) {
    return is_startup_failure(failure) && failure.outcome == FailureKind::failed &&
           (!failure.result || failure.result == Result::incompatible_driver ||
            (failure.result == Result::initialization_failed &&
             failure.call == VulkanCall::vkEnumeratePhysicalDevices));
}

std::vector<Failure> take_failures(Report& report, bool (*wanted)(const Failure&)) {
    std::vector<Failure> taken = filtered(report.failures, wanted);
    std::erase_if(report.failures, wanted);
    return taken;
}

std::string manifest_name(const std::string& manifest) { return repair_utf8(from_path(to_path(manifest).filename())); }

// Lists the GPUs of these drivers and nothing more.
Report enumerate_with(const std::vector<std::string>& manifests, const Job& like, const Drivers::Work& work) {
    const WithVariables only(variables_for_drivers(manifests));
    Job trial{.driver = manifest_name(manifests.front()), .enumerate_only = true, .timeout_ms = like.timeout_ms};
    trial.report.failures = lost_displays(like.report);
    work(trial);
    return std::move(trial.report);
}

bool is_lost_surface(const Failure& failure) {
    return failure.place.device && failure.place.name.kind &&
           (failure.outcome == FailureKind::crashed || failure.outcome == FailureKind::timed_out);
}

// An instance offers a surface kind if any driver has it. Only a driver's own instance shows whether this one does.
void find_foreign_surfaces(Job& job, const std::vector<std::string>& manifests, const Drivers::Work& work) {
    const auto alone =
        mapped(manifests, [&](const std::string& manifest) { return enumerate_with({manifest}, job, work); });
    for (Failure& failure : job.report.failures) {
        const Device* const device = locate(job.report, failure.place.device, {}).device;
        if (!is_lost_surface(failure) || !device) continue;
        std::vector<bool> offered;
        for (const Report& driver : alone) {
            const Device* const same = find_by(driver.devices, &Device::name, device->name);
            if (same && same->driver_info == device->driver_info && same->driver_version == device->driver_version) {
                offered.push_back(
                    contains(driver.system.instance_extensions, facts_of(failure.place.name.kind.value()).extension));
            }
        }
        failure.foreign_surface = !offered.empty() && !contains(offered, true);
    }
}

}  // namespace

void explain_missing_gpus(Report& report) {
    const std::vector<Failure> no_gpu = take_failures(report, means_no_gpu);
    if (no_gpu.empty()) return;
    report.notes.push_back(cat(report.devices.empty() ? "no Vulkan driver found a GPU: " : "", no_gpu.front()));
}

// One bad driver can hide every GPU.
void Drivers::try_one_by_one(Job& job, const std::vector<std::string>& manifests, const Work& work) {
    Report& report = job.report;
    const std::vector<Failure> together = take_failures(report, is_startup_failure);
    std::vector<std::string> working;
    std::vector<std::string> without_gpu;
    for (const std::string& manifest : manifests) {
        const WithVariables only(variables_for_drivers({manifest}));
        job.driver = manifest_name(manifest);
        job.first_index = static_cast<uint32_t>(report.devices.size());
        work(job);
        loaded_with_[job.driver] = {manifest};
        for (uint32_t index = job.first_index; index < report.devices.size(); ++index)
            manifest_of_gpu_[index] = manifest;
        if (report.devices.size() > job.first_index) working.push_back(manifest);
        if (!take_failures(report, means_no_gpu).empty()) without_gpu.push_back(manifest);
    }
    // Alone, a driver whose enumeration fails looks like one without hardware. Beside a working one it does not.
    for (const std::string& manifest : without_gpu) {
        if (working.empty()) break;
        const std::vector<std::string>& both = loaded_with_[manifest_name(manifest)] = {manifest, working.front()};
        Report pair = enumerate_with(both, job, work);
        append(report.failures, take_failures(pair, is_startup_failure));
    }
    // With no driver that works, the cause may be something that they share, such as a layer. Only a lone crash or
    // hang still points at one. If none fails alone, the cause is their company.
    std::vector<Failure> named = take_failures(report, is_startup_failure);
    const bool lone_crash_or_hang = named.size() == 1 && named.front().outcome != FailureKind::failed;
    if (named.empty() || (working.empty() && !lone_crash_or_hang)) named = together;
    append(report.failures, named);
    if (!working.empty())
        report.notes.push_back(cat("with all drivers loaded, ", together.front(), ", so they were probed one by one"));
}

void Drivers::isolate_drivers(Job& job, const Work& work) {
    *this = {};
    const std::vector<Failure>& failures = job.report.failures;
    const std::vector<std::string> manifests = failures.empty() ? std::vector<std::string>{} : find_driver_manifests();
    if (interrupted() || manifests.size() < 2) return;
    if (job.report.devices.empty() && std::ranges::any_of(failures, is_startup_failure)) {
        try_one_by_one(job, manifests, work);
    } else if (std::ranges::any_of(failures, is_lost_surface)) {
        find_foreign_surfaces(job, manifests, work);
    }
}

Variables Drivers::prepare(Job& job, const Report& report, const Finding& finding) const {
    if (finding.device && manifest_of_gpu_.contains(*finding.device))
        return variables_for_drivers({manifest_of_gpu_.at(*finding.device)});
    for (const Failure& failure : report.failures) {
        const auto loaded_with = loaded_with_.find(failure.driver);
        if (finding.device || loaded_with == loaded_with_.end() || failure.call != finding.call ||
            finding.topic != topic_of(failure))
            continue;
        job.driver = failure.driver;
        job.enumerate_only = true;
        return variables_for_drivers(loaded_with->second);
    }
    return {};
}

}  // namespace vksi
