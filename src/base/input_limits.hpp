#pragma once

// Every report that the tool writes is within these, and within them the tool needs at most 1 GiB of memory.
// docs/reference/report-format.md lists them.

#include <cstddef>

namespace vksi::input_limits {

inline constexpr size_t file_mib = 128;

// A parsed value takes about 100 bytes, however short it is written.
inline constexpr size_t json_values = 3'000'000;
inline constexpr size_t json_depth = 64;
// Attempts, reruns and validation messages together. Each may give a finding, which takes about 10 KiB in all formats.
inline constexpr size_t records = 24'000;
// Findings and changes, as a report saves them.
inline constexpr size_t conclusions = 30'000;
inline constexpr size_t items_in_other_lists = 4096;
// All strings but the pictures.
inline constexpr size_t text_mib = 24;

// What the probe keeps, so that its report stays within the limits above.
inline constexpr size_t picture_mib = 64;
inline constexpr size_t validation_messages = 2000;

// A dump with --show-formats has about 50,000 for each GPU.
inline constexpr size_t dump_lines = 2'000'000;
inline constexpr size_t csv_lines = 200'000;

}  // namespace vksi::input_limits
