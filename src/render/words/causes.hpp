#pragma once

// The findings that one bug accounts for, worded as one.

#include "compare/answers.hpp"
#include "render/words/presentation.hpp"
#include "render/words/text_blocks.hpp"

namespace vksi {

struct Cause {
    ReportedFinding first;
    std::vector<uint32_t> devices;  // on which it shows
    Line label;                     // "error", "warning" or "known"
    std::string headline;           // "aspect_ratio_stretch ignores gravity"
    std::string tag;                // "picture-mismatch, 8 cases"
    std::string example;            // where it shows, and the values there
    std::vector<std::string> paragraphs;
    std::vector<std::string> stack;  // of a crash, a line for each frame
    // Two short lines that may stand for all of that. Only a driver's fault that is known upstream has them.
    std::string brief_headline;
    std::string brief_status;
};

inline constexpr std::string_view stack_heading = "Stack of the thread that crashed";

// `above` is the cause that is printed before it, if it may refer to that.
Cause describe_cause(const Presentation& shown, const CauseFindings& positions, const Cause* above = nullptr);
std::vector<Cause> describe_causes(const Presentation& shown);

}  // namespace vksi
