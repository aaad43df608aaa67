#include <windows.h>

#include <thread>

#include "base/vulkan/vulkan.hpp"
#include "layer/faults/program_window.hpp"

// After windows.h and the Vulkan core header, which it needs.
#include <vulkan/vulkan_win32.h>

namespace vksi::layer {
namespace {

class Win32Window : public ProgramWindow {
  public:
    explicit Win32Window(HWND surface_window) : top_level_(GetAncestor(surface_window, GA_ROOT)) {}

    uintptr_t id() const override { return reinterpret_cast<uintptr_t>(top_level_); }

    bool can_grow() override {
        const bool has_sizing_border = (GetWindowLongW(top_level_, GWL_STYLE) & WS_THICKFRAME) != 0;
        return has_sizing_border && IsZoomed(top_level_) == FALSE;
    }

    void resize_by(Offset change) override {
        RECT frame{};
        if (GetWindowRect(top_level_, &frame) == FALSE) return;
        // From the window's own thread, WM_SIZE would reach the program in the middle of its Vulkan call.
        std::thread([&] {
            SetWindowPos(top_level_, nullptr, 0, 0, frame.right - frame.left + change.x,
                         frame.bottom - frame.top + change.y,
                         SWP_ASYNCWINDOWPOS | SWP_NOMOVE | SWP_NOZORDER | SWP_NOACTIVATE);
        }).join();
    }

    // A program that waits for WM_SIZE cannot be woken without really being minimised.
    void wake_at(std::chrono::steady_clock::time_point) override {}

  private:
    HWND top_level_;
};

}  // namespace

std::unique_ptr<ProgramWindow> find_program_window(SurfaceKind kind, const void* create_info) {
    if (kind != SurfaceKind::win32) return nullptr;
    return std::make_unique<Win32Window>(static_cast<const VkWin32SurfaceCreateInfoKHR*>(create_info)->hwnd);
}

}  // namespace vksi::layer
