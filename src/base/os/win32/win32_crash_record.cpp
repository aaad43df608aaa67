// The unwinder is the system's. Symbols would need a library's debug files, so frames have only offsets.

#include <cstring>
#include <span>
#include <utility>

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
    HMODULE own = nullptr;
    GetModuleHandleExA(by_address, reinterpret_cast<const char*>(&crash_record), &own);
    if (library == own) return crash_record->add(own_library_name, offset, "");
    char path[1024];
    const DWORD length = GetModuleFileNameA(library, path, sizeof path);
    // A path that is cut short would end in a folder's name.
    if (length == sizeof path) return crash_record->add("", 0, "");
    return crash_record->add({path, length}, offset, "");
}

void record_stack(const EXCEPTION_POINTERS* fault) {
    // The filter runs on top of the crashed thread's stack, so the frames before the faulting address are its own.
    void* addresses[2 * CrashRecord::most_frames];
    const std::span stack(addresses,
                          CaptureStackBackTrace(0, static_cast<DWORD>(std::size(addresses)), addresses, nullptr));
    void* const faulting = fault->ExceptionRecord->ExceptionAddress;
    auto frame = std::ranges::find(stack, faulting);
    if (frame == stack.end()) add_frame(faulting);
    while (frame != stack.end() && add_frame(*frame)) ++frame;
}

// Returns false if another thread has crashed first.
bool record_crash(const EXCEPTION_POINTERS* fault) {
    int32_t none = 0;
    if (!crash_record->code.compare_exchange_strong(none, static_cast<int32_t>(fault->ExceptionRecord->ExceptionCode)))
        return false;
    record_stack(fault);
    return true;
}

LONG WINAPI on_crash(EXCEPTION_POINTERS* fault) {
    // If two threads crash, the first one ends the process for both.
    if (!record_crash(fault)) Sleep(INFINITE);
    end_worker(crash_record->code);
}

// What copy_crashes_to() needs in someone else's process.
struct Guest {
    CrashRecord record;
    std::FILE* file;
    LPTOP_LEVEL_EXCEPTION_FILTER filter;  // the one that the process set last
};
Guest guest;
thread_local bool has_faulted = false;

void write_guest_record() {
    std::rewind(guest.file);
    std::fwrite(&guest.record, sizeof guest.record, 1, guest.file);
    std::fflush(guest.file);
}

LONG WINAPI on_crash_as_guest(EXCEPTION_POINTERS* fault) {
    // A filter that replaced this one may call it in turn, and would then be called without end.
    if (!record_crash(fault)) return EXCEPTION_CONTINUE_SEARCH;
    write_guest_record();
    has_faulted = true;
    return guest.filter ? guest.filter(fault) : EXCEPTION_CONTINUE_SEARCH;
}

}  // namespace

void copy_crashes_to(std::FILE* file) {
    crash_record = &guest.record;
    guest.file = file;
    const LPTOP_LEVEL_EXCEPTION_FILTER theirs = SetUnhandledExceptionFilter(on_crash_as_guest);
    if (theirs != on_crash_as_guest) guest.filter = theirs;
}

void forget_survived_crash() {
    if (!std::exchange(has_faulted, false)) return;
    std::memset(static_cast<void*>(&guest.record), 0, sizeof guest.record);
    write_guest_record();
}

void record_crashes_in(CrashRecord& record) {
    crash_record = &record;
    SetUnhandledExceptionFilter(on_crash);
}

}  // namespace vksi
