#pragma once

#include <cstdint>
#include <optional>

namespace vksi {

// The limits that this process and its children run under. Each is empty if there is none.
struct ProcessLimits {
    std::optional<uint64_t> threads{};  // of the user or of the container, processes included
    std::optional<uint64_t> open_files{};
    std::optional<uint64_t> address_space_bytes{};
    std::optional<uint64_t> data_bytes{};
    std::optional<uint64_t> file_bytes{};
};

ProcessLimits read_process_limits();

}  // namespace vksi
