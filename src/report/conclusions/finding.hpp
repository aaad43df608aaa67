#pragma once

// A fault that a rule has found in a report's measurements.

#include "report/fault.hpp"

namespace vksi {

VKSI_ENUM(Origin, driver, layer, unclear)

// Why the driver may be innocent of what would be an error.
VKSI_ENUM(Doubt, none, validation_objected, display_lost, outside_driver_call, killed, protocol_error, foreign_surface,
          loader_call, no_valid_extent, unrecorded, own_code, low_limit, no_gpu_buffers, unusable_device)

// What the makers of the driver already know of a fault.
struct Upstream {
    std::string note{};
    std::string source{};
    std::string in_short{};  // who has the fault, and until when; not saved
    bool operator==(const Upstream&) const = default;
};

// The parts of a headline that the findings of one cause share. The culprits "stretch" and "one_to_one" give
// "stretch and one_to_one are rejected".
struct GroupHeadline {
    std::string culprit{};
    std::string of_one{};  // empty if the finding's message is the headline
    std::string of_many{};
    bool operator==(const GroupHeadline&) const = default;
};

struct Finding : Fault {
    Severity severity = Severity::error;
    Doubt doubt = Doubt::none;
    Origin origin = Origin::unclear;
    std::vector<std::string> layers{};  // at fault or in doubt
    bool intermittent = false;
    std::optional<Upstream> upstream{};
    Stack stack{};  // of a crash

    // The rule's own words.
    std::string message{};
    std::string seen{};
    std::string expected{};
    std::string consequence{};  // for a program
    std::string spec{};

    // The members from here on are not saved.
    std::optional<AttemptEnding> ending{};  // set if the finding is about how an attempt ended
    std::vector<std::string> detail{};      // codes for what exactly is wrong; see CaseResult::detail
    std::string cause_key{};                // made of codes; equal where one bug accounts for findings of one rule
    GroupHeadline headline{};
    std::string statement{};              // the message without its doubt
    std::optional<std::string> remark{};  // said of a cause's first case, in place of what was seen and expected
    bool operator==(const Finding&) const = default;
};

// A finding as the outputs show it, and as the JSON saves it.
struct ReportedFinding : Finding {
    bool known = false;         // a baseline excuses it
    std::string explanation{};  // of the origin, and how to turn the layers off
    std::string reproduce{};
    std::vector<std::string> command_parts{};  // `reproduce`, cut where a line may be broken; not saved
    bool operator==(const ReportedFinding&) const = default;
};

}  // namespace vksi
