#include "layer/dispatch/log.hpp"

#include <cstdio>

#include "base/os/crash_record.hpp"
#include "base/text/unicode.hpp"
#include "layer/faults/events.hpp"
#include "report/json/json.hpp"

namespace vksi::layer {
namespace {

class LogFile {
  public:
    LogFile() {
        const std::string name = get_env(log_variable);
        if (name.empty()) return;
        seal_ = to_path(cat(name, seal_suffix));
        file_.reset(open_file(to_path(name), "ab"));
        if (!file_) break_seal();
        if (!recording() || !recording()->is_judged) return;
        crashes_.reset(open_file(to_path(cat(name, crash_suffix)), "r+b"));
    }

    bool is_open() const { return file_ != nullptr; }

    void write(const std::string& line, bool is_frame) {
        // A program that is stuck in a loop would fill the disk.
        constexpr uint32_t most_repeats = 100;
        const std::lock_guard lock(mutex_);
        // The program may have set a handler of its own since the last line.
        if (crashes_) copy_crashes_to(crashes_.get());
        if (crashes_ && is_frame) forget_survived_crash();
        if (is_frame) repeats_since_last_frame_.clear();
        uint32_t& repeats = repeats_since_last_frame_[line];
        if (repeats == most_repeats) return;
        ++repeats;
        // In one write, so that it is whole even beside another process's, or before a crash.
        if (std::fputs(line.c_str(), file_.get()) < 0 || std::fflush(file_.get()) != 0) break_seal();
    }

    void break_seal() const noexcept {
        std::error_code ignored;
        if (!seal_.empty()) std::filesystem::remove(seal_, ignored);
    }

  private:
    std::filesystem::path seal_;
    File file_;
    File crashes_;
    std::mutex mutex_;
    std::map<std::string, uint32_t> repeats_since_last_frame_;
};

}  // namespace

void say(std::string_view message) {
    std::fputs(cat(layer_line_start, printable(message), "\n").c_str(), stderr);
    std::fflush(stderr);
}

void log(LogEntry entry) {
    auto& file = never_destroyed<LogFile>();
    if (!file.is_open()) return;
    add_frame_and_event(entry);
    file.write(to_json(entry) + "\n", entry.type == LogType::frame);
}

VkResult logged(VulkanCall call, VkResult result) {
    if (result != VK_SUCCESS && recording()->logs_frames) log({LogType::result, to_text(call), from_vk(result)});
    return result;
}

void mark_log_as_incomplete() noexcept { never_destroyed<LogFile>().break_seal(); }

VkResult refuse(VulkanCall call, const BrokenRule& broken) {
    const bool is_invalid = !broken.vuid.empty();
    if (is_invalid) {
        say(cat(call, broken.served ? " is invalid, but is served: " : " is invalid: ", broken.problem, "; ",
                broken.vuid));
    } else {
        say(cat(call, " cannot be replayed: ", broken.problem));
    }
    log({.type = is_invalid ? LogType::invalid : LogType::replay_limit,
         .call = to_text(call),
         .vuid = broken.vuid,
         .message = broken.problem,
         .served = broken.served});
    return broken.served ? VK_SUCCESS : VK_ERROR_VALIDATION_FAILED_EXT;
}

}  // namespace vksi::layer
