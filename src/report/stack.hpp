#pragma once

// The stack of a thread that crashed.

#include "base/text/text.hpp"

namespace vksi {

struct StackFrame {
    std::string library{};  // a file name without folders; empty for an address in no library
    std::string offset{};   // from the library's start, such as 0x1a2b3
    std::string symbol{};   // empty unless the library exports the function
    bool operator==(const StackFrame&) const = default;
};

// The innermost frame comes first. A stack is no part of a fault's identity.
using Stack = std::vector<StackFrame>;

struct CrashRecord;
// The driver may have written over the record, so nothing in it is trusted.
Stack stack_in(const CrashRecord& crash);

// Returns the innermost library that is not the C or C++ runtime, in which abort() and memcpy() merely end up. Returns
// an empty name if the stack shows none but the tool itself.
std::string library_at_fault(const Stack& stack);

// Whether the tool's own code crashed, or a function of the runtime that it called.
bool crashed_in_own_code(const Stack& stack);

// "libvulkan_lvp.so+0x1a2b3 (symbol)"
std::string to_text(const StackFrame& frame);

}  // namespace vksi
