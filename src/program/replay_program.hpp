#pragma once

// What someone's program is to run under.

#include "base/os/child_process.hpp"
#include "replay/replay.hpp"

namespace vksi {

struct ProgramReplay {
    Recording recording;
    AnswerSource answers{};
    Variables variables{};             // besides those of the recording
    std::vector<std::string> notes{};  // what is replayed on what; then, seldom, what will not work
    NoValidation why_not_validated = NoValidation::not_loaded;
};

// Takes the first GPU of the report that can present, and without a report the real driver's answers. A worker finds
// out which real GPU the program will get. Throws a UserError if there is nothing to replay, or the loader will not run
// the layer, or --validate cannot be had.
ProgramReplay prepare_program_replay(const ProgramRequest& request, const Assessment* recorded, RunObserver& observer);

struct NotStarted : UserError {
    NotStarted(const std::string& text, bool is_missing) : UserError(text), not_found(is_missing) {}
    bool not_found;
};
void throw_if_not_started(const ProgramEnd& end, const std::vector<std::string>& command);

}  // namespace vksi
