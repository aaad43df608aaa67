#pragma once

// Names of cases in which * stands for any text, as --case, --skip and baselines take them.

#include "report/report.hpp"

namespace vksi {

inline bool is_pattern(std::string_view name) { return has_text(name, "*"); }
// Whether the whole text fits the pattern.
bool matches(std::string_view pattern, std::string_view text);

// Returns a typed name or pattern in our own spelling. Throws a UserError if no case can ever match it.
std::string parse_case_pattern(std::string_view typed);

// Whether the pattern matches this name, or the mode or the surface that encloses it.
bool covers(std::string_view pattern, const CaseId& name);
// Whether one of the patterns covers this name on the GPU of that name.
bool covers(const std::vector<CasePattern>& patterns, std::string_view gpu, const CaseId& name);
// Whether the pattern matches any case that this surface or mode could have.
bool may_match_within(std::string_view pattern, const CaseId& scope);
// Whether something holds of any surface, mode or case that a driver could have, and that the pattern matches.
bool any_match(std::string_view pattern, const std::function<bool(const CaseId&)>& holds);
// The check that makes all the cases which the pattern can match, if there is one such check.
std::optional<Check> check_of_pattern(std::string_view pattern);

}  // namespace vksi
