#pragma once

// Names for GPUs that outlast a driver update, as an index or a marketing name would not.

#include "report/report.hpp"

namespace vksi {

// "10de:2684": the vendor's and the device's id, as --gpu takes them.
std::string ids_of(const Device& device);
std::string ids_of(uint32_t vendor_id, uint32_t device_id);

// The name of each GPU in results and baselines, in the report's order. It is the GPU's ids, and for a second one with
// the same ids "10de:2684.2". These are numbered by their drivers' names, and --gpu does not change their numbers.
std::vector<std::string> gpu_names(const Report& report);
// Empty if the report has no GPU with this index.
std::string gpu_name(const Report& report, std::optional<uint32_t> index);

}  // namespace vksi
