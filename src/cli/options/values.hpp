#pragma once

// From the typed values of options to what they mean. Each function throws a UserError that names the mistake.

#include "cli/options/arguments.hpp"

namespace vksi {

Selection parse_selection(const Arguments& typed);
std::vector<CasePattern> parse_skipped(const Arguments& typed);
// One of them is always standard output.
std::vector<Output> parse_outputs(const Arguments& typed, Command command);
// Returns nothing if neither --fail-on nor --baseline is given.
std::optional<GateSettings> parse_gate(const Arguments& typed, Command command);
std::chrono::milliseconds parse_timeout(const std::string& text);
uint32_t parse_repeat(const std::string& text);
// Sets the request's events, and whether each is to run alone.
void parse_events(const Arguments& typed, ProgramRequest& request);

}  // namespace vksi
