#include "report/names/gpu_names.hpp"

#include <numeric>
#include <set>

namespace vksi {

std::string ids_of(uint32_t vendor_id, uint32_t device_id) { return cat(hex(vendor_id, 4), ":", hex(device_id, 4)); }

std::string ids_of(const Device& device) { return ids_of(device.vendor_id.value_or(0), device.device_id.value_or(0)); }

std::vector<std::string> gpu_names(const Report& report) {
    const std::vector<Device>& devices = report.devices;
    // The loader lists two drivers of one GPU in no fixed order.
    std::vector<size_t> order(devices.size());
    std::iota(order.begin(), order.end(), size_t{0});
    std::ranges::stable_sort(order, {}, [&](size_t i) { return std::string_view(devices[i].driver_name); });

    std::set<std::string> left_out;
    if (report.run.left_out_gpus) left_out.insert(report.run.left_out_gpus->begin(), report.run.left_out_gpus->end());
    std::map<std::string, size_t> last_number;
    std::vector<std::string> names(devices.size());
    for (const size_t i : order) {
        const std::string ids = ids_of(devices[i]);
        do {
            const size_t number = ++last_number[ids];
            names[i] = number == 1 ? ids : cat(ids, ".", number);
        } while (left_out.contains(names[i]));
    }
    return names;
}

std::string gpu_name(const Report& report, std::optional<uint32_t> index) {
    const Device* const device = find_by(report.devices, &Device::index, index);
    if (!device) return "";
    return gpu_names(report)[static_cast<size_t>(device - report.devices.data())];
}

}  // namespace vksi
