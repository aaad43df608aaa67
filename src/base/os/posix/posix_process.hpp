#pragma once

// What the POSIX code for parents, workers and programs shares.

#include <string_view>

#include "base/os/worker_process.hpp"

namespace vksi {

// The numbers under which a child finds these.
inline constexpr int event_descriptor = 3;
inline constexpr int shared_memory_descriptor = 4;

// Returns a duplicate that no program inherits. Its number is above those that a child is given, even if one of our own
// standard streams is closed. Returns -1 on failure.
int private_duplicate(int descriptor);
// Returns null on failure.
SharedMemory* map_shared_memory(int descriptor);
// Gives up if the reader has gone.
void write_all(int descriptor, std::string_view text);

// Waits until the last child, which is killed without waiting, has gone.
void wait_for_last_worker();
void forbid_core_files();
// From now on, what a child leaves behind becomes this process's child. Only Linux can do that.
void adopt_orphans();
// Asks this process's group and its children to end, and kills the children that have not after a second.
void end_descendants();

}  // namespace vksi
