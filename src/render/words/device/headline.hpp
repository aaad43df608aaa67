#pragma once

// The answer that comes first: does present scaling work on this GPU? It is made of fixed phrases and counts.

#include "assess/assessment.hpp"
#include "render/words/text_blocks.hpp"

namespace vksi {

struct Headline {
    Line whole;         // "faulty on xcb. Rejected: 10 of 40 combinations."
    std::string brief;  // a few words, for a list of GPUs
};

Headline describe_verdict(const Assessment& run, const Device& device);

}  // namespace vksi
