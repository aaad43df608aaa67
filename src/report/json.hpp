#pragma once

#include "report/overview.hpp"
#include "report/recording.hpp"

namespace vksi {

// ASCII only, so that no console or shell redirection can damage it.
std::string to_json(const Report& report);
std::string to_json(const Diff& diff);
std::string to_json(const Overview& overview);
std::string to_json(const EventReport& report);
// On one line.
std::string to_json(const Recording& recording);
std::string to_json(const LogEntry& entry);
std::string to_json(const LogTotals& totals);

// Reads the JSON object that starts at `start` and ignores what follows it.
// Throws a UserError that names the place: a line and column, or a JSON pointer.
Report report_from_json(std::string_view text, size_t start = 0);
Recording recording_from_json(std::string_view text);
LogEntry log_entry_from_json(std::string_view text);

// Releases 1.0.0 and 1.1.0 saved sentences without codes. This is the only code that reads one.
void add_missing_codes(Report& report);
// That release passed a gate although a part that was asked for went unchecked, and its reports keep their status.
inline bool predates_unchecked_requests(const Report& report) { return report.tool.version == "1.0.0"; }

}  // namespace vksi
