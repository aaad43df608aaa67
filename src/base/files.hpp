#pragma once

// Each of these throws a UserError that names the file and the cause. "-" is standard input or output.

#include "base/text.hpp"

namespace vksi {

inline constexpr size_t max_input_bytes = size_t{64} << 20U;

std::string read_file(const std::string& name);
// Finds a bad path or a full disk before any work is done. Leaves nothing behind.
void check_writable(const std::string& name);
// Replaces a file in one step, so that a failure leaves the old one whole. Pipes and devices are just written.
void write_file(const std::string& name, std::string_view content);
void make_folder(const std::string& name);

}  // namespace vksi
