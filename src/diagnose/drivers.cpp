#include "diagnose/drivers.hpp"

#include "assess/rules/rules.hpp"
#include "base/text/unicode.hpp"
#include "supervisor/manifests.hpp"

namespace vksi {
namespace {

using Manifests = std::vector<std::string>;

// Whether it is how loaders say that there is no driver, or that the driver found no hardware.
bool means_no_gpu(const Failure& failure) {
    if (!is_startup_failure(failure) || failure.outcome != FailureKind::failed) return false;
    if (!failure.result || failure.result == Result::incompatible_driver) return true;
    return failure.result == Result::initialization_failed && failure.call == VulkanCall::vkEnumeratePhysicalDevices;
}

std::vector<Failure> take_failures(Report& report, bool (*is_wanted)(const Failure&)) {
    std::vector<Failure> taken = filtered(report.failures, is_wanted);
    std::erase_if(report.failures, is_wanted);
    return taken;
}

std::string manifest_name(const std::string& manifest) { return repair_utf8(from_path(to_path(manifest).filename())); }

// Lists the GPUs of these drivers, and does nothing more.
Report enumerate_with(const Manifests& manifests, const Job& like, const Drivers::Work& work) {
    const WithVariables only_these(variables_for_drivers(manifests));
    Job job{.driver = manifest_name(manifests.front()), .enumerate_only = true, .timeout_ms = like.timeout_ms};
    carry_displays(like.report, job.report);
    work(job);
    return std::move(job.report);
}

bool is_crash_or_hang_on_a_surface(const Failure& failure) {
    if (!failure.place.device || !failure.place.name.kind) return false;
    return failure.outcome == FailureKind::crashed || failure.outcome == FailureKind::timed_out;
}

bool has_gpu(const Report& report, const Device& gpu) {
    const Device* const same = find_by(report.devices, &Device::name, gpu.name);
    return same && same->driver_info == gpu.driver_info && same->driver_version == gpu.driver_version;
}

// Takes a report of each driver alone. Returns false if none of them has the GPU.
bool is_foreign_to(const Device& gpu, SurfaceKind kind, const std::vector<Report>& drivers) {
    bool has_found_its_driver = false;
    for (const Report& driver : drivers) {
        if (!has_gpu(driver, gpu)) continue;
        if (contains(driver.system.instance_extensions, facts_of(kind).extension)) return false;
        has_found_its_driver = true;
    }
    return has_found_its_driver;
}

// An instance offers a kind of surface if any driver has it. Only a driver's own instance shows whether that one does.
void mark_foreign_surfaces(Job& job, const Manifests& manifests, const Drivers::Work& work) {
    std::vector<Report> drivers;
    for (const std::string& manifest : manifests) drivers.push_back(enumerate_with({manifest}, job, work));
    for (Failure& failure : job.report.failures) {
        const Device* const gpu = locate(job.report, failure.place.device, {}).device;
        if (!gpu || !is_crash_or_hang_on_a_surface(failure)) continue;
        failure.foreign_surface = is_foreign_to(*gpu, failure.place.name.kind.value(), drivers);
    }
}

// Whether the failures of drivers that were tried alone say more than the failure of all together.
bool points_at_a_driver(const std::vector<Failure>& alone, bool has_working_driver) {
    if (has_working_driver) return !alone.empty();
    // The cause may then be something that they share, such as a layer. Only a lone crash or hang points at one.
    return alone.size() == 1 && alone.front().outcome != FailureKind::failed;
}

}  // namespace

void explain_missing_gpus(Report& report) {
    const std::vector<Failure> no_gpu = take_failures(report, means_no_gpu);
    if (no_gpu.empty()) return;
    const std::string_view lead = report.devices.empty() ? "no Vulkan driver found a GPU: " : "";
    report.notes.push_back(cat(lead, no_gpu.front()));
}

void Drivers::try_one_by_one(Job& job, const Manifests& manifests, const Work& work) {
    Report& report = job.report;
    const std::vector<Failure> together = take_failures(report, is_startup_failure);
    Manifests working;
    Manifests without_gpu;
    for (const std::string& manifest : manifests) {
        const WithVariables only_this(variables_for_drivers({manifest}));
        job.driver = manifest_name(manifest);
        job.first_index = static_cast<uint32_t>(report.devices.size());
        work(job);
        loaded_with_[job.driver] = {manifest};
        for (uint32_t index = job.first_index; index < report.devices.size(); ++index) {
            manifest_of_gpu_[index] = manifest;
        }
        if (report.devices.size() > job.first_index) working.push_back(manifest);
        if (!take_failures(report, means_no_gpu).empty()) without_gpu.push_back(manifest);
    }

    // Alone, a driver whose enumeration fails looks like one without hardware. Beside a working one it does not.
    for (const std::string& manifest : without_gpu) {
        if (working.empty()) break;
        const Manifests both{manifest, working.front()};
        loaded_with_[manifest_name(manifest)] = both;
        Report of_both = enumerate_with(both, job, work);
        append(report.failures, take_failures(of_both, is_startup_failure));
    }

    const std::vector<Failure> alone = take_failures(report, is_startup_failure);
    append(report.failures, points_at_a_driver(alone, !working.empty()) ? alone : together);
    if (!working.empty()) {
        report.notes.push_back(cat("with all drivers loaded, ", together.front(), ", so they were probed one by one"));
    }
}

void Drivers::isolate_drivers(Job& job, const Work& work) {
    const std::vector<Failure>& failures = job.report.failures;
    if (failures.empty() || interrupted()) return;
    const Manifests manifests = find_driver_manifests();
    if (manifests.size() < 2) return;
    if (job.report.devices.empty() && std::ranges::any_of(failures, is_startup_failure)) {
        try_one_by_one(job, manifests, work);
    } else if (std::ranges::any_of(failures, is_crash_or_hang_on_a_surface)) {
        mark_foreign_surfaces(job, manifests, work);
    }
}

Variables Drivers::prepare(Job& job, const Report& report, const Finding& finding) const {
    if (finding.device) {
        const auto manifest = manifest_of_gpu_.find(*finding.device);
        if (manifest == manifest_of_gpu_.end()) return {};
        return variables_for_drivers({manifest->second});
    }
    for (const Failure& failure : report.failures) {
        const bool is_its_failure = failure.call == finding.call && topic_of(failure) == finding.topic;
        if (!is_its_failure || !loaded_with_.contains(failure.driver)) continue;
        job.driver = failure.driver;
        job.enumerate_only = true;
        return variables_for_drivers(loaded_with_.at(failure.driver));
    }
    return {};
}

}  // namespace vksi
