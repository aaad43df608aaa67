// The unwinder is the system's. Symbols would need a library's debug files, so frames have only offsets.

#include <span>

#include "base/os/win32/win32_process.hpp"

namespace vksi {
namespace {

CrashRecord* crash_record = nullptr;

// Returns whether more frames are wanted.
bool add_frame(const void* address) {
    constexpr DWORD by_address = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    HMODULE library = nullptr;
    if (GetModuleHandleExA(by_address, static_cast<const char*>(address), &library) == FALSE)
        return crash_record->add("", 0, "");
    const uintptr_t offset = reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(library);
    if (library == GetModuleHandleA(nullptr)) return crash_record->add(own_library_name, offset, "");
    char path[1024];
    const DWORD length = GetModuleFileNameA(library, path, sizeof path);
    // A path that is cut short would end in a folder's name.
    if (length == sizeof path) return crash_record->add("", 0, "");
    return crash_record->add({path, length}, offset, "");
}

LONG WINAPI on_crash(EXCEPTION_POINTERS* fault) {
    const auto code = static_cast<int32_t>(fault->ExceptionRecord->ExceptionCode);
    // If two threads crash, the first one is recorded, and ends the process for both.
    int32_t none = 0;
    if (!crash_record->code.compare_exchange_strong(none, code)) Sleep(INFINITE);

    // The filter runs on top of the crashed thread's stack, so the frames before the faulting address are its own.
    void* addresses[2 * CrashRecord::most_frames];
    const std::span stack(addresses,
                          CaptureStackBackTrace(0, static_cast<DWORD>(std::size(addresses)), addresses, nullptr));
    void* const faulting = fault->ExceptionRecord->ExceptionAddress;
    auto frame = std::ranges::find(stack, faulting);
    if (frame == stack.end()) add_frame(faulting);
    while (frame != stack.end() && add_frame(*frame)) ++frame;
    end_worker(code);
}

}  // namespace

void record_crashes_in(CrashRecord& record) {
    crash_record = &record;
    SetUnhandledExceptionFilter(on_crash);
}

}  // namespace vksi
