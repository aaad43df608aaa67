#pragma once

// Writing to standard output and to the files that the options name.

#include "assess/assessment.hpp"
#include "cli/options/options.hpp"
#include "render/words/advice.hpp"

namespace vksi {

// Throws a UserError for an output that cannot be written, before any work is done.
void check_outputs(const Options& options);

using Renderer = std::function<std::string(Format format, const Style& style)>;
// These two say what goes wrong and go on, since one output that fails must not cost the others. They return whether
// all was written.
bool write_outputs(const Options& options, const std::vector<Output>& outputs, const Renderer& render_as);
bool save_pictures(const Report& report, const std::string& folder);

// How commands are to be printed on this machine.
AdviceStyle local_advice_style();

}  // namespace vksi
