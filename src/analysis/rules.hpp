#pragma once

#include "report/lookup.hpp"

namespace vksi {

enum class Level { device, surface, mode, attempt, failure, validation };

struct Rule;

// What a rule looks at. The members down to the rule's level are set.
struct RuleContext : Located {
    const Report* report = nullptr;
    const Failure* failure = nullptr;
    const ValidationMessage* validation = nullptr;
    Place place{};
    const Rule* rule = nullptr;
    std::vector<Finding>* findings = nullptr;
    std::string call{};
    std::string topic{};
    GroupHeadline headline{};
    std::string_view consequence{};  // if not the rule's
    bool implied = false;

    // The topic tells apart causes that one rule finds in one call. Reports hold it, so its wording must stay.
    RuleContext about(const std::string& its_topic) const;
    RuleContext in_call(std::string_view its_call) const;
    RuleContext in_picture() const;
    RuleContext with_headline(GroupHeadline its_headline) const;
    RuleContext with_consequence(std::string_view its_consequence) const;
    // What the specification only implies is a warning, though there is no doubt who did it.
    RuleContext only_implied(bool holds) const;

    // `message` says which value is wrong, and leaves out the case.
    // A `doubt` is a reason why the driver may be innocent; it lowers the finding to a warning.
    void flag(const std::string& message, const std::string& seen, const std::string& expected,
              std::string_view doubt = {}) const;
};

// When a rule's findings are in doubt, so that their case is run again.
enum class Recheck { under_layers, always, never };

struct Rule {
    std::string_view id;
    Severity severity;
    std::string_view anchor;  // in the specification
    std::vector<Level> levels;
    void (*check)(const RuleContext&);
    std::string_view consequence;  // for a program
    Recheck recheck = Recheck::under_layers;
};

std::vector<Rule> surface_rules();
std::vector<Rule> platform_rules();
std::vector<Rule> mode_rules();
std::vector<Rule> call_rules();
std::vector<Rule> lifecycle_rules();
const std::vector<Rule>& all_rules();
// Two findings of a GPU are one failure if they agree in this. How a cell or a call fails may vary without making it
// another.
std::string identity(const Finding& finding);
Recheck recheck_of(const Finding& finding);

// Fills in the findings and the summary from the data. Saved findings of rules that this release lacks are kept.
void judge(Report& report);

}  // namespace vksi
