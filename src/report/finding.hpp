#pragma once

// What is concluded from a report's data, and from two reports.

#include "report/case.hpp"

namespace vksi {

// That a fault is known to those who make the driver.
struct Upstream {
    std::string note{};
    std::string source{};
    bool operator==(const Upstream&) const = default;
};

// How findings with different messages are told as one: "stretch" and "one_to_one", then "are rejected".
struct GroupHeadline {
    std::string culprit{};
    std::string of_one{};  // empty if the message itself is the cause
    std::string of_many{};
    std::string remark{};
    std::string_view kind{};  // culprits of different kinds are different causes
    bool operator==(const GroupHeadline&) const = default;
};

struct Finding {
    std::string rule{};
    Severity severity = Severity::error;
    std::optional<uint32_t> device{};
    CaseId name{};
    std::string message{};
    std::string seen{};
    std::string expected{};
    std::string spec{};
    std::string reproduce{};
    bool known = false;
    std::string call{};
    Origin origin = Origin::unclear;
    std::vector<std::string> layers{};  // at fault or in doubt
    bool intermittent = false;
    std::string explanation{};  // of the three above, and how to turn the layers off
    std::string consequence{};  // for a program
    std::optional<Upstream> upstream{};
    // These are not saved. The topic tells apart the causes that one rule can find in one call.
    Phase phase = Phase::query;
    std::string topic{};
    std::string doubt{};  // the end of the message, if it has a reason why the driver may be innocent
    GroupHeadline headline{};
    bool operator==(const Finding&) const = default;
};

inline std::string without_doubt(const Finding& finding) {
    return finding.message.substr(0, finding.message.size() - (finding.doubt.empty() ? 0 : finding.doubt.size() + 2));
}

struct Change {
    ChangeKind kind = ChangeKind::changed;
    std::string gpu{};
    std::optional<uint32_t> device{};
    CaseId name{};
    std::string subject{};
    std::string before{};
    std::string after{};
    std::optional<Severity> severity{};
    bool newly_examined = false;
    std::string explanation{};  // of the finding behind it
    bool operator==(const Change&) const = default;
};

}  // namespace vksi
