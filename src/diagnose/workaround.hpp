#pragma once

// A way past the faults that hide the rest of a run and are not the driver's: without a layer, with fewer extensions,
// or simply once more.

#include "assess/origin.hpp"
#include "diagnose/probe_runner.hpp"

namespace vksi {

// Whether the fault lies above the cells, and so hides everything behind it.
bool is_in_the_way(const Finding& finding);

class Workaround {
  public:
    const RunConditions& conditions() const { return conditions_; }

    // Takes in the report's confirmed faults. Returns whether there is anything new to get around.
    bool extend(const Report& report);
    // Writes what was got around into the report of the run that did so.
    void carry_over(const Report& before, Report& after);

  private:
    // Returns false if there is no way past the fault. `failure` is null if it is a wrong answer, not a failed call.
    bool find_way_past(const Finding& finding, const Attribution& blame, const Failure* failure,
                       bool had_minimal_extensions);

    RunConditions conditions_;
    std::vector<Failure> failures_;
    std::vector<Rerun> reruns_;
    std::vector<std::string> notes_;
};

}  // namespace vksi
