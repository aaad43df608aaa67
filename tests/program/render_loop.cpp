// A render loop that survives all that a driver may legally do, for `vkscaleinfo replay --event` to run. Its arguments
// choose other sound ways to do so, or each name an event for which it then makes one common mistake.

#include <poll.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <thread>

#include "scene.hpp"

namespace {

using namespace scene;
using namespace std::chrono_literals;

// As a crash reporter does, it takes a moment and then exits. Other threads go on meanwhile.
void report_a_crash(int /*signal*/) {
    poll(nullptr, 0, 200);
    std::_Exit(1);
}

class RenderLoop {
  public:
    RenderLoop(std::set<std::string> options, VkExtent2D size, int window_number)
        : options_(std::move(options)), window_(gpu_, size, window_number) {
        if (has("handles-crashes")) std::signal(SIGABRT, report_a_crash);
        recreate();
        if (!has("has-another-window")) return;
        other_swapchain_.emplace(gpu_, request(other_window_.emplace(gpu_, window_size, 1), window_size));
    }

    void draw_frame() {
        if (has("errs-after-a-while") && std::chrono::steady_clock::now() - start_ > 700ms) make_an_unrelated_mistake();
        if (has("slow-when-large") && swapchain_->extent.width > window_size.width) std::this_thread::sleep_for(400ms);
        // A swapchain that scales may stay as it is.
        if (!has("scales") && is_resized_in_silence()) follow_the_window();
        constexpr uint64_t a_second = 1'000'000'000;
        const uint64_t timeout = has("blocks") ? UINT64_MAX : has("slow_acquire") ? a_second : a_second / 10;
        uint32_t index = 0;
        // Each failure leaves the same semaphore to be used again.
        const VkResult acquired =
            vkAcquireNextImageKHR(gpu_.device, swapchain_->handle, timeout, acquired_, {}, &index);
        if (acquired == VK_ERROR_OUT_OF_DATE_KHR && has("out_of_date")) return std::this_thread::sleep_for(1ms);
        if (acquired == VK_SUBOPTIMAL_KHR && has("suboptimal")) std::_Exit(1);
        if (acquired == VK_TIMEOUT && has("slow_acquire")) swapchain_->present(index, swapchain_->draw(index, 1));
        if (acquired == VK_TIMEOUT) return;
        if (acquired < 0) return recover(acquired);
        if (has("more_images") && index >= images_asked_for_) std::abort();

        const VkSwapchainPresentFenceInfoEXT fence{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1,
                                                   &presented_};
        const VkResult presented =
            swapchain_->present(index, swapchain_->draw(index, ++colour_, acquired_), has("fences") ? &fence : nullptr);
        if (has("fences")) gpu_.wait(presented_);
        if (presented < 0 && has("out_of_date_at_present")) std::abort();
        if (presented == VK_SUBOPTIMAL_KHR && has("keeps-a-wrong-size")) return;
        if (presented != VK_SUCCESS) recover(presented);
    }

  private:
    bool has(const char* option) const { return options_.contains(option); }

    bool is_resized_in_silence() const {
        const VkExtent2D now = window_.ask_for_size();
        return now.width != window_.size.width || now.height != window_.size.height;
    }

    void follow_the_window() {
        if (has("ignores-resizes")) return;
        if (!has("waits-for-the-drag-to-end")) return recreate();
        const auto now = std::chrono::steady_clock::now();
        if (!dragged_since_) dragged_since_ = now;
        if (now - *dragged_since_ < 500ms) return;
        dragged_since_.reset();
        recreate();
        // As if it had large render targets to make.
        std::this_thread::sleep_for(2500ms);
    }

    void make_an_unrelated_mistake() const {
        const VkSemaphoreCreateInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, nullptr, 1};
        VkSemaphore semaphore = VK_NULL_HANDLE;
        OK(vkCreateSemaphore(gpu_.device, &info, nullptr, &semaphore));
        vkDestroySemaphore(gpu_.device, semaphore, nullptr);
    }

    [[noreturn]] void quit() {
        if (has("errs-as-it-quits")) make_an_unrelated_mistake();
        gpu_.wait_until_idle();
        swapchain_.reset();
        // It leaks a semaphore and a fence, as many programs do at their end.
        vkDestroyDevice(gpu_.device, nullptr);
        std::_Exit(0);
    }

    void recover(VkResult result) {
        EXPECT(result == VK_SUBOPTIMAL_KHR || result == VK_ERROR_OUT_OF_DATE_KHR ||
               result == VK_ERROR_SURFACE_LOST_KHR);
        if (result != VK_ERROR_SURFACE_LOST_KHR) return recreate();
        if (has("crashes-in-another-thread")) {
            std::thread(std::abort).detach();
            for (;; std::this_thread::sleep_for(10ms)) (void)Swapchain(gpu_, request(window_, window_.size));
        }
        if (has("handles-crashes")) std::abort();
        if (has("quits-without-a-surface")) quit();
        if (has("surface_lost")) {
            EXPECT(Swapchain(gpu_, request(window_, window_.size)).created == VK_ERROR_SURFACE_LOST_KHR);
            return std::this_thread::sleep_for(1ms);
        }
        if (has("has-another-window")) {
            for (uint32_t colour = 0;; ++colour) OK(other_swapchain_->show(colour));
        }
        if (!has("hands-over")) swapchain_.reset();
        VkSurfaceKHR lost = window_.surface;
        window_.create_surface();
        recreate();
        vkDestroySurfaceKHR(gpu_.instance, lost, nullptr);
    }

    VkSurfaceCapabilitiesKHR wait_for_a_size() {
        for (VkSurfaceCapabilitiesKHR offered{};; std::this_thread::sleep_for(10ms)) {
            OK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu_.physical, window_.surface, &offered));
            if (offered.currentExtent.width > 0 || has("minimise")) return offered;
            if (has("waits-for-a-message")) std::free(xcb_wait_for_event(window_.connection));
            if (has("gives-up")) std::_Exit(0);
            if (has("waits-for-a-resize")) std::this_thread::sleep_for(1h);
        }
    }

    void recreate() {
        VkSurfaceCapabilitiesKHR offered = wait_for_a_size();
        if (offered.currentExtent.width == UINT32_MAX) offered.currentExtent = window_.ask_for_size();
        window_.size = offered.currentExtent;
        VkSwapchainCreateInfoKHR info = request(window_, offered.currentExtent, has("scales") ? &stretch : nullptr);
        info.minImageCount = images_asked_for_ = has("most-images") ? offered.maxImageCount : offered.minImageCount + 1;
        info.oldSwapchain = swapchain_ ? swapchain_->handle : VK_NULL_HANDLE;
        if (!has("rotate")) info.preTransform = offered.currentTransform;
        if (has("swaps-sides") && info.preTransform == VK_SURFACE_TRANSFORM_ROTATE_90_BIT_KHR)
            std::swap(info.imageExtent.width, info.imageExtent.height);
        // As a program does that guesses its window's size at first.
        if ((has("guesses") && colour_ == 0) || has("keeps-a-wrong-size")) info.imageExtent = small;
        swapchain_ = std::make_unique<Swapchain>(gpu_, info);
        OK(swapchain_->created);
    }

    std::set<std::string> options_;
    Gpu gpu_;
    Window window_;
    VkSemaphore acquired_ = gpu_.make_semaphore();
    VkFence presented_ = gpu_.make_fence();
    std::unique_ptr<Swapchain> swapchain_;
    std::optional<Window> other_window_;
    std::optional<Swapchain> other_swapchain_;
    std::optional<std::chrono::steady_clock::time_point> dragged_since_;
    uint32_t images_asked_for_ = 0;
    uint32_t colour_ = 0;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace

// The first argument is how many frames to try, or 0 for no end.
int main(int argc, char** argv) {
    EXPECT(argc > 1);
    const long frames = std::strtol(argv[1], nullptr, 10);
    const std::set<std::string> options(argv + 2, argv + argc);
    RenderLoop loop(options, window_size, 0);
    std::optional<RenderLoop> second_loop;
    if (options.contains("draws-in-two-windows")) second_loop.emplace(options, small, 1);
    for (long frame = 0; frames == 0 || frame < frames; ++frame) {
        loop.draw_frame();
        if (second_loop) second_loop->draw_frame();
    }
    std::_Exit(0);
}
