#pragma once

// Which GPU of one report is which of another.

#include "report/report.hpp"

namespace vksi {

// One of the two is null for a GPU that only one report has.
struct GpuPair {
    const Device* before;
    const Device* after;
};

// Goes by identity, and not by index. Two reports of one GPU each are paired whatever it is.
std::vector<GpuPair> pair_gpus(const Report& before, const Report& after);
bool is_same_gpu(const Device& a, const Device& b);

// The windows of two GPUs that have no kind of window in common, such as a Mac's and a PC's.
struct WindowPair {
    const Surface* before = nullptr;
    const Surface* after = nullptr;
};
// Returns nothing if the two have a kind in common, or if one has no window.
std::optional<WindowPair> pair_unlike_windows(const GpuPair& gpus);

}  // namespace vksi
