#pragma once

#include "analysis/origin.hpp"

namespace vksi {

// A shell command that meets the finding again, with the variables that it needs.
std::string reproducing_command(const Report& report, const Finding& finding, const Attribution& blame, bool validate);
// Quoted for the shell of the report's system. A saved report can hold anything, so what is no variable is left out.
std::vector<std::string> as_shell_words(const Report& report, const Variables& variables);

}  // namespace vksi
