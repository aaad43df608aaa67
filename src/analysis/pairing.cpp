#include "analysis/pairing.hpp"

namespace vksi {
namespace {

bool same_ids(const Device& a, const Device& b) {
    return a.vendor_id && a.vendor_id == b.vendor_id && a.device_id == b.device_id;
}

using Likeness = bool (*)(const Device&, const Device&);

// From the surest to the loosest: names carry versions, and one GPU can have two drivers.
constexpr Likeness likenesses[] = {
    [](const Device& a, const Device& b) {
        return same_ids(a, b) && a.driver_name == b.driver_name && a.name == b.name && a.driver_info == b.driver_info;
    },
    [](const Device& a, const Device& b) {
        return same_ids(a, b) && a.driver_name == b.driver_name && a.name == b.name;
    },
    [](const Device& a, const Device& b) { return same_ids(a, b) && a.driver_name == b.driver_name; },
    same_ids,
    [](const Device& a, const Device& b) { return (!a.vendor_id || !b.vendor_id) && a.name == b.name; },
};

}  // namespace

std::vector<GpuPair> pair_gpus(const Report& before, const Report& after) {
    if (before.devices.size() == 1 && after.devices.size() == 1)
        return {{&before.devices.front(), &after.devices.front()}};
    std::vector<GpuPair> pairs;
    std::vector<const Device*> unpaired;
    pairs.reserve(before.devices.size());
    unpaired.reserve(after.devices.size());
    for (const Device& device : before.devices) pairs.push_back({&device, nullptr});
    for (const Device& device : after.devices) unpaired.push_back(&device);
    for (const Likeness alike : likenesses) {
        for (GpuPair& pair : pairs) {
            if (pair.after) continue;
            const auto match = std::find_if(unpaired.begin(), unpaired.end(),
                                            [&](const Device* it) { return alike(*pair.before, *it); });
            if (match == unpaired.end()) continue;
            pair.after = *match;
            unpaired.erase(match);
        }
    }
    for (const Device* device : unpaired) pairs.push_back({nullptr, device});
    return pairs;
}

}  // namespace vksi
