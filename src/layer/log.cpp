// Tells the tool what the program asked for and what it got.

#include "layer/events.hpp"
#include "report/json/json.hpp"

namespace vksi::layer {
namespace {

struct Log {
    std::mutex lock;
    const std::string name = get_env(log_variable);
    const File file{name.empty() ? nullptr : open_file(to_path(name), "ab")};
    std::map<std::string, uint32_t> since_last_frame;
};

}  // namespace

void log(LogEntry entry) {
    // A program that is stuck in a loop would fill the disk.
    constexpr uint32_t most_repeats = 100;
    auto& it = never_destroyed<Log>();
    if (!it.file) return;
    add_frame_and_event(entry);
    const std::string line = to_json(entry) + "\n";
    const std::lock_guard lock(it.lock);
    if (entry.type == LogType::frame) it.since_last_frame.clear();
    uint32_t& repeats = it.since_last_frame[line];
    if (repeats == most_repeats) return;
    ++repeats;
    // In one write, so that it is whole even beside another process's, or before a crash.
    std::fputs(line.c_str(), it.file.get());
    std::fflush(it.file.get());
}

VkResult logged(VulkanCall call, VkResult result) {
    if (result != VK_SUCCESS && recording()->logs_frames) log({LogType::result, to_text(call), from_vk(result)});
    return result;
}

}  // namespace vksi::layer
