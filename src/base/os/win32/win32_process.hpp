#pragma once

// What the Windows code for parents, workers and programs shares.

#include <memory>

#include "base/os/program.hpp"
#include "base/os/win32/win32_text.hpp"
#include "base/os/worker_process.hpp"

namespace vksi {

// STATUS_FATAL_APP_EXIT. abort() alone would exit with 3, which says nothing.
inline constexpr DWORD aborted_status = 0x40000015;

struct HandleCloser {
    void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using Handle = std::unique_ptr<void, HandleCloser>;

// Returns null on failure.
inline SharedMemory* map_shared_memory(HANDLE mapping) {
    return static_cast<SharedMemory*>(MapViewOfFile(mapping, FILE_MAP_ALL_ACCESS, 0, 0, sizeof(SharedMemory)));
}

// Gives up if the reader has gone.
inline void write_all(HANDLE pipe, std::string_view text) {
    DWORD count = 0;
    while (!text.empty() && WriteFile(pipe, text.data(), static_cast<DWORD>(text.size()), &count, nullptr) != FALSE)
        text.remove_prefix(count);
}

// How a process has ended.
inline ProgramEnd end_of(HANDLE process) {
    constexpr DWORD first_exception = 0x80000000;
    DWORD status = 0;
    GetExitCodeProcess(process, &status);
    return {.killed = status >= first_exception || status == aborted_status, .code = static_cast<int>(status)};
}

}  // namespace vksi
