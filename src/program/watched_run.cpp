#include "program/watched_run.hpp"

#include <cstring>
#include <thread>

#include "base/os/crash_record.hpp"
#include "base/os/running_clock.hpp"
#include "base/text/unicode.hpp"
#include "program/replay_program.hpp"
#include "supervisor/manifests.hpp"

namespace vksi {
namespace {

using namespace std::chrono_literals;

std::vector<std::string> last_lines(std::string_view output) {
    constexpr size_t most = 3;
    std::vector<std::string> lines;
    for (const std::string_view line : split(output, '\n')) {
        if (trim(line).empty() || line.starts_with(layer_line_start)) continue;
        if (lines.size() == most) lines.erase(lines.begin());
        lines.push_back(repair_utf8(trim(line).substr(0, 300)));
    }
    return lines;
}

// Returns what to call the driver or layer that a crash happened in, or an empty name if it was the program's own.
std::string find_vulkan_library(const Stack& stack) {
    if (stack.empty()) return "";
    // A driver also crashes in the libraries that it calls, such as its compiler.
    for (const std::string& driver : find_driver_libraries()) {
        if (find_by(stack, &StackFrame::library, driver)) return driver;
    }
    // A layer calls back into the program, so only the innermost library counts.
    std::string innermost = library_at_fault(stack);
    if (has_text(innermost, "VkLayer")) return innermost;
    if (!innermost.empty()) return "";
    if (stack.back().library == own_library_name) return "the replay layer";
    // A software driver runs shaders as generated code, through which no stack can be followed.
    return stack.front().library.empty() ? "generated code" : "";
}

// The running program, by way of its launcher.
class Launched {
  public:
    explicit Launched(const std::vector<std::string>& command)
        : command_(command), launcher_(join(command, std::string(1, '\0')), launcher_argument) {}

    // Takes what it has written, and returns how it ended if it has.
    std::optional<ProcessEnding> poll(std::chrono::milliseconds timeout) {
        constexpr size_t most_bytes = 16384;
        const ChildProcess::Received received = launcher_.receive(timeout);
        output_ += received.driver_output;
        if (output_.size() > most_bytes) output_.erase(0, output_.size() - most_bytes);
        ProgramEnd end;
        if (received.events.size() != sizeof end) return launcher_.ending();
        std::memcpy(&end, received.events.data(), sizeof end);
        throw_if_not_started(end, command_);
        return describe(end);
    }

    const std::string& output() const { return output_; }

  private:
    const std::vector<std::string>& command_;
    ChildProcess launcher_;
    std::string output_;
};

// Says when a run has had its time.
class Patience {
  public:
    Patience(ProgramEvent event, std::chrono::milliseconds timeout) : for_progress_(timeout) {
        if (has_duration(event)) for_progress_ += event_duration;
        if (resizes_window(event)) for_progress_ += longest_resize;
    }

    bool has_run_out(const ProgramRun& run) {
        const RunningClock::time_point now = RunningClock::now();
        if (std::exchange(progress_, run.progress()) != run.progress()) last_progress_ = now;
        if (!run.is_failing()) last_not_failing_ = now;
        // A program may put off a new swapchain while it takes the user to be still dragging.
        return now - last_progress_ > for_progress_ || now - last_not_failing_ > longest_resize;
    }

  private:
    std::chrono::milliseconds for_progress_;
    uint32_t progress_ = 0;
    RunningClock::time_point last_progress_ = RunningClock::now();
    RunningClock::time_point last_not_failing_ = RunningClock::now();
};

RunEnd describe_end(const std::optional<ProcessEnding>& ending, const LayerLog& layer_log) {
    RunEnd end{.ending = ending, .log_is_whole = layer_log.is_whole()};
    // A crash handler may exit, or show a dialog and wait.
    if (const std::optional<SeenCrash> crash = layer_log.read_crash()) {
        end.ending = crash->signal;
        end.crashed_in = find_vulkan_library(crash->stack);
    }
    return end;
}

}  // namespace

Watched watch(const WatchedProgram& program, ProgramRun& run, std::chrono::milliseconds at_least) {
    Recording recording = program.recording;
    recording.events = {run.scheduled_event()};
    const WithRecording with_recording(recording);
    LayerLog layer_log;
    const auto take = [&](const LogEntry& entry) {
        run.add(entry);
        program.log.add(entry);
    };

    Launched launched(program.command);
    const RunningClock::time_point start = RunningClock::now();
    Patience patience(run.scheduled_event().event, program.timeout);
    std::optional<ProcessEnding> ending;
    while (!ending && !interrupted()) {
        ending = launched.poll(5ms);
        layer_log.read(take);
        const bool is_over = patience.has_run_out(run) || run.is_settled() || !layer_log.is_whole();
        if (is_over && RunningClock::now() - start >= at_least) break;
    }
    program.log.add(run.totals());

    EventResult result = run.result(describe_end(ending, layer_log));
    if (interrupted() && !run.is_settled()) {
        result = {run.scheduled_event()};
        cast_doubt(result, EventDoubt::interrupted);
    }
    if (result.verdict != EventVerdict::pass || result.outcome != EventOutcome::recovered) {
        launched.poll(0ms);
        result.output = last_lines(launched.output());
    }
    const auto duration = std::chrono::duration_cast<std::chrono::milliseconds>(RunningClock::now() - start);
    return {result, ending ? ending->exit_status : std::nullopt, duration};
}

void run_launcher(const std::string& channel) {
    const ProgramEnd end = run_program(texts_of(split(become_worker(channel, launcher_argument), '\0')));
    send_to_parent({reinterpret_cast<const char*>(&end), sizeof end});
    // It is needed until the parent lets go, to end whatever the program has left.
    for (;;) std::this_thread::sleep_for(1h);
}

}  // namespace vksi
