#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "base/os/child_process.hpp"
#include "base/os/system.hpp"
#include "base/os/win32/win32_text.hpp"

namespace vksi {
namespace {

// STATUS_FATAL_APP_EXIT; abort() alone would exit with 3, which says nothing.
constexpr DWORD aborted_status = 0x40000015;
HANDLE parent_channel = nullptr;
SharedLastCall* shared_with_parent = nullptr;

struct Closer {
    void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using Handle = std::unique_ptr<void, Closer>;

[[noreturn]] void refuse(std::string_view call) {
    throw UserError(cat("cannot start the worker: ", call, " failed with error ", GetLastError()));
}

struct Pipe {
    Pipe() {
        HANDLE ends[2] = {};
        if (CreatePipe(&ends[0], &ends[1], nullptr, 1U << 20U) == FALSE) refuse("CreatePipe");
        reading.reset(ends[0]);
        writing.reset(ends[1]);
    }

    // Anonymous pipes cannot be waited on, so look first.
    std::string take() const {
        DWORD count = 0;
        if (PeekNamedPipe(reading.get(), nullptr, 0, nullptr, &count, nullptr) == FALSE || count == 0) return "";
        std::string bytes(count, '\0');
        if (ReadFile(reading.get(), bytes.data(), count, &count, nullptr) == FALSE) count = 0;
        bytes.resize(count);
        return bytes;
    }

    Handle reading;
    Handle writing;
};

SharedLastCall* map_last_call(HANDLE mapping) {
    return static_cast<SharedLastCall*>(MapViewOfFile(mapping, FILE_MAP_ALL_ACCESS, 0, 0, sizeof(SharedLastCall)));
}

HANDLE handle_from(std::string_view number) {
    return reinterpret_cast<HANDLE>(static_cast<uintptr_t>(parse_integer(number).value_or(0)));
}

HANDLE inherited(const Handle& handle) {
    SetHandleInformation(handle.get(), HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    return handle.get();
}

void write_all(HANDLE pipe, std::string_view text) {
    DWORD count = 0;
    while (!text.empty() && WriteFile(pipe, text.data(), static_cast<DWORD>(text.size()), &count, nullptr) != FALSE)
        text.remove_prefix(count);
}

std::string describe_status(DWORD status) {
    constexpr std::pair<DWORD, const char*> known[] = {
        {0xC0000005, "EXCEPTION_ACCESS_VIOLATION"},   {0xC000001D, "EXCEPTION_ILLEGAL_INSTRUCTION"},
        {0xC0000094, "EXCEPTION_INT_DIVIDE_BY_ZERO"}, {0xC00000FD, "EXCEPTION_STACK_OVERFLOW"},
        {0xC0000374, "STATUS_HEAP_CORRUPTION"},       {0xC0000409, "STATUS_STACK_BUFFER_OVERRUN"},
        {0x80000003, "EXCEPTION_BREAKPOINT"},         {aborted_status, "SIGABRT"}};
    for (const auto& [value, name] : known) {
        if (value == status) return name;
    }
    return status >= 0x80000000 ? "exception 0x" + hex(status) : cat("exit status ", status);
}

ProgramEnd end_of(HANDLE process) {
    DWORD status = 0;
    GetExitCodeProcess(process, &status);
    // From there on it is the code of an exception.
    return {.killed = status >= 0x80000000 || status == aborted_status, .code = static_cast<int>(status)};
}

// So that CommandLineToArgvW gives the word back. Backslashes are special only before a quote.
std::string quote_word(const std::string& word) {
    if (!word.empty() && word.find_first_of(" \t\"") == std::string::npos) return word;
    std::string text = "\"";
    size_t backslashes = 0;
    for (const char letter : word) {
        if (letter == '"') text.append(backslashes + 1, '\\');
        backslashes = letter == '\\' ? backslashes + 1 : 0;
        text += letter;
    }
    return text.append(backslashes, '\\') + '"';
}

LONG WINAPI end_quietly(EXCEPTION_POINTERS* fault) {
    end_worker(static_cast<int>(fault->ExceptionRecord->ExceptionCode));
}

}  // namespace

struct ChildProcess::State {
    Pipe job, events, driver_output;
    Handle mapping{
        CreateFileMappingW(INVALID_HANDLE_VALUE, nullptr, PAGE_READWRITE, 0, sizeof(SharedLastCall), nullptr)};
    SharedLastCall* last_call = map_last_call(mapping.get());
    Handle group;
    Handle process;
};

ChildProcess::ChildProcess(std::string_view job, std::string_view role) : state_(std::make_unique<State>()) {
    // Windows closes the job object however we die, which ends the worker and all that it started.
    state_->group.reset(CreateJobObjectW(nullptr, nullptr));
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
    if (SetInformationJobObject(state_->group.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits) ==
        FALSE)
        refuse("SetInformationJobObject");

    STARTUPINFOW startup{sizeof startup};
    startup.dwFlags = STARTF_USESTDHANDLES;
    startup.hStdInput = inherited(state_->job.reading);
    startup.hStdOutput = startup.hStdError = inherited(state_->driver_output.writing);
    std::wstring command =
        widen(cat("vkscaleinfo ", role, " ", reinterpret_cast<uintptr_t>(inherited(state_->events.writing)), ",",
                  reinterpret_cast<uintptr_t>(last_call() ? inherited(state_->mapping) : nullptr)));
    PROCESS_INFORMATION started{};
    // Without a console, Ctrl-C cannot reach it and look like a crash.
    if (CreateProcessW(executable_path().c_str(), command.data(), nullptr, nullptr, TRUE,
                       CREATE_SUSPENDED | DETACHED_PROCESS, nullptr, nullptr, &startup, &started) == FALSE) {
        refuse("CreateProcess");
    }
    state_->process.reset(started.hProcess);
    const Handle thread(started.hThread);
    if (AssignProcessToJobObject(state_->group.get(), started.hProcess) == FALSE) {
        TerminateProcess(started.hProcess, 1);
        refuse("AssignProcessToJobObject");
    }
    ResumeThread(thread.get());
    state_->job.reading.reset();
    state_->events.writing.reset();
    state_->driver_output.writing.reset();
    write_all(state_->job.writing.get(), cat(job.size(), "\n", job));
}

ChildProcess::~ChildProcess() {
    TerminateJobObject(state_->group.get(), 1);
    // A process stuck inside a kernel driver cannot be killed, and must not hold the report up.
    WaitForSingleObject(state_->process.get(), 2000);
    if (last_call()) UnmapViewOfFile(last_call());
}

const SharedLastCall* ChildProcess::last_call() const { return state_->last_call; }

ChildProcess::Received ChildProcess::receive(std::chrono::milliseconds timeout) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    for (bool last_look = false;; last_look = WaitForSingleObject(state_->process.get(), 2) != WAIT_TIMEOUT) {
        Received received{state_->events.take(), state_->driver_output.take()};
        if (last_look || !received.events.empty() || !received.driver_output.empty() ||
            std::chrono::steady_clock::now() >= deadline)
            return received;
    }
}

std::optional<ChildProcess::Ending> ChildProcess::ending() {
    if (WaitForSingleObject(state_->process.get(), 0) != WAIT_OBJECT_0) return std::nullopt;
    return describe(end_of(state_->process.get()));
}

ChildProcess::Ending describe(const ProgramEnd& end) {
    const auto status = static_cast<DWORD>(end.code);
    return {describe_status(status), end.killed ? std::nullopt : std::optional(end.code),
            status == aborted_status ? "SIGABRT" : ""};
}

ProgramEnd run_program(std::vector<std::string> command, const std::function<void()>& meanwhile) {
    for (std::string& word : command) word = quote_word(word);
    std::wstring line = widen(join(command, " "));
    STARTUPINFOW startup{sizeof startup};
    startup.dwFlags = STARTF_USESTDHANDLES;
    startup.hStdInput = GetStdHandle(STD_INPUT_HANDLE);
    startup.hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE);
    startup.hStdError = GetStdHandle(STD_ERROR_HANDLE);
    undo_program_start();
    // Ctrl-C reaches both, and is the program's to answer.
    catch_interrupts();
    PROCESS_INFORMATION started{};
    if (CreateProcessW(nullptr, line.data(), nullptr, nullptr, TRUE, 0, nullptr, nullptr, &startup, &started) ==
        FALSE) {
        const DWORD error = GetLastError();
        if (error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND)
            return {std::errc::no_such_file_or_directory};
        return {error == ERROR_BAD_EXE_FORMAT ? std::errc::executable_format_error : std::errc::permission_denied};
    }
    const Handle process(started.hProcess), thread(started.hThread);
    while (WaitForSingleObject(process.get(), meanwhile ? 10 : INFINITE) == WAIT_TIMEOUT) meanwhile();
    return end_of(process.get());
}

ProgramEnd become_program(std::vector<std::string> command) { return run_program(std::move(command)); }

void exit_as(const ProgramEnd& end) { ExitProcess(static_cast<UINT>(end.code)); }

std::string become_worker(const std::string& channel, std::string_view) {
    parent_channel = handle_from(split(channel, ',').front());
    shared_with_parent = map_last_call(handle_from(split(channel, ',').back()));
    SetHandleInformation(parent_channel, HANDLE_FLAG_INHERIT, 0);
    // No dialog, debugger or dump for a crash that is expected and reported.
    SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX | SEM_NOOPENFILEERRORBOX);
    SetUnhandledExceptionFilter(end_quietly);
    std::signal(SIGABRT, [](int) { end_worker(aborted_status); });
    std::setvbuf(stdout, nullptr, _IONBF, 0);

    std::string job;
    char buffer[65536];
    while (!unwrap_job(job)) {
        DWORD count = 0;
        if (ReadFile(GetStdHandle(STD_INPUT_HANDLE), buffer, sizeof buffer, &count, nullptr) == FALSE || count == 0)
            end_worker(2);
        job.append(buffer, count);
    }
    return job;
}

void send_to_parent(std::string_view bytes) { write_all(parent_channel, bytes); }

SharedLastCall* last_call_for_parent() { return shared_with_parent; }

void end_worker(int status) {
    TerminateProcess(GetCurrentProcess(), static_cast<UINT>(status));
    std::_Exit(status);
}

}  // namespace vksi
