#pragma once

// The table of rules, and running them over a report.

#include "report/conclusions/conclusions.hpp"

namespace vksi {

// All that other code may need to know of a rule. Nothing outside its row goes by its id.
enum Trait : unsigned {
    // What it looks at.
    on_device = 1U << 0U,
    on_surface = 1U << 1U,
    on_mode = 1U << 2U,
    on_attempt = 1U << 3U,
    on_failure = 1U << 4U,
    on_validation = 1U << 5U,
    on_system = 1U << 22U,
    // When its case is run again to confirm a finding. With neither, only if a layer is suspected.
    always_rerun = 1U << 6U,
    never_rerun = 1U << 7U,
    in_dump = 1U << 8U,          // vulkaninfo's text holds the data for it
    compares_modes = 1U << 9U,   // it needs all of a surface's modes
    hides_answer = 1U << 10U,    // its fault can keep other cases from being checked
    of_machine = 1U << 11U,      // its finding says nothing of the driver
    never_replayed = 1U << 12U,  // the replay layer cannot repeat its fault
    // The checks that can find it, if a plain run cannot.
    in_picture = 1U << 13U,
    in_scenario = 1U << 14U,
    in_thorough = 1U << 15U,
    // What tells apart two of its faults in one place, for --only-in.
    by_call = 1U << 16U,
    by_topic = 1U << 17U,
    of_rejection = 1U << 18U,      // it is one of the rules that share out the rejected swapchains
    needs_mode_list = 1U << 19U,   // it reads the list of compatible modes
    costs_a_wait = 1U << 20U,      // the probe waits a long time for each of its faults, and so gives up after a few
    at_scenarios_end = 1U << 21U,  // only a scenario that gets to its end can show its fault
};

// How much of a swapchain a fault takes from a program. A baseline's fault excuses a less harmful one in the same call.
enum class Harm {
    not_ranked,  // a wrong answer or a wrong picture, which cannot be weighed against another kind of fault
    serves_in_part,
    refuses,
    ends_the_program,
};

struct RuleContext;

struct Rule {
    std::string_view id;
    Severity severity;
    unsigned traits;
    std::string_view anchor;  // in the specification
    void (*check)(const RuleContext&);
    std::string_view consequence;  // for a program
    Harm harm = Harm::not_ranked;

    // Whether it has any of these traits.
    bool has_any(unsigned wanted) const { return (traits & wanted) != 0; }
};

// The rule under which a swapchain is listed that is rejected where even the plain one fails.
inline constexpr std::string_view plain_swapchain_rejected_rule = "plain-swapchain-rejected";

inline constexpr std::string_view driver_not_loaded_rule = "driver-not-loaded";

// How a picture can be wrong, from bad to worst.
VKSI_ENUM(Mismatch, misplaced, wrong_method, garbled, sometimes_absent, absent)

const std::vector<Rule>& all_rules();
// Null if this release lacks it.
const Rule* find_rule(std::string_view id);
// Whether the fault's rule has any of these traits. A rule that this release lacks has only never_rerun.
bool has_trait(const Fault& fault, unsigned traits);
// Whether the desktop, the machine or this tool may be all that is behind the finding. Its case is then unchecked.
bool says_nothing_of_driver(const Finding& finding);
std::string topic_of(const Failure& failure);
// "; the validation layer objected to this case", or nothing.
std::string describe_doubt(Doubt doubt);

// Runs every rule over the measurements.
std::vector<Finding> find_faults(const Report& report);

// Returns, for each finding, the saved one that stands for the same fault, or null.
std::vector<const ReportedFinding*> match_saved_findings(const std::vector<Finding>& findings,
                                                         const std::vector<ReportedFinding>& saved);
// Adds the saved findings that the measurements cannot give again: those of rules that this release lacks, and a
// comparison with a mode that a filter has since removed.
void keep_saved_findings(const Report& report, const std::vector<ReportedFinding>& saved,
                         std::vector<Finding>& findings);

}  // namespace vksi
