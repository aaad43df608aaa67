#include "layer/swapchain/own_images.hpp"

#include <bit>

namespace vksi::layer {
namespace {

struct Span {
    int32_t source_start, source_end, start, end;
};

// A blit may not leave its destination, so the source is cut to what stays in the window.
Span crop(int64_t start, int64_t length, int64_t window, int64_t source) {
    const int64_t first = std::clamp<int64_t>(start, 0, window);
    const int64_t last = std::clamp<int64_t>(start + length, 0, window);
    if (last <= first) return {};
    const auto in_source = [&](int64_t at) {
        return static_cast<int32_t>(((at - start) * source + length / 2) / length);
    };
    return {in_source(first), in_source(last), static_cast<int32_t>(first), static_cast<int32_t>(last)};
}

uint32_t pick_memory_type(const LogicalDevice& device, uint32_t allowed) {
    VkPhysicalDeviceMemoryProperties memories{};
    device.vk.GetPhysicalDeviceMemoryProperties(device.gpu, &memories);
    for (uint32_t type = 0; type < memories.memoryTypeCount; ++type) {
        const bool local = (memories.memoryTypes[type].propertyFlags & VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT) != 0;
        if (local && (allowed >> type & 1U) != 0) return type;
    }
    return static_cast<uint32_t>(std::countr_zero(allowed));
}

}  // namespace

OwnImages::~OwnImages() {
    for (VkImage image : images) device_.vk.DestroyImage(device_.handle, image, nullptr);
    if (memory_) device_.vk.FreeMemory(device_.handle, memory_, nullptr);
}

VkResult OwnImages::create(const Request& request, uint32_t count) {
    const VkSwapchainCreateInfoKHR& asked = request.info;
    shared_ = is_shared(static_cast<PresentMode>(asked.presentMode));
    if (asked.imageSharingMode == VK_SHARING_MODE_CONCURRENT)
        families_.assign(asked.pQueueFamilyIndices, asked.pQueueFamilyIndices + asked.queueFamilyIndexCount);
    info_ = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
             .flags = device_.vk.BindImageMemory2 ? VkFlags{VK_IMAGE_CREATE_ALIAS_BIT} : 0,
             .imageType = VK_IMAGE_TYPE_2D,
             .format = asked.imageFormat,
             .extent = {asked.imageExtent.width, asked.imageExtent.height, 1},
             .mipLevels = 1,
             .arrayLayers = asked.imageArrayLayers,
             .samples = VK_SAMPLE_COUNT_1_BIT,
             .tiling = VK_IMAGE_TILING_OPTIMAL,
             .usage = asked.imageUsage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
             .sharingMode = asked.imageSharingMode,
             .queueFamilyIndexCount = static_cast<uint32_t>(families_.size()),
             .pQueueFamilyIndices = families_.data()};
    if ((asked.flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR) != 0)
        info_.flags |= VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
    if (const auto* const list = find_in_chain<const VkImageFormatListCreateInfo>(
            asked.pNext, VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO)) {
        view_formats_.assign(list->pViewFormats, list->pViewFormats + list->viewFormatCount);
        format_list_ = {list->sType, nullptr, list->viewFormatCount, view_formats_.data()};
        info_.pNext = &format_list_;
    }
    if ((asked.flags & multisampled_swapchain_flag) != 0)
        info_.flags |= VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT;
    if (request.has_usage_beyond_32_bits()) {
        usage_ = {.pNext = info_.pNext, .usage = request.usage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT};
        info_.pNext = &usage_;
    }
    if (count == 0) return VK_SUCCESS;

    VkMemoryRequirements needs{};
    while (images.size() < count) {
        VkImage image = VK_NULL_HANDLE;
        VKSI_TRY(create_alias(nullptr, &image));
        device_.vk.GetImageMemoryRequirements(device_.handle, images.emplace_back(image), &needs);
    }
    stride_ = (needs.size + needs.alignment - 1) / needs.alignment * needs.alignment;
    const VkMemoryAllocateInfo memory_info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, stride_ * count,
                                           pick_memory_type(device_, needs.memoryTypeBits)};
    VkDeviceMemory memory = VK_NULL_HANDLE;
    VKSI_TRY(device_.vk.AllocateMemory(device_.handle, &memory_info, nullptr, &memory));
    memory_ = memory;
    for (uint32_t index = 0; index < count; ++index) VKSI_TRY(bind_alias(images[index], index));
    return VK_SUCCESS;
}

VkResult OwnImages::create_alias(const VkAllocationCallbacks* allocator, VkImage* image) const {
    return device_.vk.CreateImage(device_.handle, &info_, allocator, image);
}

VkResult OwnImages::bind_alias(VkImage image, uint32_t index) const {
    return device_.vk.BindImageMemory(device_.handle, image, memory_, stride_ * index);
}

void OwnImages::record_blit(VkCommandBuffer commands, uint32_t index, VkImage destination, Extent window,
                            const Rect& target) const {
    const Functions& vk = device_.vk;
    const auto barrier = [&](std::initializer_list<VkImageMemoryBarrier> changes) {
        vk.CmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                              nullptr, 0, nullptr, static_cast<uint32_t>(changes.size()), changes.begin());
    };
    // A shared image stays the program's, in one layout.
    const VkImageLayout resting = shared_ ? VK_IMAGE_LAYOUT_SHARED_PRESENT_KHR : VK_IMAGE_LAYOUT_PRESENT_SRC_KHR;
    const VkImageLayout reading = shared_ ? resting : VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    constexpr VkImageLayout writing = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
    VkImage source = images[index];
    barrier({layout_change(source, resting, reading), layout_change(destination, VK_IMAGE_LAYOUT_UNDEFINED, writing)});

    const Span x = crop(target.x, target.width, window.width, info_.extent.width);
    const Span y = crop(target.y, target.height, window.height, info_.extent.height);
    if (Extent{static_cast<uint32_t>(x.end - x.start), static_cast<uint32_t>(y.end - y.start)} != window) {
        const VkClearColorValue black{{0, 0, 0, 1}};
        const VkImageSubresourceRange everything{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
        vk.CmdClearColorImage(commands, destination, writing, &black, 1, &everything);
        barrier({layout_change(destination, writing, writing)});
    }
    if (x.source_start < x.source_end && y.source_start < y.source_end) {
        const VkImageSubresourceLayers colour{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
        const VkImageBlit blit{colour,
                               {{x.source_start, y.source_start, 0}, {x.source_end, y.source_end, 1}},
                               colour,
                               {{x.start, y.start, 0}, {x.end, y.end, 1}}};
        VkFormatProperties format{};
        vk.GetPhysicalDeviceFormatProperties(device_.gpu, info_.format, &format);
        const bool smooth = (format.optimalTilingFeatures & VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT) != 0 &&
                            (std::cmp_not_equal(target.width, info_.extent.width) ||
                             std::cmp_not_equal(target.height, info_.extent.height));
        vk.CmdBlitImage(commands, source, reading, destination, writing, 1, &blit,
                        smooth ? VK_FILTER_LINEAR : VK_FILTER_NEAREST);
    }
    barrier({layout_change(source, reading, resting),
             layout_change(destination, writing, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR)});
}

}  // namespace vksi::layer
