#pragma once

// The words of a command line that are no option.

#include "cli/options/arguments.hpp"

namespace vksi {

// Returns the files among the words that no option took. `named` is the subcommand as it was typed, and `command` the
// one whose options apply. Throws a UserError for an unknown option, and for a word where no file belongs.
std::vector<std::string> find_files(const std::vector<std::string>& rest, Command named, Command command);

}  // namespace vksi
