#include "probe/queries/querying.hpp"

namespace vksi {
namespace {

VkBaseOutStructure header_of(const void* link) {
    VkBaseOutStructure header;
    std::memcpy(&header, link, sizeof header);
    return header;
}

}  // namespace

void query_capabilities2(const WindowSurface& target, Surface& surface, const VkPhysicalDeviceSurfaceInfo2KHR& info,
                         VkSurfaceCapabilities2KHR& output) {
    std::vector<std::pair<const void*, VkBaseOutStructure>> headers;
    for (const void* link = &output; link; link = header_of(link).pNext) headers.emplace_back(link, header_of(link));

    const VkResult result =
        target.gpu.instance.vk.GetPhysicalDeviceSurfaceCapabilities2KHR.result(target.gpu.handle, &info, &output);
    // The specification leaves open whether a short list of compatible modes gives VK_INCOMPLETE or VK_SUCCESS.
    if (result != VK_INCOMPLETE) target.gpu.context.require(result);

    for (const auto& [link, before] : headers) {
        const VkBaseOutStructure after = header_of(link);
        if (raw_value(after.sType) != raw_value(before.sType) || after.pNext != before.pNext)
            note_damaged_chain(surface, VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2KHR);
    }
}

void note_damaged_chain(Surface& surface, VulkanCall call) { add_once(surface.damaged_chains, cat(call)); }

Reason try_query(WindowSurface& target, const std::function<void()>& query) {
    return target.gpu.context.try_to([&] {
        try {
            query();
        } catch (const CallFailed& failed) {
            if (failed.failure.outcome == FailureKind::failed) target.check_display();
            throw;
        }
    });
}

}  // namespace vksi
