// Puts the parts of a vulkaninfo dump together, claiming only what the text supports.

#include <iterator>
#include <map>

#include "import/dump_surface.hpp"
#include "import/import.hpp"
#include "report/lookup.hpp"
#include "spec/combinations.hpp"

namespace vksi {
namespace {

constexpr uint32_t most_gpus = 256;

struct DumpGpu {
    Device device;
    std::vector<DumpSurface> blocks;
    std::optional<bool> maintenance1_feature;
    std::optional<bool> latest_ready_feature;
    bool has_features = false;  // the last part of a GPU's section
};

// "1.3.255 (4206847)" and "4206847 (1.3.255)" both give the dotted form.
std::string dotted_version(std::string_view value) {
    const std::vector<std::string_view> words = split(value, ' ');
    if (has_text(words[0], ".")) return std::string(words[0]);
    const auto packed = static_cast<uint32_t>(parse_integer(words[0]).value_or(0));
    return cat(packed >> 22U, ".", (packed >> 12U) & 0x3FFU, ".", packed & 0xFFFU);
}

bool concerns_presenting(std::string_view name) {
    return name == "VK_KHR_swapchain" || has_text(name, "_swapchain_maintenance1") ||
           has_text(name, "_fifo_latest_ready") || name == "VK_KHR_shared_presentable_image" ||
           name == "VK_KHR_portability_subset";
}

ScalingSupport why_unanswered(const DumpSurface& block, const Device& device) {
    if (block.cut_off) return {ScalingStatus::not_queried, "the dump is cut off"};
    if (block.asked_per_mode) return {ScalingStatus::not_queried, "vulkaninfo printed no answer for this mode"};
    const bool lacks = device.swapchain_maintenance1 && !device.swapchain_maintenance1->extension;
    return {ScalingStatus::not_queried,
            cat(block.asked_without_mode ? "this vulkaninfo asked without a present mode, which is no valid query"
                                         : "this vulkaninfo did not ask about scaling",
                lacks ? "; the GPU lists no swapchain_maintenance1" : "")};
}

Mode complete_mode(PresentMode name, const DumpSurface& block, const Device& device) {
    const Mode* const answer = find_by(block.answered_modes, &Mode::mode, name);
    Mode mode = answer ? *answer : Mode{.mode = name, .scaling = why_unanswered(block, device)};
    // vulkaninfo asks every GPU, and prints its own zeros or the loader's for one that has no answer.
    const bool all_zero =
        answer && answer->scaling.methods.bits == 0 && answer->compatible_modes == std::vector<PresentMode>{};
    if (block.asked_per_mode && device.swapchain_maintenance1 && !device.swapchain_maintenance1->extension) {
        mode = {.mode = name, .scaling = {ScalingStatus::no_extension, "the driver lacks swapchain_maintenance1"}};
    } else if (all_zero && !device.swapchain_maintenance1) {
        mode = {.mode = name,
                .scaling = {ScalingStatus::not_queried,
                            "the answer is all zeros, and the dump does not say if the GPU has the extension"}};
    }
    plan_attempts(mode, mode.scaling.status == ScalingStatus::reported, "vulkaninfo creates no swapchain");
    return mode;
}

Surface complete_surface(SurfaceKind kind, const DumpSurface& block, const Device& device) {
    Surface surface = block.data;
    surface.kind = kind;
    surface.status = surface.listed_modes ? SurfaceStatus::probed : SurfaceStatus::skipped;
    if (!surface.listed_modes) surface.reason = "the dump is cut off";
    for (const PresentMode mode : surface.listed_modes.value_or(std::vector<PresentMode>{})) {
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
    explicit DumpReader(std::string_view text) : lines_(text) {}

    Report read() {
        while (lines_.peek()) {
            const DumpLine line = lines_.take();
            if (line.key == "Vulkan Instance Version") start_dump(line);
            if (line.key == "Instance Extensions") read_instance_extensions(line);
            if (line.text.starts_with("VK_LAYER_") && !current_ && report_.system.layers.size() < 1024) {
                add_once(report_.system.layers, line.text.substr(0, line.text.find(' ')));
            }
            if (starts_surface_block(line)) read_block(line);
            if (line.text.starts_with("Device Properties and Extensions")) in_devices_ = true;
            if (in_devices_ && line.is_heading && line.key.starts_with("GPU") && parse_integer(line.key.substr(3))) {
                current_ = &gpu(line, line.key.substr(3));
            }
            if (current_ && lines_.peek()) read_property(line, *current_);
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
            if (line.key.starts_with("VK_") && line.is_heading) {
                names.push_back(line.key);
            } else {
                ++strangers;
            }
        }
        return heading.count == names.size() ? std::optional(names) : std::nullopt;
    }

    void read_instance_extensions(const DumpLine& heading) {
        for (const std::string& name : take_extensions(heading).value_or(std::vector<std::string>{})) {
            if (has_text(name, "surface") || has_text(name, "display"))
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

    // GPU id : 0 (NVIDIA GeForce RTX 2050) [VK_KHR_win32_surface]:
    void read_block(const DumpLine& line) {
        const size_t open = line.value.find('(');
        const size_t close = line.value.rfind(')');
        if (!lines_.peek() || open == std::string::npos || close == std::string::npos || close < open) {
            report_.partial = true;
            return;
        }
        DumpGpu& owner = gpu(line, trim(std::string_view(line.value).substr(0, open)));
        owner.device.name = line.value.substr(open + 1, close - open - 1);
        DumpSurface block = read_surface_block(lines_);
        constexpr size_t most_blocks = 32;
        if (owner.blocks.size() < most_blocks) owner.blocks.push_back(std::move(block));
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
        std::copy_if(names->begin(), names->end(), std::back_inserter(device.extensions), concerns_presenting);
        const std::string all = join(device.extensions);
        device.swapchain_maintenance1 = {has_text(all, "_swapchain_maintenance1")};
        device.fifo_latest_ready = {has_text(all, "_fifo_latest_ready")};
    }

    void note_progress(const DumpLine& line, DumpGpu& into) {
        const bool is_flag = line.value == "true" || line.value == "false";
        if (is_flag && line.key == "swapchainMaintenance1") into.maintenance1_feature = line.value == "true";
        if (is_flag && line.key == "presentModeFifoLatestReady") into.latest_ready_feature = line.value == "true";
        // Feature structs come last and in alphabetical order, which puts Vulkan 1.2's near the end.
        const bool has_vulkan12 = into.device.api_version >= "1.2";
        if (line.key == (has_vulkan12 ? "VkPhysicalDeviceVulkan12Features" : "VkPhysicalDeviceFeatures"))
            into.has_features = true;
    }

    Device complete_device(const DumpGpu& from) {
        Device device = from.device;
        if (device.swapchain_maintenance1 && device.swapchain_maintenance1->extension)
            device.swapchain_maintenance1->feature = from.maintenance1_feature;
        if (device.fifo_latest_ready && device.fifo_latest_ready->extension)
            device.fifo_latest_ready->feature = from.latest_ready_feature;
        for (const DumpSurface& block : from.blocks) {
            report_.partial = report_.partial || block.cut_off;
            if (!block.unknown_names.empty())
                add_once(report_.notes, cat("left out, as unknown to this tool: ", join(block.unknown_names)));
            for (const SurfaceKind kind : block.kinds) {
                if (!find_by(device.surfaces, &Surface::kind, kind))
                    device.surfaces.push_back(complete_surface(kind, block, device));
            }
        }
        std::sort(device.surfaces.begin(), device.surfaces.end(),
                  [](const Surface& a, const Surface& b) { return a.kind < b.kind; });
        if ((whole_dump_ || in_devices_) && !from.has_features && (whole_dump_ || current_)) report_.partial = true;
        return device;
    }

    Report finish() {
        for (const auto& [index, found] : gpus_) report_.devices.push_back(complete_device(found));
        if (gpus_.empty()) report_.partial = true;
        if (report_.partial) report_.notes.emplace_back("the dump is cut off; what it still holds is shown");
        const auto has_surfaces = [](const Device& it) { return !it.surfaces.empty(); };
        if (!report_.partial && std::none_of(report_.devices.begin(), report_.devices.end(), has_surfaces)) {
            report_.notes.emplace_back("the dump has no surfaces; vulkaninfo must run where it can open a window");
        }
        return std::move(report_);
    }

    DumpLines lines_;
    Report report_{.tool = this_tool(), .source = Source::vulkaninfo, .run = {.query_only = true}};
    std::map<uint32_t, DumpGpu> gpus_;
    DumpGpu* current_ = nullptr;
    bool whole_dump_ = false;
    bool in_devices_ = false;
};

}  // namespace

Report import_vulkaninfo(std::string_view text) { return DumpReader(text).read(); }

}  // namespace vksi
