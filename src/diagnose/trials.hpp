#pragma once

#include <list>

#include "diagnose/probe_runner.hpp"

namespace vksi {

// Runs the cases of a report's findings alone, and says whether the fault is there. Findings share equal runs.
class Trials {
  public:
    Trials(const Report& report, ProbeRunner& runner, const RunConditions& conditions)
        : report_(report), runner_(runner), conditions_(conditions) {}

    // Returns the trial with its result filled in. Another `round` is another run.
    Trial run(const Finding& finding, Trial trial, int round = 0);
    // Returns what became of the finding's cell in that round, with nothing changed. Returns null if the finding has no
    // cell, or it was not reached.
    const Attempt* try_in_round(const Finding& finding, int round);
    // Returns the losses of whole display servers that any run so far has met.
    std::vector<Failure> lost_displays() const;

  private:
    struct Run {
        std::optional<uint32_t> device;
        std::string topic;  // of a finding that has no GPU, since it may name a driver
        RunSettings scope;
        RunConditions conditions;
        int round;
        std::optional<Assessment> outcome{};
    };
    const Assessment& outcome_of(const Finding& finding, const Trial& trial, int round);

    const Report& report_;
    ProbeRunner& runner_;
    RunConditions conditions_;
    std::list<Run> runs_;
};

}  // namespace vksi
