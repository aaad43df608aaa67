#pragma once

#include <list>

#include "diagnose/probe_runner.hpp"

namespace vksi {

// Runs the cases of a report's findings alone, and says whether the fault is there. Findings share equal runs.
class Trials {
  public:
    Trials(const Report& report, ProbeRunner& runner, const RunConditions& setup)
        : report_(report), runner_(runner), setup_(setup) {}

    // Fills in the result. Another `round` is another run.
    Trial run(const Finding& finding, Trial conditions, int round = 0);
    // What became of the finding's cell in that round with nothing changed; null if it has none, or it was not reached.
    const Attempt* try_in_round(const Finding& finding, int round);

  private:
    struct Run {
        std::optional<uint32_t> device;
        std::string topic;  // of a finding that has no GPU, since it may name a driver
        RunSettings scope;
        RunConditions setup;
        int round;
        std::optional<Assessment> outcome{};
    };
    const Assessment& outcome_of(const Finding& finding, const Trial& conditions, int round);

    const Report& report_;
    ProbeRunner& runner_;
    RunConditions setup_;
    std::list<Run> runs_;
};

// Runs the case of a finding in doubt again: alone, then with only the extensions that it needs, then without layers.
// Adds a rerun for each fault among the wanted findings that is in doubt and has none yet.
// `setup` is the one that the report was made with.
void confirm(Report& report, ProbeRunner& runner, const RunConditions& setup, bool (*wanted)(const Finding&));

}  // namespace vksi
