#pragma once

// What two runs were told differently by their queries. Only what both know can differ.

#include "report/lookup.hpp"

namespace vksi {

struct ValueChange {
    QueriedValue before{};
    QueriedValue after{};
    // An extent that is the window's size says nothing about the driver.
    bool was_window_size = false;
    bool is_window_size = false;
};

// Compares one GPU, surface or mode, as far down as the two are set, and not its parts. A replay does not repeat the
// queue families, so they are compared only `with_queues`.
std::vector<ValueChange> capability_changes(const Located& before, const Located& after, bool with_queues);

}  // namespace vksi
