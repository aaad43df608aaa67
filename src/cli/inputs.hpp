#pragma once

// Reading reports, and cutting them down to what the options select.

#include <memory>

#include "assess/assessment.hpp"
#include "cli/options/options.hpp"

namespace vksi {

// Puts the file's name before the message of a UserError from `action`.
void about_file(const std::string& file, const std::function<void()>& action);

// Returns the bytes of a report, a dump or a baseline.
std::string read_input(const std::string& file);
SavedReport parse_report(const std::string& file, const std::string& text);
// Throws a UserError if an output would take the place of this input.
void refuse_to_replace(const Options& options, const std::string& file);
// The same for an input that can be written again, which an output in the input's own format may replace.
void refuse_to_replace_by_another_format(const Options& options, const std::string& file, Format own_format);
// Reads and parses a report or a dump that no output may replace.
SavedReport load_report(const Options& options, const std::string& file);

// Drops what the filters do not select, and marks what is to be skipped. Throws a UserError if --gpu matches no GPU.
void narrow_down(SavedReport& saved, const Selection& selection, const std::vector<CasePattern>& skipped);
// Moves the measurements out of `saved`, and leaves the rest.
std::shared_ptr<const Assessment> take_and_assess(SavedReport& saved);

}  // namespace vksi
