#pragma once

#include "base/system.hpp"
#include "report/lookup.hpp"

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
    // When its case is run again to confirm a finding. With neither, only if a layer is suspected.
    always_rerun = 1U << 6U,
    never_rerun = 1U << 7U,
    in_dump = 1U << 8U,          // vulkaninfo's text holds the data for it
    compares_modes = 1U << 9U,   // so it needs all of a surface's modes
    hides_answer = 1U << 10U,    // a finding is why a surface gave no answer about scaling
    of_desktop = 1U << 11U,      // so a finding says nothing of the driver
    never_replayed = 1U << 12U,  // the replay layer cannot repeat its fault
    // The checks that can find it, if a plain run cannot.
    in_picture = 1U << 13U,
    in_scenario = 1U << 14U,
    in_thorough = 1U << 15U,
    // What tells apart two of its faults in one place, for --only-in.
    by_call = 1U << 16U,
    by_topic = 1U << 17U,
    of_rejection = 1U << 18U,     // so a swapchain that is rejected under another rule has been checked for it
    needs_mode_list = 1U << 19U,  // the list of compatible modes
};

struct Rule;

// What a rule looks at, and what its next finding is to hold. The members down to the rule's level are set.
struct RuleContext : Located {
    const Report* report = nullptr;
    const Failure* failure = nullptr;
    const ValidationMessage* validation = nullptr;
    const Rule* rule = nullptr;
    std::vector<Finding>* findings = nullptr;
    Finding draft{};
    bool has_cause_key = false;

    // Each gives a copy with that part of the draft set; see Finding. Reports hold the topic, so it must not change.
    RuleContext about(std::string_view topic) const;
    RuleContext in_call(CallId call) const;
    RuleContext in_picture() const;
    RuleContext showing(std::vector<std::string> symptoms, uint64_t degree = 0) const;
    // In place of the call, the topic and the symptoms.
    RuleContext grouped_by(std::string cause_key) const;
    RuleContext with_headline(GroupHeadline headline) const;
    // An empty one is for a message that says it all.
    RuleContext with_remark(std::optional<std::string> remark) const;
    RuleContext with_consequence(std::string_view consequence) const;
    // What the specification only implies is a warning, though there is no doubt who did it.
    RuleContext only_implied(bool holds) const;

    // `message` says which value is wrong, and leaves out the case. A doubt lowers the finding to a warning.
    void flag(const std::string& message, const std::string& seen, const std::string& expected,
              Doubt doubt = Doubt::none) const;
};

struct Rule {
    std::string_view id;
    Severity severity;
    unsigned traits;
    std::string_view anchor;  // in the specification
    void (*check)(const RuleContext&);
    std::string_view consequence;  // for a program
};

std::vector<Rule> surface_rules();
std::vector<Rule> platform_rules();
std::vector<Rule> mode_rules();
std::vector<Rule> call_rules();
std::vector<Rule> lifecycle_rules();
const std::vector<Rule>& all_rules();
// Null if this release lacks it.
const Rule* find_rule(std::string_view id);
// Any of them. A rule that this release lacks has only never_rerun.
bool has_trait(const Fault& fault, unsigned traits);
inline bool is_of_desktop(const Finding& it) { return has_trait(it, of_desktop) || it.doubt == Doubt::display_lost; }
std::string topic_of(const Failure& failure);
// "; the validation layer objected to this case", or nothing.
std::string describe_doubt(Doubt doubt);

// Fills in the findings and the summary from the data. Saved findings of rules that this release lacks are kept.
void judge(Report& report);

// What is known of this fault in this driver. It never changes a verdict.
std::optional<Upstream> find_upstream(const Finding& finding, const Located& where);
// The known faults of a mode's driver that lie in cells which this report did not check.
std::vector<Upstream> find_unseen_faults(const Located& mode);

// `samples` has one for each re-creation after the warm-up. The usual number will do unless they show growth.
bool needs_more_samples(std::span<const ResourceUse> samples, size_t usual_samples);
struct SteadyGrowth {
    Growth each_time{};  // zero unless it is steady, and far above what healthy drivers show
    bool is_a_finding = false;
};
SteadyGrowth steady_growth(std::span<const ResourceUse> samples);

Timings timings_of(const Mode& mode);

}  // namespace vksi
