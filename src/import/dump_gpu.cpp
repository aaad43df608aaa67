#include "import/dump_gpu.hpp"

#include "base/vulkan/vulkan.hpp"

namespace vksi {
namespace {

// "1.3.255 (4206847)" and "4206847 (1.3.255)" both give the dotted form.
bool read_version(const DumpLine& line, std::string& version) {
    const std::string_view first_word = split(line.value, ' ').front();
    if (first_word.empty() || line.value.find_first_not_of("0123456789abcdefx.() ") != std::string::npos) return false;
    if (has_text(first_word, ".")) {
        version = first_word;
        return true;
    }
    const auto packed = static_cast<uint32_t>(parse_integer(first_word).value_or(0));
    version = cat(packed >> 22U, ".", (packed >> 12U) & 0x3FFU, ".", packed & 0xFFFU);
    return true;
}

bool read_id(const DumpLine& line, std::optional<uint32_t>& id) {
    id = number_in(line);
    return id.has_value();
}

bool read_type(const DumpLine& line, std::optional<DeviceType>& type) {
    type = from_text<DeviceType>(canonical_name(line.value));
    return is_made_of(line.value, "");
}

// A name may be any text, so only the lines around it can show that a message has become part of it.
bool read_name(const DumpLine& line, const DumpLine* next, std::string& name) {
    if (line.is_mended && line.value != name) return false;
    if (next && line.is_indented) {
        const bool goes_on_in_next_line = !next->is_indented && !next->follows_blank && !next->text.ends_with(':');
        const bool lost_its_ending = next->is_indented && next->follows_blank && !line.follows_blank;
        if ((goes_on_in_next_line && next->is_whole) || lost_its_ending) return false;
    }
    // The heading of a surface, or an earlier struct, may have given it too.
    const bool has_grown = !name.empty() && line.value != name && line.value.starts_with(name);
    if (!has_grown) name = line.value;
    return !has_grown;
}

bool read_feature(const DumpLine& line, std::optional<bool>& feature) {
    if (line.value != "true" && line.value != "false") return !line.is_whole;
    feature = line.value == "true";
    return true;
}

bool read_extensions(const DumpLine& heading, DumpLines& lines, Device& device) {
    const std::optional<std::vector<std::string>> names = take_extensions(lines, heading);
    // A dump that ends here is cut off, and not damaged.
    if (!names) return !lines.peek() || !lines.peek()->is_whole;
    device.extensions =
        filtered(*names, [](const std::string& name) { return contains(extension::of_presenting, name); });
    device.extension_set = extension::current_set;
    device.swapchain_maintenance1 = {extension::lists(*names, extension::swapchain_maintenance1)};
    device.fifo_latest_ready = {extension::lists(*names, extension::fifo_latest_ready)};
    return true;
}

bool read_property(const DumpLine& line, DumpLines& lines, Device& device) {
    if (line.key == "deviceName") return read_name(line, lines.peek(), device.name);
    if (line.key == "apiVersion") return read_version(line, device.api_version);
    if (line.key == "driverVersion") return read_version(line, device.driver_version);
    if (line.key == "vendorID") return read_id(line, device.vendor_id);
    if (line.key == "deviceID") return read_id(line, device.device_id);
    if (line.key == "deviceType") return read_type(line, device.type);
    if (line.key == "driverName") return read_name(line, lines.peek(), device.driver_name);
    if (line.key == "driverInfo") return read_name(line, lines.peek(), device.driver_info);
    if (line.key == "Device Extensions") return read_extensions(line, lines, device);
    return true;
}

bool names_extension(const DumpLine& line) {
    return line.key.starts_with("VK_") && is_made_of(line.key, "") && line.value.starts_with("extension revision");
}

}  // namespace

std::optional<std::vector<std::string>> take_extensions(DumpLines& lines, const DumpLine& heading) {
    constexpr int most_messages = 4;
    std::vector<std::string> names;
    int messages = 0;
    while (lines.peek() && names.size() < heading.count.value_or(0) && messages < most_messages) {
        if (names_extension(*lines.peek())) {
            names.push_back(lines.take().key);
        } else if (lines.peek()->follows_blank && lines.peek()->text.ends_with(':')) {
            break;  // the next heading
        } else {
            lines.take();
            ++messages;
        }
    }
    return heading.count == names.size() ? std::optional(names) : std::nullopt;
}

bool read_gpu_line(const DumpLine& line, DumpLines& lines, DumpGpu& gpu) {
    if (line.key == "swapchainMaintenance1") return read_feature(line, gpu.maintenance1_feature);
    if (line.key == "presentModeFifoLatestReady") return read_feature(line, gpu.latest_ready_feature);
    if (line.key == "VkPhysicalDeviceProperties") gpu.has_properties = true;
    if (line.key == "driverName") gpu.has_driver_name = true;
    if (line.key == "driverInfo") gpu.has_driver_info = true;
    if (line.key == "VkPhysicalDeviceFeatures") gpu.has_features = true;
    if (line.key.starts_with("VkPhysicalDeviceVulkan12"))
        gpu.awaits_vulkan12_features = line.key.ends_with("Properties");
    return !line.is_whole || read_property(line, lines, gpu.device);
}

}  // namespace vksi
