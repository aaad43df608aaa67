#pragma once

// Reading and writing JSON. What is written is ASCII only, so that no console or shell redirection can damage it.

#include "report/conclusions/overview.hpp"
#include "report/replay/recording.hpp"

namespace vksi {

std::string to_json(const Report& report, const Conclusions& conclusions, const std::vector<ForeignKey>& foreign_keys);
std::string to_json(const Diff& diff);
std::string to_json(const Overview& overview);
std::string to_json(const EventReport& report);
// These three are written on one line.
std::string to_json(const Recording& recording);
std::string to_json(const LogEntry& entry);
std::string to_json(const LogTotals& totals);

// Reads the JSON object that starts at `start`, ignores what follows it, and migrates what an earlier release saved.
// Throws a UserError that names the place: a line and column, or a JSON pointer.
SavedReport report_from_json(std::string_view text, size_t start = 0);
Recording recording_from_json(std::string_view text);
LogEntry log_entry_from_json(std::string_view text);

}  // namespace vksi
