#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "base/os/win32/win32_process.hpp"

namespace vksi {
namespace {

HANDLE parent_channel = nullptr;
SharedMemory* shared_with_parent = nullptr;

HANDLE handle_from(std::string_view number) {
    return reinterpret_cast<HANDLE>(static_cast<uintptr_t>(parse_integer(number).value_or(0)));
}

LONG WINAPI end_quietly(EXCEPTION_POINTERS* fault) {
    end_worker(static_cast<int>(fault->ExceptionRecord->ExceptionCode));
}

std::string read_job() {
    std::string job;
    char buffer[65536];
    while (!unwrap_job(job)) {
        DWORD count = 0;
        const BOOL has_read = ReadFile(GetStdHandle(STD_INPUT_HANDLE), buffer, sizeof buffer, &count, nullptr);
        if (has_read == FALSE || count == 0) end_worker(2);
        job.append(buffer, count);
    }
    return job;
}

}  // namespace

std::string become_worker(const std::string& channel, std::string_view) {
    const std::vector<std::string_view> handles = split(channel, ',');
    parent_channel = handle_from(handles.front());
    shared_with_parent = map_shared_memory(handle_from(handles.back()));
    SetHandleInformation(parent_channel, HANDLE_FLAG_INHERIT, 0);
    // No dialog, debugger or dump for a crash that is expected and reported.
    SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX | SEM_NOOPENFILEERRORBOX);
    SetUnhandledExceptionFilter(end_quietly);
    std::signal(SIGABRT, [](int) { end_worker(aborted_status); });
    // What a driver prints just before it crashes is the part worth seeing.
    std::setvbuf(stdout, nullptr, _IONBF, 0);
    return read_job();
}

void send_to_parent(std::string_view bytes) { write_all(parent_channel, bytes); }

// Windows has no way to ask that of a pipe's writing end, and no job control that would stop the parent alone.
bool is_output_blocked() { return false; }

SharedMemory* memory_shared_with_parent() { return shared_with_parent; }

void end_worker(int status) {
    TerminateProcess(GetCurrentProcess(), static_cast<UINT>(status));
    std::_Exit(status);
}

}  // namespace vksi
