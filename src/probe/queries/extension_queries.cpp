#include "probe/queries/extension_queries.hpp"

#include <list>

#include "probe/queries/querying.hpp"
#include "probe/queries/sentinel.hpp"
#include "report/extension_members.hpp"

namespace vksi {
namespace {

// VkSurfaceFullScreenExclusiveWin32InfoEXT, which only the Windows header declares.
struct MonitorInfo {
    uint32_t sType = full_screen_monitor_type;
    const void* pNext = nullptr;
    void* hmonitor = nullptr;
};

bool is_supported(const Gpu& gpu, const char* extension) { return gpu.has(extension) || gpu.instance.has(extension); }

bool is_supported(const Gpu& gpu, const MaskMember& mask) {
    return gpu.has(mask.extension) && (!mask.second_extension || gpu.has(mask.second_extension));
}

std::vector<std::string> name_bits(const MaskMember& mask, const ExtensionStruct& answer) {
    uint64_t value = answer.words[mask.word];
    if (mask.has_64_bits) std::memcpy(&value, &answer.words[mask.word], sizeof value);
    std::vector<std::string> names;
    for (uint64_t bit = 1; bit != 0; bit <<= 1U) {
        if ((value & bit) != 0) names.push_back(mask.bit_names().text_of(static_cast<int64_t>(bit)));
    }
    return names;
}

// One call, with a struct for each extension that the GPU has.
class ExtensionQuery {
  public:
    explicit ExtensionQuery(const WindowSurface& target) : target_(target), monitor_{.hmonitor = target.monitor()} {
        for (const FlagStruct& flags : flag_structs) {
            const bool lacks_monitor = flags.type == full_screen_struct.type && !monitor_.hmonitor;
            if (!is_supported(target.gpu, flags.extension) || lacks_monitor) continue;
            ExtensionStruct& answer = answers_.emplace_back(ExtensionStruct{flags.type});
            for (size_t i = 0; i < flags.members.size(); ++i) answer.words[i] = sentinel;
        }
        // A mask starts as zero and not as the sentinel, since Mesa 26.2 adds its bits to what is there.
        for (const MaskMember& mask : mask_members) {
            if (is_supported(target.gpu, mask) && !answer_of(mask.type)) answers_.push_back({mask.type});
        }
    }

    void run(Surface& surface) {
        if (answers_.empty()) return;
        VkPhysicalDeviceSurfaceInfo2KHR info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, nullptr,
                                             target_.surface};
        if (answer_of(full_screen_struct.type)) chain(info, monitor_);
        VkSurfaceCapabilities2KHR output{.sType = VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR};
        for (ExtensionStruct& answer : answers_) chain(output, answer);
        const std::vector<uint32_t> types = mapped(answers_, &ExtensionStruct::sType);
        query_capabilities2(target_, surface, info, output);
        // The driver may have overwritten them, which has been noted.
        auto type = types.begin();
        for (ExtensionStruct& answer : answers_) answer.sType = *type++;

        for (const FlagStruct& flags : flag_structs) keep_flags(flags, surface);
        for (const MaskMember& mask : mask_members) {
            const ExtensionStruct* const answer = answer_of(mask.type);
            if (answer) surface.extension_masks.push_back({std::string(mask.name), name_bits(mask, *answer)});
        }
    }

  private:
    const ExtensionStruct* answer_of(uint32_t type) const { return find_by(answers_, &ExtensionStruct::sType, type); }

    void keep_flags(const FlagStruct& flags, Surface& surface) const {
        const ExtensionStruct* const answer = answer_of(flags.type);
        for (size_t i = 0; answer && i < flags.members.size(); ++i) {
            if (flags.members[i].empty() || answer->words[i] == sentinel) continue;
            surface.abilities.push_back({std::string(flags.members[i]), answer->words[i] != VK_FALSE});
        }
    }

    const WindowSurface& target_;
    MonitorInfo monitor_;
    std::list<ExtensionStruct> answers_;
};

}  // namespace

void query_extension_members(WindowSurface& target, Surface& surface) {
    try_query(target, [&] { ExtensionQuery(target).run(surface); });
}

bool allows_flags(const WindowSurface& target, PresentMode mode, VkSwapchainCreateFlagsKHR flags) {
    if (!is_supported(target.gpu, swapchain_flags_member)) return true;
    const VkSurfacePresentModeEXT which{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT, nullptr, to_vk(mode)};
    const VkPhysicalDeviceSurfaceInfo2KHR info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, &which,
                                               target.surface};
    ExtensionStruct allowed{swapchain_flags_member.type};
    VkSurfaceCapabilities2KHR output{.sType = VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, .pNext = &allowed};
    target.gpu.instance.vk.GetPhysicalDeviceSurfaceCapabilities2KHR(target.gpu.handle, &info, &output);
    return (flags & ~allowed.words[swapchain_flags_member.word]) == 0;
}

}  // namespace vksi
