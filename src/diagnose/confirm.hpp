#pragma once

// Runs the case of a finding in doubt again: alone, then with only the extensions that it needs, then without layers.

#include "diagnose/probe_runner.hpp"

namespace vksi {

// Adds a rerun for each cause among the wanted findings that is in doubt and has none yet, and leaves the report
// judged. `setup` is the one that the report was made with.
void confirm(Report& report, ProbeRunner& runner, const RunConditions& setup, bool (*wanted)(const Finding&));

}  // namespace vksi
