#include "report/stack.hpp"

#include <span>

#include "base/os/crash_record.hpp"
#include "base/text/unicode.hpp"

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

Stack stack_in(const CrashRecord& crash) {
    Stack stack;
    const uint32_t count = std::min(crash.frame_count.load(), CrashRecord::most_frames);
    for (const CrashRecord::Frame& frame : std::span(crash.frames, count)) {
        StackFrame& added = stack.emplace_back();
        added.library = driver_text(frame.library);
        if (added.library.empty()) continue;
        added.offset = "0x" + hex(frame.offset);
        added.symbol = driver_text(frame.symbol);
    }
    return stack;
}

std::string library_at_fault(const Stack& stack) {
    for (const StackFrame& frame : stack) {
        if (frame.library == own_library_name) break;
        if (!frame.library.empty() && !is_runtime_library(frame.library)) return frame.library;
    }
    return "";
}

bool crashed_in_own_code(const Stack& stack) {
    const auto innermost = std::ranges::find_if_not(stack, is_runtime_library, &StackFrame::library);
    return innermost != stack.end() && innermost->library == own_library_name;
}

std::string to_text(const StackFrame& frame) {
    if (frame.library.empty()) return "an address in no library";
    const std::string place = cat(frame.library, "+", frame.offset);
    return frame.symbol.empty() ? place : cat(place, " (", frame.symbol, ")");
}

}  // namespace vksi
