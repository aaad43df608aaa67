// Puts the parts of a vulkaninfo dump together, claiming only what the text supports.

#include <iterator>
#include <map>

#include "base/vulkan/vulkan.hpp"
#include "import/dump_lines.hpp"
#include "import/import.hpp"
#include "phrases/phrases.hpp"
#include "report/lookup.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {
namespace {

constexpr uint32_t most_gpus = 256;

struct DumpGpu {
    Device device;
    std::vector<DumpSurface> blocks;
    std::optional<bool> maintenance1_feature;
    std::optional<bool> latest_ready_feature;
    // The features are the last part of a GPU's section. Vulkan 1.2's come near their end, if its properties were
    // there.
    bool has_features = false;
    bool awaits_vulkan12_features = false;
};

// "1.3.255 (4206847)" and "4206847 (1.3.255)" both give the dotted form.
std::string dotted_version(std::string_view value) {
    const std::vector<std::string_view> words = split(value, ' ');
    if (has_text(words[0], ".")) return std::string(words[0]);
    const auto packed = static_cast<uint32_t>(parse_integer(words[0]).value_or(0));
    return cat(packed >> 22U, ".", (packed >> 12U) & 0x3FFU, ".", packed & 0xFFFU);
}

std::string why_unanswered(const DumpSurface& block) {
    if (block.ends_the_file && (!block.missing.empty() || !block.asked_per_mode))
        return "the text ends before any answer about scaling";
    if (block.asked_per_mode) return "vulkaninfo printed no answer for this mode";
    return block.asked_without_mode ? "this vulkaninfo asked without a present mode, which is no valid query"
                                    : "this vulkaninfo did not ask about scaling";
}

ScalingSupport not_recorded(const std::string& why) {
    return {ScalingStatus::not_queried, {ReasonCode::not_recorded, why}};
}

Mode complete_mode(PresentMode name, const DumpSurface& block, const Device& device) {
    const Mode* const answer = find_by(block.answered_modes, &Mode::mode, name);
    Mode mode = answer ? *answer : Mode{.mode = name, .scaling = not_recorded(why_unanswered(block))};
    const bool no_method = answer && answer->scaling.methods.bits == 0;
    // vulkaninfo asks every GPU, and prints its own zeros or the loader's for one that has no answer.
    if (device.swapchain_maintenance1 && !device.swapchain_maintenance1->extension) {
        mode = {.mode = name, .scaling = {ScalingStatus::no_extension, no_extension_reason}};
    } else if (no_method && answer->compatible_modes == std::vector<PresentMode>{} && !device.swapchain_maintenance1) {
        mode = {
            .mode = name,
            .scaling = not_recorded("the answer is all zeros, and the dump does not say if the GPU has the extension")};
    } else if (no_method && !was_read_whole(block.data, "supportedPresentScaling")) {
        mode.scaling = not_recorded("the dump names only methods that are unknown to this tool");
    }
    plan_attempts(mode, mode.scaling.status == ScalingStatus::reported,
                  {ReasonCode::not_requested, "vulkaninfo creates no swapchain"});
    return mode;
}

Surface complete_surface(SurfaceKind kind, const DumpSurface& block, const Device& device) {
    Surface surface = block.data;
    surface.kind = kind;
    std::vector<PresentMode> modes = surface.listed_modes.value_or(std::vector<PresentMode>{});
    for (const Mode& mode : block.answered_modes) add_once(modes, mode.mode);
    // vulkaninfo also queries a GPU that cannot present to the surface.
    if (surface.formats && surface.formats->empty() && surface.listed_modes && modes.empty() &&
        surface.partly_read.empty()) {
        return {kind,
                SurfaceStatus::cannot_present,
                {ReasonCode::cannot_present, "vulkaninfo lists no format and no present mode"}};
    }
    const bool has_data = surface.listed_modes || !modes.empty() || surface.capabilities;
    surface.status = has_data ? SurfaceStatus::probed : SurfaceStatus::skipped;
    if (!has_data) surface.reason = {ReasonCode::not_recorded, "the text lacks " + join(block.missing)};
    for (const PresentMode mode : modes) {
        constexpr size_t most_modes = 64;
        if (surface.present_modes.size() == most_modes || find_by(surface.present_modes, &Mode::mode, mode)) continue;
        surface.present_modes.push_back(complete_mode(mode, block, device));
    }
    // Some versions chain this struct for every GPU, and print zero for those without the extension.
    if (surface.capabilities && !contains(device.extensions, "VK_KHR_shared_presentable_image")) {
        surface.capabilities->shared_present_usage_flags.reset();
    }
    return surface;
}

class DumpReader {
  public:
    DumpReader(std::string_view text, bool is_html)
        : lines_(text, is_html), lacks_footer_(has_text(text, "<body") && !has_text(text, "</html>")) {}

    Report read() {
        while (lines_.peek()) {
            // A GPU's own section has lists of formats too.
            if (is_of_a_surface(*lines_.peek()) || (!current_ && !in_devices_ && lines_.peek()->key == "Formats")) {
                keep(read_surface_block(lines_), unnamed_);
                continue;
            }
            const DumpLine line = lines_.take();
            if (line.key == "Vulkan Instance Version") start_dump(line);
            if (line.key == "Instance Extensions") read_instance_extensions(line);
            if (line.text.starts_with("VK_LAYER_") && !current_ && report_.system.layers.size() < 1024) {
                add_once(report_.system.layers, line.text.substr(0, line.text.find(' ')));
            }
            if (starts_surface_block(line)) read_block(line);
            if (line.key == "Device Properties and Extensions") in_devices_ = true;
            if (names_gpu(line) &&
                (in_devices_ || (lines_.peek() && lines_.peek()->key == "VkPhysicalDeviceProperties")))
                current_ = &gpu(line, line.key.substr(3));
            if (current_ && line.whole) read_property(line, *current_);
            if (current_) note_progress(line, *current_);
        }
        return finish();
    }

  private:
    void start_dump(const DumpLine& line) {
        if (whole_dump_)
            throw UserError(cat("at line ", line.number, ": a second dump starts here; keep one in each file"));
        whole_dump_ = true;
        report_.system.loader_version = line.value;
    }

    // Nothing if the list is cut off.
    std::optional<std::vector<std::string>> take_extensions(const DumpLine& heading) {
        std::vector<std::string> names;
        for (int strangers = 0; lines_.peek() && names.size() < heading.count.value_or(0) && strangers < 4;) {
            const DumpLine line = lines_.take();
            if (line.key.starts_with("VK_") && !line.value.empty()) {
                names.push_back(line.key);
            } else {
                ++strangers;
            }
        }
        return heading.count == names.size() ? std::optional(names) : std::nullopt;
    }

    void read_instance_extensions(const DumpLine& heading) {
        for (const std::string& name : take_extensions(heading).value_or(std::vector<std::string>{})) {
            if (has_text(name, "surface") || has_text(name, "display") || has_text(name, "swapchain"))
                report_.system.instance_extensions.push_back(name);
        }
    }

    DumpGpu& gpu(const DumpLine& line, std::string_view number) {
        const std::optional<int64_t> index = parse_integer(number);
        if (!index || *index < 0 || *index >= most_gpus)
            throw UserError(cat("at line ", line.number, ": \"", number.substr(0, 80), "\" is no GPU index"));
        DumpGpu& found = gpus_[static_cast<uint32_t>(*index)];
        found.device.index = static_cast<uint32_t>(*index);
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
        cut_off_ = cut_off_ || !lines_.peek();
        const size_t open = line.value.find('(');
        const size_t close = line.value.rfind(')');
        if (!lines_.peek() || open == std::string::npos || close == std::string::npos || close < open) return;
        DumpGpu& owner = gpu(line, trim(std::string_view(line.value).substr(0, open)));
        owner.device.name = line.value.substr(open + 1, close - open - 1);
        DumpSurface block = read_surface_block(lines_);
        block.has_heading = true;
        keep(std::move(block), owner);
    }

    void read_property(const DumpLine& line, DumpGpu& into) {
        Device& device = into.device;
        if (line.key == "deviceName") device.name = line.value;
        if (line.key == "apiVersion") device.api_version = dotted_version(line.value);
        if (line.key == "driverVersion") device.driver_version = dotted_version(line.value);
        if (line.key == "vendorID") device.vendor_id = DumpLines::number_in(line);
        if (line.key == "deviceID") device.device_id = DumpLines::number_in(line);
        if (line.key == "deviceType") device.type = from_text<DeviceType>(canonical_name(line.value));
        if (line.key == "driverName") device.driver_name = line.value;
        if (line.key == "driverInfo") device.driver_info = line.value;
        if (line.key != "Device Extensions") return;
        const std::optional<std::vector<std::string>> names = take_extensions(line);
        if (!names) return;
        device.extensions.clear();
        std::ranges::copy_if(*names, std::back_inserter(device.extensions),
                             [](const std::string& it) { return contains(extension::of_presenting, it); });
        device.extension_set = extension::current_set;
        device.swapchain_maintenance1 = {extension::lists(*names, extension::swapchain_maintenance1)};
        device.fifo_latest_ready = {extension::lists(*names, extension::fifo_latest_ready)};
    }

    void note_progress(const DumpLine& line, DumpGpu& into) {
        const bool is_flag = line.value == "true" || line.value == "false";
        if (is_flag && line.key == "swapchainMaintenance1") into.maintenance1_feature = line.value == "true";
        if (is_flag && line.key == "presentModeFifoLatestReady") into.latest_ready_feature = line.value == "true";
        if (line.key == "VkPhysicalDeviceFeatures") into.has_features = true;
        if (line.key.starts_with("VkPhysicalDeviceVulkan12"))
            into.awaits_vulkan12_features = line.key.ends_with("Properties");
    }

    void note_gaps(const DumpSurface& block, const DumpGpu& owner) {
        if (!block.unknown_names.empty())
            add_once(report_.notes, cat("left out, as unknown to this tool: ", join(block.unknown_names)));
        if (block.repeats_a_mode)
            note_gap("a present mode has several answers, as of several GPUs; the first is shown");
        if (!block.has_heading) {
            note_gap("this is a piece of vulkaninfo's output, with no \"GPU id\" line above its surface");
            if (block.lost_last_number)
                note_gap("its last number was left out: with no line ending, it may lack digits");
        } else if (block.ends_the_file && !block.missing.empty()) {
            cut_off_ = true;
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
        for (const DumpSurface& block : from.blocks) {
            note_gaps(block, from);
            for (const SurfaceKind kind : block.kinds.empty() ? std::vector{SurfaceKind::unknown} : block.kinds) {
                const Surface surface = complete_surface(kind, block, device);
                Surface* const earlier = find_by(device.surfaces, &Surface::kind, kind);
                if (!earlier) device.surfaces.push_back(surface);
                // Versions 1.1.126 to 1.2.132 list every GPU's answers under each GPU.
                const bool comes_once = kind != SurfaceKind::display && kind != SurfaceKind::unknown;
                if (earlier && comes_once && block.missing.empty() && *earlier != surface)
                    *earlier = {kind,
                                SurfaceStatus::skipped,
                                {ReasonCode::not_recorded, "the dump mixes up the answers of several GPUs"}};
            }
        }
        std::ranges::sort(device.surfaces, [](const Surface& a, const Surface& b) { return a.kind < b.kind; });
        return device;
    }

    // The section on surfaces is enough by itself, but whatever else was begun should be there whole.
    void check_sections() {
        // Versions 1.1.126 to 1.2.132 never write the HTML's footer, and older ones leave elements open.
        cut_off_ = cut_off_ || (whole_dump_ && !current_) || (lacks_footer_ && lines_.has_open_elements());
        for (const auto& [index, found] : gpus_) {
            if (!current_ || (found.has_features && !found.awaits_vulkan12_features)) continue;
            if (index >= current_->device.index) {
                cut_off_ = true;
            } else {
                note_gap(cat("lines are missing from the dump: GPU ", index, " lacks its features"));
            }
        }
    }

    // Only a mode's heading says which mode an answer is for.
    void adopt_piece() {
        std::erase_if(unnamed_.blocks, [](const DumpSurface& it) {
            return it.answered_modes.empty() && !it.data.listed_modes && !it.data.capabilities;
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
        if (report_.devices.empty() && !whole_dump_ && !cut_off_) {
            throw UserError(
                "this is too small a piece of vulkaninfo's output; copy from a \"GPU id\" line, or at least from a "
                "line such as \"PRESENT_MODE_FIFO_KHR:\" to the end of its gravities");
        }
        if (cut_off_) note_gap("the dump is cut off; what it still holds is shown");
        const auto has_surfaces = [](const Device& it) { return !it.surfaces.empty(); };
        if (!report_.partial && std::ranges::none_of(report_.devices, has_surfaces)) {
            report_.notes.emplace_back("the dump has no surfaces; vulkaninfo must run where it can open a window");
        }
        return std::move(report_);
    }

    DumpLines lines_;
    bool lacks_footer_;
    bool cut_off_ = false;
    Report report_{.tool = this_tool(), .source = Source::vulkaninfo, .run = {.query_only = true}};
    std::map<uint32_t, DumpGpu> gpus_;
    DumpGpu unnamed_{};  // has the surfaces that no "GPU id" line comes before
    DumpGpu* current_ = nullptr;
    bool whole_dump_ = false;
    bool in_devices_ = false;
};

}  // namespace

Report import_vulkaninfo(std::string_view text, bool is_html) { return DumpReader(text, is_html).read(); }

}  // namespace vksi
