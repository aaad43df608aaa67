#include "report/stack.hpp"

#include "base/os/crash_record.hpp"

namespace vksi {
namespace {

bool is_runtime_library(const std::string& library) {
    // Linux, then macOS, then Windows.
    constexpr std::string_view beginnings[] = {"libc.",       "libc-",      "libm.",      "libpthread", "libdl.",
                                               "ld-",         "linux-vdso", "libgcc_s",   "libstdc++",  "libc++",
                                               "libunwind",   "libasan",    "libsystem_", "ntdll.",     "kernel32.",
                                               "kernelbase.", "msvcrt.",    "ucrtbase.",  "vcruntime",  "msvcp"};
    const std::string name = lower(library);
    return std::ranges::any_of(beginnings, [&](std::string_view beginning) { return name.starts_with(beginning); });
}

}  // namespace

std::string library_at_fault(const Stack& stack) {
    for (const StackFrame& frame : stack) {
        if (frame.library == own_library_name) break;
        if (!frame.library.empty() && !is_runtime_library(frame.library)) return frame.library;
    }
    return "";
}

bool crashed_in_own_code(const Stack& stack) { return !stack.empty() && stack.front().library == own_library_name; }

std::string to_text(const StackFrame& frame) {
    if (frame.library.empty()) return "an address in no library";
    const std::string place = cat(frame.library, "+", frame.offset);
    return frame.symbol.empty() ? place : cat(place, " (", frame.symbol, ")");
}

}  // namespace vksi
