// The unwinder is the C++ runtime's, which every build has. It and dladdr() may fail or block in a process that has
// crashed, which costs only the stack: the signal is recorded first, and the supervisor does not wait long.

#include <dlfcn.h>
#include <unistd.h>
#include <unwind.h>

#include <csignal>
#include <cstring>
#include <utility>

#include "base/os/crash_record.hpp"

namespace vksi {
namespace {

constexpr int crash_signals[] = {SIGSEGV, SIGABRT, SIGBUS, SIGILL, SIGFPE, SIGTRAP, SIGSYS};

CrashRecord* crash_record = nullptr;
const void* own_base = nullptr;

// Returns whether more frames are wanted.
bool add_frame(uintptr_t address, bool is_return_address) {
    // A return address may lie just past the end of its function.
    const uintptr_t within = is_return_address ? address - 1 : address;
    Dl_info found{};
    if (dladdr(reinterpret_cast<void*>(within), &found) == 0 || !found.dli_fname) return crash_record->add("", 0, "");
    const std::string_view library = found.dli_fbase == own_base ? own_library_name : found.dli_fname;
    const uintptr_t offset = address - reinterpret_cast<uintptr_t>(found.dli_fbase);
    return crash_record->add(library, offset, found.dli_sname ? found.dli_sname : "");
}

struct Walk {
    bool has_left_the_handler = false;
    bool has_reached_the_crash = false;
};

_Unwind_Reason_Code visit_frame(_Unwind_Context* frame, void* state) {
    Walk& walk = *static_cast<Walk*>(state);
    const uintptr_t address = _Unwind_GetIP(frame);
    if (address == 0) return _URC_END_OF_STACK;
    // The handler's own frames come first, and then one of the C library's, through which it would return.
    if (!walk.has_left_the_handler) {
        Dl_info found{};
        walk.has_left_the_handler =
            dladdr(reinterpret_cast<void*>(address), &found) == 0 || found.dli_fbase != own_base;
        return _URC_NO_REASON;
    }
    const bool wants_more = add_frame(address, walk.has_reached_the_crash);
    walk.has_reached_the_crash = true;
    return wants_more ? _URC_NO_REASON : _URC_END_OF_STACK;
}

// After a call through a null or wild pointer there is no code to unwind from. This puts the thread's saved state back
// to the caller, and returns whether the crash was such a call.
bool step_out_of_wild_call([[maybe_unused]] const siginfo_t& signal, [[maybe_unused]] void* saved_state) {
#if defined(__linux__) && defined(__x86_64__)
    greg_t* const registers = static_cast<ucontext_t*>(saved_state)->uc_mcontext.gregs;
    if (signal.si_signo != SIGSEGV || reinterpret_cast<greg_t>(signal.si_addr) != registers[REG_RIP]) return false;
    registers[REG_RIP] = *reinterpret_cast<const greg_t*>(registers[REG_RSP]);
    registers[REG_RSP] += 8;
    return true;
#elif defined(__linux__) && defined(__aarch64__)
    mcontext_t& registers = static_cast<ucontext_t*>(saved_state)->uc_mcontext;
    if (signal.si_signo != SIGSEGV || reinterpret_cast<uintptr_t>(signal.si_addr) != registers.pc) return false;
    constexpr size_t link_register = 30;
    registers.pc = registers.regs[link_register];
    return true;
#else
    return false;
#endif
}

void record_stack(const siginfo_t& signal, void* saved_state) {
    // Another handler may come after this one, and must find the state as it was.
    ucontext_t& state = *static_cast<ucontext_t*>(saved_state);
    const auto registers = state.uc_mcontext;
    if (step_out_of_wild_call(signal, saved_state)) crash_record->add("", 0, "");
    Walk walk;
    _Unwind_Backtrace(visit_frame, &walk);
    state.uc_mcontext = registers;
}

void on_crash(int number, siginfo_t* signal, void* saved_state) {
    // If two threads crash, the first one is recorded, and ends the process for both.
    int32_t none = 0;
    if (!crash_record->code.compare_exchange_strong(none, number)) {
        while (true) sleep(1);
    }
    record_stack(*signal, saved_state);
    std::signal(number, SIG_DFL);
    std::raise(number);
}

void start_recording(CrashRecord& record) {
    crash_record = &record;
    Dl_info own{};
    dladdr(reinterpret_cast<void*>(&on_crash), &own);
    own_base = own.dli_fbase;
}

// What copy_crashes_to() needs in someone else's process.
struct Guest {
    CrashRecord record;
    int file;
    // By signal, the handler that was there at first, and the one that the process set last.
    struct sigaction first_handlers[NSIG];
    struct sigaction last_handlers[NSIG];
};
Guest guest;

void write_guest_record() {
    [[maybe_unused]] const ssize_t size = pwrite(guest.file, &guest.record, sizeof guest.record, 0);
}

void erase_guest_record() {
    std::memset(static_cast<void*>(&guest.record), 0, sizeof guest.record);
    write_guest_record();
}

void pass_on(const struct sigaction& handler, int number, siginfo_t* signal, void* saved_state) {
    if ((static_cast<unsigned>(handler.sa_flags) & SA_RESETHAND) != 0) std::signal(number, SIG_DFL);
    if (handler.sa_handler == SIG_DFL || handler.sa_handler == SIG_IGN) {
        sigaction(number, &handler, nullptr);
        std::raise(number);
    } else if ((handler.sa_flags & SA_SIGINFO) != 0) {
        handler.sa_sigaction(number, signal, saved_state);
    } else {
        handler.sa_handler(number);
    }
}

// It stays set if a handler never returns, because it exits or jumps away.
thread_local const siginfo_t* being_handled = nullptr;

void on_crash_as_guest(int number, siginfo_t* signal, void* saved_state) {
    int32_t none = 0;
    const bool is_first = guest.record.code.compare_exchange_strong(none, number);
    if (is_first) {
        write_guest_record();
        record_stack(*signal, saved_state);
        write_guest_record();
    }
    // A handler that replaced this one may call it in turn, and would then be called without end.
    const bool is_called_back = std::exchange(being_handled, signal) == signal && !is_first;
    pass_on(is_called_back ? guest.first_handlers[number] : guest.last_handlers[number], number, signal, saved_state);
    being_handled = nullptr;

    // Virtual machines fault on purpose, and their handlers return. One that gives up leaves the signal to kill.
    struct sigaction now {};
    sigaction(number, nullptr, &now);
    if (is_first && number != SIGABRT && now.sa_handler != SIG_DFL) erase_guest_record();
}

}  // namespace

void copy_crashes_to(std::FILE* file) {
    const bool is_first_call = crash_record == nullptr;
    if (is_first_call) {
        guest.file = fileno(file);
        start_recording(guest.record);
    }
    for (const int number : crash_signals) {
        struct sigaction theirs {};
        sigaction(number, nullptr, &theirs);
        if (theirs.sa_sigaction == on_crash_as_guest) continue;
        if (is_first_call) guest.first_handlers[number] = theirs;
        guest.last_handlers[number] = theirs;
        struct sigaction ours = theirs;
        ours.sa_sigaction = on_crash_as_guest;
        ours.sa_flags = SA_SIGINFO | SA_ONSTACK | (theirs.sa_flags & (SA_NODEFER | SA_RESTART));
        sigaction(number, &ours, nullptr);
    }
}

void forget_survived_crash() {
    if (std::exchange(being_handled, nullptr)) erase_guest_record();
}

void record_crashes_in(CrashRecord& record) {
    start_recording(record);

    // The main thread may have crashed by using up its stack.
    static char spare_stack[128 * 1024];
    stack_t spare{};
    spare.ss_sp = spare_stack;
    spare.ss_size = sizeof spare_stack;
    sigaltstack(&spare, nullptr);

    struct sigaction action {};
    action.sa_sigaction = on_crash;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK;
    // With all signals blocked, a second fault in the handler ends the process.
    sigfillset(&action.sa_mask);
    for (const int number : crash_signals) sigaction(number, &action, nullptr);
}

}  // namespace vksi
