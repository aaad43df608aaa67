#include "probe/picture/presenter.hpp"

namespace vksi {
namespace {

// How a format with 8 or 10 bits for each colour lays an opaque pixel out in 32 bits.
struct PixelLayout {
    unsigned bits;
    bool red_lowest;

    uint32_t operator()(uint32_t pixel) const {
        // Repeating the top bits keeps the colour the same.
        const auto widened = [&](unsigned shift) { return (pixel >> shift & 0xFFU) * 0x101U >> (16 - bits); };
        const uint32_t r = widened(16);
        const uint32_t g = widened(8);
        const uint32_t b = widened(0);
        const uint32_t opaque = ~0U << 3 * bits;
        if (red_lowest) return opaque | b << 2 * bits | g << bits | r;
        return opaque | r << 2 * bits | g << bits | b;
    }
};

PixelLayout layout_of(const std::string& format) {
    if (format.starts_with("b8g8r8a8")) return {8, false};
    if (format.starts_with("r8g8b8a8")) return {8, true};
    if (format.starts_with("a2r10g10b10")) return {10, false};
    if (format.starts_with("a2b10g10r10")) return {10, true};
    throw Unavailable(ReasonCode::cannot_read_back, "the surface has no format with 8 or 10 bits for each colour");
}

}  // namespace

Presenter::Presenter(Gpu& gpu, uint32_t queue_family, Extent largest_image)
    : device(gpu.logical_device(queue_family)), context_(gpu.context), vk_(device.vk), submitter_(gpu, queue_family) {
    acquired_ = make_fence(device, owned_);
    make_staging_buffer(gpu, VkDeviceSize{largest_image.width} * largest_image.height * 4);
}

void Presenter::make_staging_buffer(const Gpu& gpu, VkDeviceSize bytes) {
    const VkBufferCreateInfo buffer_info{
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = bytes, .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT};
    vk_.CreateBuffer(device.handle, &buffer_info, nullptr, &staging_);
    owned_.add([this] { vk_.DestroyBuffer.release(device.handle, staging_, nullptr); });
    VkMemoryRequirements needs{};
    vk_.GetBufferMemoryRequirements(device.handle, staging_, &needs);
    VkPhysicalDeviceMemoryProperties memories{};
    gpu.instance.vk.GetPhysicalDeviceMemoryProperties(gpu.handle, &memories);

    constexpr VkMemoryPropertyFlags mappable =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    for (uint32_t type = 0; type < std::min(memories.memoryTypeCount, 32U); ++type) {
        if ((needs.memoryTypeBits >> type & 1U) == 0 ||
            (memories.memoryTypes[type].propertyFlags & mappable) != mappable)
            continue;
        const VkMemoryAllocateInfo memory_info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, needs.size, type};
        VkDeviceMemory memory = VK_NULL_HANDLE;
        vk_.AllocateMemory(device.handle, &memory_info, nullptr, &memory);
        owned_.add([this, memory] { vk_.FreeMemory.release(device.handle, memory, nullptr); });
        vk_.BindBufferMemory(device.handle, staging_, memory, 0);
        void* mapped = nullptr;
        vk_.MapMemory(device.handle, memory, 0, VK_WHOLE_SIZE, 0, &mapped);
        staged_pixels_ = static_cast<uint32_t*>(mapped);
        return;
    }
    throw Unavailable(ReasonCode::cannot_read_back, "the GPU has no memory that the test image can be written to");
}

AfterResize Presenter::interpret(VkResult result) const {
    if (result == VK_SUBOPTIMAL_KHR) return AfterResize::suboptimal;
    if (result == VK_ERROR_OUT_OF_DATE_KHR) return AfterResize::out_of_date;
    context_.require(result);
    return AfterResize::success;
}

void Presenter::copy_to(VkImage target, Extent size) {
    const VkBufferImageCopy region{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                   .imageExtent = {size.width, size.height, 1}};
    VkCommandBuffer commands = submitter_.begin();
    submitter_.change_layout(target, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vk_.CmdCopyBufferToImage(commands, staging_, target, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
    submitter_.change_layout(target, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    submitter_.submit();
    submitter_.wait();
}

Presenter::Presented Presenter::present(const Swapchain& swapchain, const SurfaceFormat& format, const Image& image) {
    const PixelLayout layout = layout_of(format.format);
    uint32_t index = 0;
    const AfterResize acquired = interpret(vk_.AcquireNextImageKHR.result(
        device.handle, swapchain.handle, guarded_wait_ns, VK_NULL_HANDLE, acquired_, &index));
    if (acquired == AfterResize::out_of_date) return {acquired, false};
    vk_.WaitForFences(device.handle, 1, &acquired_, VK_TRUE, guarded_wait_ns);
    vk_.ResetFences(device.handle, 1, &acquired_);
    if (index >= swapchain.images.size())
        throw Unavailable(ReasonCode::call_failed,
                          "vkAcquireNextImageKHR gave an image that the swapchain does not have");

    std::transform(image.pixels.begin(), image.pixels.end(), staged_pixels_, layout);
    copy_to(swapchain.images[index], image.size());
    const VkPresentInfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                .swapchainCount = 1,
                                .pSwapchains = &swapchain.handle,
                                .pImageIndices = &index};
    const AfterResize presented = interpret(vk_.QueuePresentKHR.result(submitter_.queue, &info));
    vk_.QueueWaitIdle(submitter_.queue);
    return {std::max(acquired, presented), true};
}

}  // namespace vksi
