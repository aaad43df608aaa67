#pragma once

#include "diagnose/probe_runner.hpp"

namespace vksi {

// Runs the case of each wanted finding that is in doubt again: alone, then with only the extensions that it needs, and
// then without layers. Adds a rerun to the report for each fault that has none yet.
// `conditions` are those that the report was made with.
void confirm(Report& report, ProbeRunner& runner, const RunConditions& conditions, bool (*is_wanted)(const Finding&));

}  // namespace vksi
