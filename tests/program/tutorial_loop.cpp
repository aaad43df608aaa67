// A renderer as tutorials build it: a render pass with a depth buffer, and two frames in flight. It is sound, unless an
// argument names one of the mistakes that such programs often have. It waits for the device before it replaces its
// swapchain, or with `fences` for its present fences. With `glfw` its window is GLFW's.

#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <set>
#include <string>
#include <thread>

#include "tutorial_window.hpp"

namespace {

using namespace std::chrono_literals;

constexpr size_t frames_in_flight = 2;
constexpr VkFormat depth_format = VK_FORMAT_D16_UNORM;
constexpr uint32_t no_extent = 0xFFFFFFFF;

bool operator==(VkExtent2D one, VkExtent2D other) { return one.width == other.width && one.height == other.height; }

template <class Item, class... Arguments>
std::vector<Item> fetch(auto function, Arguments... arguments) {
    uint32_t count = 0;
    OK(function(arguments..., &count, nullptr));
    std::vector<Item> items(count);
    OK(function(arguments..., &count, items.data()));
    return items;
}

struct FrameInFlight {
    VkCommandBuffer commands;
    VkSemaphore acquired;
    VkSemaphore drawn;  // used only by mistake
    VkFence done;
};

struct SwapchainImage {
    VkImageView view;
    VkFramebuffer framebuffer;
    VkSemaphore drawn;
    VkFence presented;
};

class Renderer {
  public:
    explicit Renderer(std::set<std::string> options) : options_(std::move(options)) {
        window_ = has("glfw") ? open_glfw_window(!has("fixed-size")) : open_xcb_window();
        create_instance();
        surface_ = window_->create_surface(instance_);
        create_device();
        format_ = fetch<VkSurfaceFormatKHR>(vkGetPhysicalDeviceSurfaceFormatsKHR, gpu_, surface_).at(0);
        if (has("assumes-a-format")) format_.format = VK_FORMAT_B8G8R8A8_SRGB;
        create_render_pass();
        create_frames();
        create_swapchain();
    }

    void draw_frame() {
        const bool is_resized = window_->poll() != window_size_;
        const bool watches_window = !has("only-result-codes") && !has("only-out-of-date");
        if (is_resized && watches_window) replace_swapchain();

        const FrameInFlight& frame = frames_.at(frames_drawn_ % frames_in_flight);
        wait_for(frame.done);
        uint32_t index = 0;
        const VkResult acquired =
            vkAcquireNextImageKHR(device_, swapchain_, UINT64_MAX, frame.acquired, VK_NULL_HANDLE, &index);
        if (acquired < 0 || (acquired == VK_SUBOPTIMAL_KHR && has("suboptimal-is-a-failure"))) return recover(acquired);

        const SwapchainImage& image = images_.at(index);
        VkSemaphore drawn = image.drawn;
        if (has("semaphore-per-frame")) drawn = frame.drawn;
        if (has("semaphores-in-turn")) drawn = images_.at(frames_on_swapchain_ % images_.size()).drawn;
        submit(frame, image.framebuffer, drawn);
        const VkResult presented = present(index, drawn);
        ++frames_drawn_;
        ++frames_on_swapchain_;
        if (presented < 0 || (presented == VK_SUBOPTIMAL_KHR && !has("only-out-of-date"))) recover(presented);
    }

  private:
    bool has(const char* option) const { return options_.contains(option); }
    void wait_for(VkFence fence) const { OK(vkWaitForFences(device_, 1, &fence, VK_TRUE, scene::patience)); }

    // What is made once.

    void create_instance() {
        std::vector names{"VK_KHR_surface", "VK_KHR_xcb_surface", "VK_KHR_xlib_surface"};
        if (has("fences"))
            names.insert(names.end(), {"VK_KHR_get_surface_capabilities2", "VK_EXT_surface_maintenance1"});
        const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                            .apiVersion = VK_API_VERSION_1_1};
        const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                        .pApplicationInfo = &application,
                                        .enabledExtensionCount = static_cast<uint32_t>(names.size()),
                                        .ppEnabledExtensionNames = names.data()};
        OK(vkCreateInstance(&info, nullptr, &instance_));
        gpu_ = fetch<VkPhysicalDevice>(vkEnumeratePhysicalDevices, instance_).at(0);
    }

    void create_device() {
        VkBool32 presents = VK_FALSE;
        OK(vkGetPhysicalDeviceSurfaceSupportKHR(gpu_, 0, surface_, &presents));
        EXPECT(presents == VK_TRUE);
        const float priority = 1;
        const VkDeviceQueueCreateInfo queues{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
        const char* const extensions[] = {"VK_KHR_swapchain", "VK_EXT_swapchain_maintenance1"};
        // The compiler puts this chain into read-only memory.
        static const VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT maintenance1{
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT, nullptr, VK_TRUE};
        static const VkPhysicalDeviceSynchronization2Features features{
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SYNCHRONIZATION_2_FEATURES,
            const_cast<VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT*>(&maintenance1), VK_FALSE};
        const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                      .pNext = has("fences") ? &features : nullptr,
                                      .queueCreateInfoCount = 1,
                                      .pQueueCreateInfos = &queues,
                                      .enabledExtensionCount = has("fences") ? 2U : 1U,
                                      .ppEnabledExtensionNames = extensions};
        OK(vkCreateDevice(gpu_, &info, nullptr, &device_));
        vkGetDeviceQueue(device_, 0, 0, &queue_);
    }

    void create_render_pass() {
        const VkAttachmentDescription colour{.format = format_.format,
                                             .samples = VK_SAMPLE_COUNT_1_BIT,
                                             .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                             .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                             .finalLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR};
        VkAttachmentDescription depth = colour;
        depth.format = depth_format;
        depth.finalLayout = VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
        const VkAttachmentDescription attachments[] = {colour, depth};
        const VkAttachmentReference to_colour{0, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
        const VkAttachmentReference to_depth{1, depth.finalLayout};
        const VkSubpassDescription subpass{
            .colorAttachmentCount = 1, .pColorAttachments = &to_colour, .pDepthStencilAttachment = &to_depth};
        constexpr VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT;
        constexpr VkAccessFlags writes =
            VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT;
        const VkSubpassDependency after_last_frame{VK_SUBPASS_EXTERNAL, 0, stages, stages, writes, writes, 0};
        const VkRenderPassCreateInfo info{
            VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 2, attachments, 1, &subpass, 1, &after_last_frame};
        OK(vkCreateRenderPass(device_, &info, nullptr, &render_pass_));
    }

    VkSemaphore make_semaphore() const {
        const VkSemaphoreCreateInfo info{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
        VkSemaphore semaphore = VK_NULL_HANDLE;
        OK(vkCreateSemaphore(device_, &info, nullptr, &semaphore));
        return semaphore;
    }

    VkFence make_signalled_fence() const {
        const VkFenceCreateInfo info{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, nullptr, VK_FENCE_CREATE_SIGNALED_BIT};
        VkFence fence = VK_NULL_HANDLE;
        OK(vkCreateFence(device_, &info, nullptr, &fence));
        return fence;
    }

    void create_frames() {
        const VkCommandPoolCreateInfo pool_info{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr,
                                                VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, 0};
        VkCommandPool pool = VK_NULL_HANDLE;
        OK(vkCreateCommandPool(device_, &pool_info, nullptr, &pool));
        const VkCommandBufferAllocateInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                               VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
        for (FrameInFlight& frame : frames_) {
            frame = {VK_NULL_HANDLE, make_semaphore(), make_semaphore(), make_signalled_fence()};
            OK(vkAllocateCommandBuffers(device_, &info, &frame.commands));
        }
    }

    // What is made for each swapchain.

    VkSurfaceCapabilitiesKHR wait_for_a_size() {
        for (VkSurfaceCapabilitiesKHR offered{};; std::this_thread::sleep_for(10ms)) {
            window_size_ = window_->poll();
            OK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu_, surface_, &offered));
            if (offered.currentExtent.width > 0) return offered;
        }
    }

    VkExtent2D choose_extent(const VkSurfaceCapabilitiesKHR& offered) const {
        if (offered.currentExtent.width != no_extent || has("passes-no-extent-on")) return offered.currentExtent;
        if (has("takes-the-least-extent")) return offered.minImageExtent;
        return {std::clamp(window_size_.width, offered.minImageExtent.width, offered.maxImageExtent.width),
                std::clamp(window_size_.height, offered.minImageExtent.height, offered.maxImageExtent.height)};
    }

    void create_swapchain() {
        const VkSurfaceCapabilitiesKHR offered = wait_for_a_size();
        extent_ = choose_extent(offered);
        uint32_t image_count = offered.minImageCount + 1;
        if (offered.maxImageCount != 0 && !has("assumes-one-more-image"))
            image_count = std::min(image_count, offered.maxImageCount);
        VkFlags alpha = 1U << static_cast<uint32_t>(std::countr_zero(offered.supportedCompositeAlpha));
        if (has("assumes-opaque")) alpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR;
        const VkSwapchainCreateInfoKHR info{
            .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
            .surface = surface_,
            .minImageCount = image_count,
            .imageFormat = format_.format,
            .imageColorSpace = format_.colorSpace,
            .imageExtent = extent_,
            .imageArrayLayers = 1,
            .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
            .preTransform = offered.currentTransform,
            .compositeAlpha = static_cast<VkCompositeAlphaFlagBitsKHR>(alpha),
            .presentMode = has("assumes-mailbox") ? VK_PRESENT_MODE_MAILBOX_KHR : VK_PRESENT_MODE_FIFO_KHR,
            .clipped = VK_TRUE};
        OK(vkCreateSwapchainKHR(device_, &info, nullptr, &swapchain_));

        const bool is_first = first_image_count_ == 0;
        if (is_first || !has("keeps-the-depth-buffer")) create_depth_buffer();
        if (is_first || !has("keeps-the-render-area")) render_area_ = extent_;
        std::vector<VkImage> images = fetch<VkImage>(vkGetSwapchainImagesKHR, device_, swapchain_);
        if (is_first) first_image_count_ = images.size();
        if (has("arrays-for-the-first-swapchain")) images.resize(std::min(images.size(), first_image_count_));
        for (VkImage image : images) add_image(image);
        frames_on_swapchain_ = 0;
    }

    VkImageView make_view(VkImage image, VkFormat format, VkImageAspectFlags aspect) const {
        const VkImageViewCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                         .image = image,
                                         .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                         .format = format,
                                         .subresourceRange = {aspect, 0, 1, 0, 1}};
        VkImageView view = VK_NULL_HANDLE;
        OK(vkCreateImageView(device_, &info, nullptr, &view));
        return view;
    }

    void create_depth_buffer() {
        vkDestroyImageView(device_, depth_view_, nullptr);
        vkDestroyImage(device_, depth_image_, nullptr);
        vkFreeMemory(device_, depth_memory_, nullptr);
        const VkImageCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                     .imageType = VK_IMAGE_TYPE_2D,
                                     .format = depth_format,
                                     .extent = {extent_.width, extent_.height, 1},
                                     .mipLevels = 1,
                                     .arrayLayers = 1,
                                     .samples = VK_SAMPLE_COUNT_1_BIT,
                                     .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT};
        OK(vkCreateImage(device_, &info, nullptr, &depth_image_));
        VkMemoryRequirements needs{};
        vkGetImageMemoryRequirements(device_, depth_image_, &needs);
        const VkMemoryAllocateInfo memory{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, needs.size,
                                          static_cast<uint32_t>(std::countr_zero(needs.memoryTypeBits))};
        OK(vkAllocateMemory(device_, &memory, nullptr, &depth_memory_));
        OK(vkBindImageMemory(device_, depth_image_, depth_memory_, 0));
        depth_view_ = make_view(depth_image_, depth_format, VK_IMAGE_ASPECT_DEPTH_BIT);
    }

    void add_image(VkImage image) {
        SwapchainImage& added = images_.emplace_back();
        added = {make_view(image, format_.format, VK_IMAGE_ASPECT_COLOR_BIT), VK_NULL_HANDLE, make_semaphore(),
                 make_signalled_fence()};
        const VkImageView views[] = {added.view, depth_view_};
        const VkFramebufferCreateInfo info{VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                           nullptr,
                                           0,
                                           render_pass_,
                                           2,
                                           views,
                                           extent_.width,
                                           extent_.height,
                                           1};
        OK(vkCreateFramebuffer(device_, &info, nullptr, &added.framebuffer));
    }

    void destroy_swapchain() {
        // These fences tell only that the drawing is done, and not the presenting.
        for (const FrameInFlight& frame : frames_) wait_for(frame.done);
        if (has("fences")) {
            for (const SwapchainImage& image : images_) wait_for(image.presented);
        } else if (!has("destroys-pending-semaphores")) {
            OK(vkDeviceWaitIdle(device_));
        }
        for (const SwapchainImage& image : images_) {
            vkDestroyFramebuffer(device_, image.framebuffer, nullptr);
            vkDestroyImageView(device_, image.view, nullptr);
            vkDestroySemaphore(device_, image.drawn, nullptr);
            vkDestroyFence(device_, image.presented, nullptr);
        }
        images_.clear();
        vkDestroySwapchainKHR(device_, swapchain_, nullptr);
    }

    void replace_swapchain() {
        destroy_swapchain();
        create_swapchain();
    }

    void recover(VkResult result) {
        if (result != VK_ERROR_SURFACE_LOST_KHR) {
            EXPECT(result == VK_SUBOPTIMAL_KHR || result == VK_ERROR_OUT_OF_DATE_KHR);
            return replace_swapchain();
        }
        destroy_swapchain();
        vkDestroySurfaceKHR(instance_, surface_, nullptr);
        surface_ = window_->create_surface(instance_);
        create_swapchain();
    }

    // What is done for each frame.

    void submit(const FrameInFlight& frame, VkFramebuffer framebuffer, VkSemaphore drawn) const {
        const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
        OK(vkBeginCommandBuffer(frame.commands, &begin));
        const VkClearValue clears[] = {{.color = {{0, 0.5F, 1, 1}}}, {.depthStencil = {1, 0}}};
        const VkRenderPassBeginInfo pass{VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                         nullptr,
                                         render_pass_,
                                         framebuffer,
                                         {{}, render_area_},
                                         2,
                                         clears};
        vkCmdBeginRenderPass(frame.commands, &pass, VK_SUBPASS_CONTENTS_INLINE);
        vkCmdEndRenderPass(frame.commands);
        OK(vkEndCommandBuffer(frame.commands));
        constexpr VkPipelineStageFlags stage = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT;
        const VkSubmitInfo info{
            VK_STRUCTURE_TYPE_SUBMIT_INFO, nullptr, 1, &frame.acquired, &stage, 1, &frame.commands, 1, &drawn};
        OK(vkResetFences(device_, 1, &frame.done));
        OK(vkQueueSubmit(queue_, 1, &info, frame.done));
    }

    VkResult present(uint32_t index, VkSemaphore drawn) const {
        VkPresentInfoKHR info{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 1, &drawn, 1, &swapchain_, &index, nullptr};
        VkFence presented = images_.at(index).presented;
        const VkSwapchainPresentFenceInfoEXT fence{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1,
                                                   &presented};
        if (has("fences")) {
            wait_for(presented);
            OK(vkResetFences(device_, 1, &presented));
            info.pNext = &fence;
        }
        return vkQueuePresentKHR(queue_, &info);
    }

    std::set<std::string> options_;
    std::unique_ptr<TutorialWindow> window_;
    VkInstance instance_ = VK_NULL_HANDLE;
    VkSurfaceKHR surface_ = VK_NULL_HANDLE;
    VkPhysicalDevice gpu_ = VK_NULL_HANDLE;
    VkDevice device_ = VK_NULL_HANDLE;
    VkQueue queue_ = VK_NULL_HANDLE;
    VkSurfaceFormatKHR format_{};
    VkRenderPass render_pass_ = VK_NULL_HANDLE;
    std::array<FrameInFlight, frames_in_flight> frames_{};
    size_t frames_drawn_ = 0;

    VkSwapchainKHR swapchain_ = VK_NULL_HANDLE;
    VkExtent2D window_size_{};  // when the swapchain was made
    VkExtent2D extent_{};
    VkExtent2D render_area_{};
    std::vector<SwapchainImage> images_;
    size_t first_image_count_ = 0;
    size_t frames_on_swapchain_ = 0;
    VkImage depth_image_ = VK_NULL_HANDLE;
    VkDeviceMemory depth_memory_ = VK_NULL_HANDLE;
    VkImageView depth_view_ = VK_NULL_HANDLE;
};

}  // namespace

// The first argument is how many frames to try, or 0 for no end.
int main(int argc, char** argv) {
    EXPECT(argc > 1);
    const long frames = std::strtol(argv[1], nullptr, 10);
    Renderer renderer({argv + 2, argv + argc});
    for (long frame = 0; frames == 0 || frame < frames; ++frame) renderer.draw_frame();
    std::_Exit(0);
}
