#pragma once

#include <string>

namespace vksi {

// The main function of a worker process. `channel` is its second argument.
[[noreturn]] void run_worker(const std::string& channel);

}  // namespace vksi
