#include "layer/swapchain/real_swapchain.hpp"

#include <bit>

#include "layer/swapchain/own_images.hpp"

namespace vksi::layer {
namespace {

// A blit between UNORM and SRGB would convert the colours, so the second choice is of the same family.
VkSurfaceFormatKHR nearest_format(VkSurfaceFormatKHR asked, const std::vector<VkSurfaceFormatKHR>& formats) {
    const auto is_srgb = [](VkFormat format) { return has_text(names(ImageFormat{}).text_of(format), "srgb"); };
    const auto distance = [&](const VkSurfaceFormatKHR& listed) {
        if (listed.colorSpace != asked.colorSpace && listed.colorSpace != VK_COLOR_SPACE_SRGB_NONLINEAR_KHR) return 5;
        if (listed.format == asked.format) return listed.colorSpace == asked.colorSpace ? 0 : 1;
        if (is_srgb(listed.format) != is_srgb(asked.format)) return 4;
        return listed.format == VK_FORMAT_B8G8R8A8_UNORM || listed.format == VK_FORMAT_B8G8R8A8_SRGB ? 2 : 3;
    };
    return formats.empty() ? asked : *std::ranges::min_element(formats, {}, distance);
}

// Where a window has no size of its own, it takes the image's.
VkExtent2D window_for(VkExtent2D image, const VkSurfaceCapabilitiesKHR& real) {
    if (from_vk(real.currentExtent) != undetermined_extent) return real.currentExtent;
    return {std::max(std::min(image.width, real.maxImageExtent.width), real.minImageExtent.width),
            std::max(std::min(image.height, real.maxImageExtent.height), real.minImageExtent.height)};
}

}  // namespace

RealSwapchain::~RealSwapchain() {
    {
        const std::lock_guard lock(surface_->lock);
        retire();
        if (handle) device_.vk.DestroySwapchainKHR(device_.handle, handle, nullptr);
    }
    for (const auto& [index, semaphore] : semaphores_) device_.vk.DestroySemaphore(device_.handle, semaphore, nullptr);
}

VkSwapchainKHR RealSwapchain::retire() {
    const std::lock_guard lock(surface_->lock);
    return surface_->real_user == std::pair(device_.handle, handle) ? std::exchange(surface_->real_user, {}).second
                                                                    : VK_NULL_HANDLE;
}

VkResult RealSwapchain::create(VkSwapchainCreateInfoKHR info) {
    const std::lock_guard lock(surface_->lock);
    if (surface_->real_formats(device_.gpu).empty()) return VK_ERROR_SURFACE_LOST_KHR;
    // Even a call that fails retires it.
    if (surface_->real_user.first == device_.handle) info.oldSwapchain = std::exchange(surface_->real_user, {}).second;
    VkSwapchainKHR made = VK_NULL_HANDLE;
    VKSI_TRY(device_.vk.CreateSwapchainKHR(device_.handle, &info, nullptr, &made));
    handle = made;
    surface_->real_user = {device_.handle, handle};
    extent = from_vk(info.imageExtent);
    mode = info.presentMode;
    return VK_SUCCESS;
}

const std::vector<VkImage>& RealSwapchain::images() {
    if (images_.empty()) images_ = fetch_list<VkImage>(device_.vk.GetSwapchainImagesKHR, device_.handle, handle);
    return images_;
}

VkResult RealSwapchain::semaphore_for(uint32_t index, VkSemaphore& semaphore) {
    const VkSemaphoreCreateInfo info{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    if (!semaphores_.contains(index)) {
        VKSI_TRY(device_.vk.CreateSemaphore(device_.handle, &info, nullptr, &semaphore));
        semaphores_[index] = semaphore;
    }
    semaphore = semaphores_[index];
    return VK_SUCCESS;
}

bool fits_real_surface(const VkSwapchainCreateInfoKHR& asked, const VkSurfaceCapabilitiesKHR& real,
                       const std::vector<VkSurfaceFormatKHR>& real_formats) {
    const auto is_asked = [&](const VkSurfaceFormatKHR& listed) {
        return listed.format == asked.imageFormat && listed.colorSpace == asked.imageColorSpace;
    };
    return std::ranges::any_of(real_formats, is_asked) &&
           from_vk(window_for(asked.imageExtent, real)) == from_vk(asked.imageExtent) &&
           (asked.imageUsage & ~real.supportedUsageFlags) == 0 && asked.imageArrayLayers <= real.maxImageArrayLayers &&
           asked.minImageCount >= real.minImageCount &&
           (real.maxImageCount == 0 || asked.minImageCount <= real.maxImageCount);
}

VkSwapchainCreateInfoKHR describe_real(const VkSwapchainCreateInfoKHR& asked, bool fits, VkPhysicalDevice gpu,
                                       SurfaceState& surface, const VkSurfaceCapabilitiesKHR& real) {
    VkSwapchainCreateInfoKHR info = asked;
    info.flags &= ~VkFlags{VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT};
    info.oldSwapchain = VK_NULL_HANDLE;
    info.preTransform = real.currentTransform;
    if ((asked.compositeAlpha & real.supportedCompositeAlpha) == 0) {
        info.compositeAlpha =
            static_cast<VkCompositeAlphaFlagBitsKHR>(1U << (std::countr_zero(real.supportedCompositeAlpha) % 32));
    }
    // The later modes need extensions that are not enabled below.
    if (asked.presentMode > VK_PRESENT_MODE_FIFO_RELAXED_KHR || !contains(surface.real_modes(gpu), asked.presentMode))
        info.presentMode = VK_PRESENT_MODE_FIFO_KHR;
    // Also if they fit, since the driver may make more images than were asked for.
    info.imageUsage |= real.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    if (fits) return info;

    const VkSurfaceFormatKHR format =
        nearest_format({asked.imageFormat, asked.imageColorSpace}, surface.real_formats(gpu));
    info.flags &= ~(VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR | multisampled_swapchain_flag);
    info.minImageCount = real.minImageCount;
    info.imageFormat = format.format;
    info.imageColorSpace = format.colorSpace;
    info.imageExtent = window_for(asked.imageExtent, real);
    info.imageArrayLayers = 1;
    // Overlays below draw into the images.
    info.imageUsage =
        real.supportedUsageFlags & (VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
    info.imageSharingMode = VK_SHARING_MODE_EXCLUSIVE;
    return info;
}

}  // namespace vksi::layer
