#pragma once

// All that is decided about one assessed report: its gate, and how it compares with a baseline or another report.

#include "compare/diff/differences.hpp"
#include "compare/gate/gate.hpp"

namespace vksi {

// Who asked for a report's gate.
enum class GateSource {
    nobody,        // it is --fail-on error, which only JUnit and piglit show
    command_line,  // every format shows it, and it gives the exit status
    saved_report,  // every format shows it, but it gives no exit status
};

// Points into the assessment and the baseline, and into itself, so it can be moved but not copied.
struct Review {
    GateSource gate_source = GateSource::nobody;
    GateDecision gate{};
    std::unique_ptr<Comparison> comparison{};  // null without a baseline
    bool is_as_saved = false;                  // the baseline is gone, and the report's own marks stand for it
    std::vector<Difference> differences{};
    std::vector<bool> is_known{};  // for each finding: whether a baseline excuses it, even one that the gate ignores
};

// `settings` are those of the command line. Without them, the report is held to the gate that it was `saved` with.
Review review_report(const Assessment& run, const std::optional<GateSettings>& settings, const Baseline* baseline,
                     const Conclusions& saved);

// Two reports, compared as `diff` does. It points into `after`, and into itself.
class ReportPair : NonCopyable {
  public:
    ReportPair(std::shared_ptr<const Assessment> before, const Assessment& after);

    const Assessment& before() const { return *baseline_.reports().front(); }
    const std::vector<GpuPair>& gpus() const { return gpus_; }
    const std::vector<Difference>& differences() const { return differences_; }
    // False if filters have left no surface that both have, so that to find no difference would prove nothing.
    bool has_common_ground() const;

  private:
    const Assessment& after_;
    std::vector<GpuPair> gpus_;
    Baseline baseline_;
    Comparison comparison_;
    std::vector<Difference> differences_;
};

}  // namespace vksi
