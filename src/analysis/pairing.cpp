#include "analysis/compare.hpp"

namespace vksi {
namespace {

bool same_ids(const Device& a, const Device& b) {
    return a.vendor_id && a.vendor_id == b.vendor_id && a.device_id == b.device_id;
}

bool is_twin(const Device& a, const Device& b) {
    return same_ids(a, b) && a.driver_name == b.driver_name && a.name == b.name && a.driver_info == b.driver_info;
}

using Likeness = bool (*)(const Device&, const Device&);

// From the surest to the loosest: names carry versions, and one GPU can have two drivers.
constexpr Likeness likenesses[] = {
    is_twin,
    [](const Device& a, const Device& b) {
        return same_ids(a, b) && a.driver_name == b.driver_name && a.name == b.name;
    },
    [](const Device& a, const Device& b) { return same_ids(a, b) && a.driver_name == b.driver_name; },
    is_same_gpu,
};

}  // namespace

bool is_same_gpu(const Device& a, const Device& b) {
    return a.vendor_id && b.vendor_id ? same_ids(a, b) : a.name == b.name;
}

std::vector<GpuPair> pair_gpus(const Report& before, const Report& after) {
    if (before.devices.size() == 1 && after.devices.size() == 1)
        return {{&before.devices.front(), &after.devices.front()}};
    std::vector<GpuPair> pairs = mapped(before.devices, [](const Device& it) { return GpuPair{&it, nullptr}; });
    std::vector<const Device*> unpaired = mapped(after.devices, [](const Device& it) { return &it; });
    for (const Likeness alike : likenesses) {
        // Of two cards of one model, each is taken to have kept its place.
        for (const bool same_index : {true, false}) {
            for (GpuPair& pair : pairs) {
                const auto match = std::ranges::find_if(unpaired, [&](const Device* it) {
                    return !pair.after && alike(*pair.before, *it) && (!same_index || it->index == pair.before->index);
                });
                if (match == unpaired.end()) continue;
                pair.after = *match;
                unpaired.erase(match);
            }
        }
    }
    for (const Device* device : unpaired) pairs.push_back({nullptr, device});
    return pairs;
}

}  // namespace vksi
