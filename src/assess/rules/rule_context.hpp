#pragma once

// What a rule's check is given, and how it reports a fault. Only the rules include this.

#include <set>

#include "assess/origin.hpp"
#include "assess/rules/rules.hpp"
#include "phrases/phrases.hpp"
#include "report/attempt.hpp"

namespace vksi {

// What each finding asks of its report. It is made once, so that the time does not grow with the square of their
// number.
struct ReportIndex {
    explicit ReportIndex(const Report& report);

    Attributor blame;
    std::set<Place> invalid_cases;  // on which the validation layer has reported an error; the phase is not set
};

// What a rule looks at, and what its next finding is to hold. The members down to the rule's level are set.
struct RuleContext : Located {
    const Report* report = nullptr;
    const ReportIndex* index = nullptr;
    const Failure* failure = nullptr;
    const ValidationMessage* validation = nullptr;
    const Rule* rule = nullptr;
    std::vector<Finding>* findings = nullptr;
    Finding draft{};
    std::optional<std::string> cause_key{};

    // Each of these returns a copy in which that part of the draft is set; see Finding.

    // Reports hold the topic, so a rule must never change its topics.
    RuleContext about(std::string_view topic) const;
    RuleContext in_call(CallId call) const;
    RuleContext in_picture() const;
    // Baselines hold the detail, so a rule must never change its codes. A fault is worse if it has one more code, or a
    // larger number in a code such as kib=512. A rule whose faults differ must give each of them a code.
    RuleContext with_detail(std::vector<std::string> codes) const;
    // Without this, findings have one cause if their call, topic and detail are equal.
    RuleContext grouped_by(std::string key) const;
    RuleContext with_headline(GroupHeadline headline) const;
    // An empty remark is for a message that says it all.
    RuleContext with_remark(std::optional<std::string> remark) const;
    RuleContext with_consequence(std::string_view consequence) const;
    RuleContext with_stack(Stack stack) const;
    // What the specification only implies is a warning, though there is no doubt who did it.
    RuleContext only_implied(bool holds) const;

    // Adds a finding. `message` says which value is wrong, and leaves out the case. A doubt lowers it to a warning.
    void flag(const std::string& message, const std::string& seen, const std::string& expected,
              Doubt doubt = Doubt::none) const;
};

// The rows of the table, by the file that holds them.
std::vector<Rule> surface_rules();
std::vector<Rule> platform_rules();
std::vector<Rule> mode_rules();
std::vector<Rule> rejection_rules();
std::vector<Rule> picture_rules();
std::vector<Rule> call_rules();
std::vector<Rule> lifecycle_rules();

}  // namespace vksi
