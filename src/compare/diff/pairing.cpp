#include "compare/diff/pairing.hpp"

namespace vksi {
namespace {

bool has_same_ids(const Device& a, const Device& b) {
    return a.vendor_id && a.vendor_id == b.vendor_id && a.device_id == b.device_id;
}

bool has_same_driver(const Device& a, const Device& b) { return has_same_ids(a, b) && a.driver_name == b.driver_name; }

bool has_same_name(const Device& a, const Device& b) { return has_same_driver(a, b) && a.name == b.name; }

bool has_same_version(const Device& a, const Device& b) {
    return has_same_name(a, b) && a.driver_info == b.driver_info;
}

using Likeness = bool (*)(const Device&, const Device&);

// From the surest to the loosest: names carry versions, and one GPU can have two drivers.
constexpr Likeness likenesses[] = {has_same_version, has_same_name, has_same_driver, is_same_gpu};

// Gives each pair that lacks a partner the first unpaired GPU that fits.
void pair_up(std::vector<GpuPair>& pairs, std::vector<const Device*>& unpaired, const auto& fits) {
    for (GpuPair& pair : pairs) {
        if (pair.after) continue;
        const auto match = std::ranges::find_if(unpaired, [&](const Device* gpu) { return fits(*pair.before, *gpu); });
        if (match == unpaired.end()) continue;
        pair.after = *match;
        unpaired.erase(match);
    }
}

bool is_probed_window(const Surface& surface) {
    return surface.status == SurfaceStatus::probed && facts_of(surface.kind).is_window;
}

}  // namespace

std::optional<WindowPair> pair_unlike_windows(const GpuPair& gpus) {
    if (!gpus.before || !gpus.after) return std::nullopt;
    WindowPair windows;
    for (const Surface& before : gpus.before->surfaces) {
        for (const Surface& after : gpus.after->surfaces) {
            if (!is_probed_window(before) || !is_probed_window(after)) continue;
            if (before.kind == after.kind) return std::nullopt;
            if (!windows.before) windows = {&before, &after};
        }
    }
    return windows.before ? std::optional(windows) : std::nullopt;
}

bool is_same_gpu(const Device& a, const Device& b) {
    if (a.vendor_id && b.vendor_id) return has_same_ids(a, b);
    return a.name == b.name;
}

std::vector<GpuPair> pair_gpus(const Report& before, const Report& after) {
    if (before.devices.size() == 1 && after.devices.size() == 1) {
        return {{&before.devices.front(), &after.devices.front()}};
    }
    std::vector<GpuPair> pairs = mapped(before.devices, [](const Device& gpu) { return GpuPair{&gpu, nullptr}; });
    std::vector<const Device*> unpaired = mapped(after.devices, [](const Device& gpu) { return &gpu; });
    for (const Likeness is_alike : likenesses) {
        // Of two cards of one model, each is taken to have kept its place.
        pair_up(pairs, unpaired,
                [&](const Device& a, const Device& b) { return is_alike(a, b) && a.index == b.index; });
        pair_up(pairs, unpaired, is_alike);
    }
    // Two machines of different kinds seldom share a GPU, so theirs are compared in order.
    pair_up(pairs, unpaired, [](const Device& a, const Device& b) {
        return pair_unlike_windows({&a, &b}).has_value();
    });
    for (const Device* gpu : unpaired) pairs.push_back({nullptr, gpu});
    return pairs;
}

}  // namespace vksi
