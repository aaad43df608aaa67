#pragma once

// Whether a run passes. The exit status and every format take that from here.

#include "report/report.hpp"

namespace vksi {

// Its status and reasons, for a judged report to which any baseline has been applied.
Gate evaluate_gate(const Report& report);
// No surface was probed, or the filters left nothing that the driver offers.
bool checked_nothing(const Report& report);
inline bool is_a_failure(GateCode code) { return code == GateCode::finding || code == GateCode::regression; }
// Also of the gate over several reports, which has the reasons of them all.
GateStatus status_for(const std::vector<GateReason>& reasons);

// A baseline excuses only what it knows, so a finding where it never looked counts too.
inline bool counts_against_baseline(const Change& change) {
    return change.kind == ChangeKind::regression || (change.newly_examined && change.severity);
}
// Changes that an earlier release saved have no cause, and count one each.
size_t count_causes(const std::vector<Change>& changes);

// What fails the report's gate. A report without one is held to --fail-on error, and to the baseline that it has.
class GateRules {
  public:
    explicit GateRules(const Report& report);

    bool is_failed_by(const Finding& finding) const;
    bool is_failed_by(const Change& change) const;

    Gate settings;

  private:
    const Report& report_;
    bool checked_nothing_;
};

}  // namespace vksi
