#include "base/os/limits.hpp"

namespace vksi {

// Windows has no such limits for a process, and those of a job object are not read.
ProcessLimits read_process_limits() { return {}; }

}  // namespace vksi
