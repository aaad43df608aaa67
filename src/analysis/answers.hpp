#pragma once

// Whether the GPUs of different reports gave the same answer.

#include "report/lookup.hpp"

namespace vksi {

// The findings of this GPU, and those of the whole run. `device` is null for a report without a GPU.
std::vector<const Finding*> findings_for(const Report& report, const Device* device);

// Numbers answers from 0, in the order in which they first appear. Two are equal if they come from the same kind of
// source, offer the same in the same modes, and have the same outcomes and findings. The GPU, its driver and the other
// capabilities do not count, so a lab's many drivers do not hide the one that misbehaves.
class AnswerNumbers {
  public:
    size_t of(const Report& report, const Device* device);

  private:
    // Most modes repeat, so each text of codes is kept once.
    size_t number_part(std::string codes);

    std::map<std::string, size_t> parts_;
    std::map<std::vector<size_t>, size_t> answers_;
};

}  // namespace vksi
