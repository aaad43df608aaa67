#include "base/os/child_process.hpp"
#include "base/os/system.hpp"
#include "base/os/win32/win32_process.hpp"

namespace vksi {
namespace {

[[noreturn]] void refuse_to_start(std::string_view function) {
    throw StartFailure(cat(function, " failed with error ", GetLastError()));
}

struct Pipe {
    Pipe() {
        HANDLE ends[2] = {};
        if (CreatePipe(&ends[0], &ends[1], nullptr, 1U << 20U) == FALSE) refuse_to_start("CreatePipe");
        reading.reset(ends[0]);
        writing.reset(ends[1]);
    }

    // Never blocks. Anonymous pipes cannot be waited on, so this looks first.
    std::string take() const {
        DWORD count = 0;
        if (PeekNamedPipe(reading.get(), nullptr, 0, nullptr, &count, nullptr) == FALSE || count == 0) return "";
        std::string bytes(count, '\0');
        if (ReadFile(reading.get(), bytes.data(), count, &count, nullptr) == FALSE) return "";
        bytes.resize(count);
        return bytes;
    }

    Handle reading;
    Handle writing;
};

HANDLE inherited(const Handle& handle) {
    SetHandleInformation(handle.get(), HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    return handle.get();
}

// Windows closes a job object however we die, and this one then ends the worker and all that it started.
Handle create_job_object() {
    Handle job(CreateJobObjectW(nullptr, nullptr));
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
    if (SetInformationJobObject(job.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits) == FALSE)
        refuse_to_start("SetInformationJobObject");
    return job;
}

}  // namespace

struct ChildProcess::State {
    Pipe job;
    Pipe events;
    Pipe driver_output;
    Handle mapping{CreateFileMappingW(INVALID_HANDLE_VALUE, nullptr, PAGE_READWRITE, 0, sizeof(SharedMemory), nullptr)};
    SharedMemory* shared = map_shared_memory(mapping.get());
    Handle group = create_job_object();
    Handle process;
};

ChildProcess::ChildProcess(std::string_view job, std::string_view role) : state_(std::make_unique<State>()) {
    State& child = *state_;
    STARTUPINFOW startup{sizeof startup};
    startup.dwFlags = STARTF_USESTDHANDLES;
    startup.hStdInput = inherited(child.job.reading);
    startup.hStdOutput = inherited(child.driver_output.writing);
    startup.hStdError = startup.hStdOutput;
    const auto events = reinterpret_cast<uintptr_t>(inherited(child.events.writing));
    const auto mapping = reinterpret_cast<uintptr_t>(child.shared ? inherited(child.mapping) : nullptr);
    std::wstring command = widen(cat("vkscaleinfo ", role, " ", events, ",", mapping));

    PROCESS_INFORMATION started{};
    // Without a console, Ctrl-C cannot reach it and look like a crash.
    if (CreateProcessW(executable_path().c_str(), command.data(), nullptr, nullptr, TRUE,
                       CREATE_SUSPENDED | DETACHED_PROCESS, nullptr, nullptr, &startup, &started) == FALSE) {
        refuse_to_start("CreateProcess");
    }
    child.process.reset(started.hProcess);
    const Handle thread(started.hThread);
    if (AssignProcessToJobObject(child.group.get(), started.hProcess) == FALSE) {
        TerminateProcess(started.hProcess, 1);
        refuse_to_start("AssignProcessToJobObject");
    }
    ResumeThread(thread.get());

    child.job.reading.reset();
    child.events.writing.reset();
    child.driver_output.writing.reset();
    write_all(child.job.writing.get(), wrap_job(job));
}

ChildProcess::~ChildProcess() {
    TerminateJobObject(state_->group.get(), 1);
    // A process stuck inside a kernel driver cannot be killed, and must not hold the report up.
    WaitForSingleObject(state_->process.get(), 2000);
    if (state_->shared) UnmapViewOfFile(state_->shared);
}

ChildProcess::Received ChildProcess::receive(std::chrono::milliseconds timeout) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    bool has_ended = false;
    while (true) {
        Received received{state_->events.take(), state_->driver_output.take()};
        const bool has_any = !received.events.empty() || !received.driver_output.empty();
        if (has_any || has_ended || std::chrono::steady_clock::now() >= deadline) return received;
        has_ended = WaitForSingleObject(state_->process.get(), 2) != WAIT_TIMEOUT;
    }
}

const SharedMemory* ChildProcess::shared_memory() const { return state_->shared; }

std::optional<ProcessEnding> ChildProcess::ending() {
    if (WaitForSingleObject(state_->process.get(), 0) != WAIT_OBJECT_0) return std::nullopt;
    return describe(end_of(state_->process.get()));
}

// Windows has no documented way to tell.
bool ChildProcess::is_paused() const { return false; }

}  // namespace vksi
