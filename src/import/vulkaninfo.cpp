#include "import/vulkaninfo.hpp"

#include <map>

#include "base/input_limits.hpp"
#include "base/text/unicode.hpp"
#include "import/dump_gpu.hpp"
#include "import/surface_completion.hpp"
#include "report/lookup.hpp"
#include "spec/loader_messages.hpp"

namespace vksi {
namespace {

constexpr uint32_t most_gpus = 32;

std::optional<uint32_t> parse_gpu_index(std::string_view text) {
    const std::optional<int64_t> index = parse_integer(trim(text));
    if (!index || *index < 0) return std::nullopt;
    if (*index >= most_gpus) throw UserError(cat("too large: a dump may have at most ", most_gpus, " GPUs"));
    return static_cast<uint32_t>(*index);
}

// vulkaninfo indents every value, so this is what a message has left of a line that it broke in two.
bool is_second_half(const DumpLine& line, const DumpLine& previous) {
    return previous.is_indented && !line.is_indented && !line.count && has_text(line.text, "= ");
}

// With standard error in it, a dump has lines such as "ERROR: [Loader Message] Code 0 : TEXT".
std::vector<LoaderMessage> find_loader_messages(std::string_view text) {
    constexpr std::string_view mark = ": [Loader Message] Code 0 : ";
    constexpr size_t most_messages = 256;
    constexpr size_t longest_message = 1024;
    std::vector<LoaderMessage> messages;
    for (size_t at = text.find(mark); at != std::string_view::npos && messages.size() < most_messages;
         at = text.find(mark, at + 1)) {
        const std::string_view rest = text.substr(at + mark.size(), longest_message);
        messages.push_back(
            {text.substr(0, at).ends_with("ERROR"), repair_utf8(trim(rest.substr(0, rest.find_first_of("\r\n"))))});
    }
    return messages;
}

bool has_identity(const DumpGpu& gpu) {
    const Device& device = gpu.device;
    if (!device.vendor_id || !device.device_id || !device.type) return false;
    if (device.name.empty() || device.api_version.empty() || device.driver_version.empty()) return false;
    return gpu.has_driver_name == gpu.has_driver_info;
}

class DumpReader {
  public:
    DumpReader(std::string_view text, bool is_html)
        : lines_(text, is_html), lacks_footer_(has_text(text, "<body") && !has_text(text, "</html>")) {}

    Report read() {
        while (lines_.peek()) {
            // A GPU's own section has lists of formats too.
            const bool starts_with_formats = !current_ && !in_devices_ && lines_.peek()->key == "Formats";
            if (is_of_a_surface(*lines_.peek()) || starts_with_formats) {
                keep(read_surface_block(lines_), unnamed_);
                continue;
            }
            DumpLine line = lines_.take();
            if (starts_surface_block(line)) {
                read_block(line);
            } else if (!enter_gpu(line)) {
                const bool is_intact = current_ ? read_of_gpu(line) : read_of_instance(line);
                if (!is_intact) note_damage(line.number);
            }
            previous_ = std::move(line);
        }
        return finish();
    }

  private:
    // Returns false if the line is damaged.
    bool read_of_instance(const DumpLine& line) {
        if (line.key == "VULKANINFO") has_title_ = true;
        if (line.key == "Device Properties and Extensions") in_devices_ = true;
        if (line.key == "Vulkan Instance Version") return start_dump(line);
        if (line.key == "Instance Extensions") return read_instance_extensions(line);
        if (line.key == "Layers" && line.count != unreadable_count) layers_due_ = line.count.value_or(0);
        if (has_text(line.text, ", layer version ") && layers_due_ > 0) --layers_due_;
        return read_layer(line);
    }

    // Returns false if the line is damaged.
    bool read_of_gpu(const DumpLine& line) {
        if (line.key == "Vulkan Instance Version") return start_dump(line);
        // These are another GPU's, whose heading was lost.
        if (line.key == "VkPhysicalDeviceProperties" && current_->has_properties) {
            current_ = &discarded_;
            return false;
        }
        // The message began earlier than it seemed to.
        if (line.is_mended && has_words_after_colon(line)) return false;
        return read_gpu_line(line, lines_, *current_) && !is_second_half(line, previous_);
    }

    bool start_dump(const DumpLine& line) {
        if (is_whole_dump_)
            throw UserError(cat("at line ", line.number, ": a second dump starts here; keep one in each file"));
        is_whole_dump_ = true;
        const bool is_version = !line.value.empty() && line.value.find_first_not_of("0123456789.") == std::string::npos;
        if (is_version) report_.system.loader_version = line.value;
        return is_version || !line.is_whole;
    }

    bool read_instance_extensions(const DumpLine& heading) {
        const std::optional<std::vector<std::string>> names = take_extensions(lines_, heading);
        if (!names) return !lines_.peek() || !lines_.peek()->is_whole;
        has_instance_extensions_ = true;
        report_.system.instance_extensions = filtered(*names, [](const std::string& name) {
            return has_text(name, "surface") || has_text(name, "display") || has_text(name, "swapchain");
        });
        return true;
    }

    // VK_LAYER_KHRONOS_validation (Khronos Validation Layer) Vulkan version 1.3.239, layer version 1:
    bool read_layer(const DumpLine& line) {
        constexpr size_t most_layers = 1024;
        if (!line.text.starts_with("VK_LAYER_")) {
            // A layer need not follow the rule for names, but then it stands where a layer's line is due.
            const bool is_where_due = line.follows_blank || previous_.is_indented || !lines_.may_hold_messages();
            return is_where_due || !has_text(line.text, ", layer version ");
        }
        const std::string name = line.text.substr(0, line.text.find(' '));
        if (!line.text.substr(name.size()).starts_with(" (") || !is_made_of(name, "-.")) return !line.is_whole;
        if (report_.system.layers.size() < most_layers) add_once(report_.system.layers, name);
        return true;
    }

    // Returns false unless the line opens a GPU's own section.
    bool enter_gpu(const DumpLine& line) {
        const bool has_properties_next = lines_.peek() && lines_.peek()->key == "VkPhysicalDeviceProperties";
        if (!names_gpu(line) || !(in_devices_ || has_properties_next)) return false;
        const std::optional<uint32_t> index = parse_gpu_index(line.key.substr(3));
        if (index) current_ = &gpu(*index);
        return index.has_value();
    }

    DumpGpu& gpu(uint32_t index) {
        DumpGpu& found = gpus_[index];
        found.device.index = index;
        return found;
    }

    static void keep(DumpSurface block, DumpGpu& owner) {
        constexpr size_t most_blocks = 32;
        if (owner.blocks.size() < most_blocks) owner.blocks.push_back(std::move(block));
    }

    // GPU id : 0 (NVIDIA GeForce RTX 2050) [VK_KHR_win32_surface]:
    void read_block(const DumpLine& line) {
        // Older versions list each layer's GPUs with the same words.
        if (lines_.peek() && lines_.peek()->key.starts_with("Layer-Device")) return;
        if (!lines_.peek()) {
            is_cut_off_ = true;
            return;
        }
        const size_t open = line.value.find('(');
        const size_t close = line.value.rfind(')');
        if (open == std::string::npos || close == std::string::npos || close < open) return;
        const std::optional<uint32_t> index = parse_gpu_index(line.value.substr(0, open));
        if (!index) return;
        DumpGpu& owner = gpu(*index);
        owner.device.name = line.value.substr(open + 1, close - open - 1);
        DumpSurface block = read_surface_block(lines_);
        block.has_heading = true;
        keep(std::move(block), owner);
    }

    void note_damage(size_t line) {
        if (std::exchange(is_damaged_, true)) return;
        note_gap(cat("the dump is damaged at line ", line,
                     ", perhaps by a message on standard error; what depends on that line is left out"));
    }

    void note_gaps(const DumpSurface& block, const DumpGpu& owner) {
        if (!block.unknown_names.empty())
            add_once(report_.notes, cat("left out, as unknown to this tool: ", join(block.unknown_names)));
        if (block.repeats_a_mode)
            note_gap("a present mode has several answers, as of several GPUs; the first is shown");
        if (block.first_damaged_line) {
            note_damage(*block.first_damaged_line);
        } else if (!block.has_heading) {
            note_gap("this is a piece of vulkaninfo's output, with no \"GPU id\" line above its surface");
            if (block.lost_last_number)
                note_gap("its last number was left out: with no line ending, it may lack digits");
        } else if (block.ends_the_file && !block.missing.empty()) {
            is_cut_off_ = true;
        } else if (!block.missing.empty()) {
            note_gap(cat("lines are missing from the dump: a surface of GPU ", owner.device.index, " lacks ",
                         join(block.missing)));
        }
    }

    void note_gap(const std::string& note) {
        report_.partial = true;
        add_once(report_.notes, note);
    }

    bool is_of_android() const {
        for (const auto& [index, found] : gpus_) {
            for (const DumpSurface& block : found.blocks) {
                if (contains(block.kinds, SurfaceKind::android)) return true;
            }
        }
        return contains(report_.system.instance_extensions, facts_of(SurfaceKind::android).extension);
    }

    void add_feature(std::optional<Support>& support, std::optional<bool> printed) {
        if (!support || !support->extension) return;
        support->feature = printed;
        if (printed != false || !is_of_android()) return;
        support->feature.reset();
        add_once(report_.notes,
                 std::string("a feature that is printed as false is taken as unknown: Android's loader implements it, "
                             "but answers only in vkGetPhysicalDeviceFeatures2, and vulkaninfo calls the KHR alias"));
    }

    Device complete_device(const DumpGpu& from) {
        Device device = from.device;
        add_feature(device.swapchain_maintenance1, from.maintenance1_feature);
        add_feature(device.fifo_latest_ready, from.latest_ready_feature);
        for (const DumpSurface& block : from.blocks) note_gaps(block, from);
        device.surfaces = complete_surfaces(from.blocks, device);
        return device;
    }

    // The section on surfaces is enough by itself, but whatever else was begun should be there whole.
    void check_sections() {
        // Versions 1.1.126 to 1.2.132 never write the HTML's footer, and older ones leave elements open.
        if (lacks_footer_ && lines_.has_open_elements()) is_cut_off_ = true;
        if (is_whole_dump_ && !current_) is_cut_off_ = true;
        if (!current_ || is_damaged_) return;
        if ((has_title_ || is_whole_dump_) && !(is_whole_dump_ && has_instance_extensions_)) {
            note_gap("lines are missing from the dump: it lacks the instance's version or extensions");
        }
        if (layers_due_ > 0) note_gap(cat("lines are missing from the dump: it lacks ", counted(layers_due_, "layer")));
        for (const auto& [index, found] : gpus_) {
            const bool has_its_end = found.has_features && !found.awaits_vulkan12_features;
            if (!has_its_end && index >= current_->device.index) {
                is_cut_off_ = true;
            } else if (!has_its_end || !found.device.extension_set) {
                const std::string_view part = has_its_end ? "extensions" : "features";
                note_gap(cat("lines are missing from the dump: GPU ", index, " lacks its ", part));
            } else if (found.has_properties && !has_identity(found)) {
                note_gap(
                    cat("lines are missing from the dump: GPU ", index, " lacks one of its ids, names or versions"));
            }
        }
    }

    // Only a mode's heading says which mode an answer is for.
    void adopt_piece() {
        std::erase_if(unnamed_.blocks, [](const DumpSurface& block) {
            return block.answered_modes.empty() && !block.data.listed_modes && !block.data.capabilities;
        });
        if (unnamed_.blocks.empty()) return;
        // People paste a GPU's properties beside the piece.
        if (gpus_.size() == 1 && gpus_.begin()->second.blocks.empty()) {
            gpus_.begin()->second.blocks = unnamed_.blocks;
            return;
        }
        unnamed_.device = {.index = gpus_.empty() ? 0 : gpus_.rbegin()->first + 1, .name = "unnamed GPU"};
        gpus_.emplace(unnamed_.device.index, unnamed_);
    }

    Report finish() {
        adopt_piece();
        for (const auto& [index, found] : gpus_) report_.devices.push_back(complete_device(found));
        if (unnamed_.blocks.empty()) check_sections();
        if (report_.devices.empty() && !is_whole_dump_ && !is_cut_off_) {
            throw UserError(
                "this is too small a piece of vulkaninfo's output; copy from a \"GPU id\" line, or at least from a "
                "line such as \"PRESENT_MODE_FIFO_KHR:\" to the end of its gravities");
        }
        if (is_cut_off_) note_gap("the dump is cut off; what it still holds is shown");
        const auto has_surfaces = [](const Device& device) { return !device.surfaces.empty(); };
        if (!report_.partial && std::ranges::none_of(report_.devices, has_surfaces)) {
            report_.notes.emplace_back("the dump has no surfaces; vulkaninfo must run where it can open a window");
        }
        return std::move(report_);
    }

    DumpLines lines_;
    DumpLine previous_;
    size_t layers_due_ = 0;  // those that the heading counts, and that have not come yet
    bool lacks_footer_;
    bool is_cut_off_ = false;
    Report report_{.tool = this_tool(), .source = Source::vulkaninfo, .run = {.query_only = true}};
    std::map<uint32_t, DumpGpu> gpus_;
    DumpGpu unnamed_{};    // has the surfaces that no "GPU id" line comes before
    DumpGpu discarded_{};  // takes the properties that no "GPU0:" line comes before
    DumpGpu* current_ = nullptr;
    bool is_whole_dump_ = false;
    bool has_title_ = false;
    bool has_instance_extensions_ = false;
    bool in_devices_ = false;
    bool is_damaged_ = false;
};

}  // namespace

Report import_vulkaninfo(std::string_view text, bool is_html) {
    // A browser may have put all of the HTML on one line.
    const ptrdiff_t elements = is_html ? std::ranges::count(text, '<') / 8 : 0;
    const ptrdiff_t lines = std::max({std::ranges::count(text, '\n'), std::ranges::count(text, '\r'), elements});
    if (static_cast<size_t>(lines) > input_limits::dump_lines) {
        throw UserError(cat("too large: a dump may have at most ", input_limits::dump_lines, " lines"));
    }
    Report report = DumpReader(text, is_html).read();
    report.system.drivers_not_loaded = find_unloaded_drivers(find_loader_messages(text), {});
    return report;
}

}  // namespace vksi
