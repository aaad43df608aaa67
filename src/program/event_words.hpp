#pragma once

// What --event all says to a person.

#include "render/words/shell.hpp"
#include "report/replay/program.hpp"

namespace vksi {

inline constexpr std::string_view layer_not_loaded_hint =
    "The replay layer was never loaded: the program ended before it used Vulkan, is a 32-bit one, runs in a sandbox, "
    "has layers turned off, or did not wait for a process that it started.";

inline constexpr std::string_view log_lost_hint =
    "Part of the replay layer's log was lost, so there is no verdict. Is the disk of the temporary folder full?";

// Gives each run its words, and the command that repeats it.
void add_words(EventReport& report, const ProgramRequest& request, const Shell& shell);
std::string describe(const AnswerSource& answers);
// "presents 200x160 images in ..."
std::string describe(const WrongSize& size);

}  // namespace vksi
