// Windows and macOS.

#include <atomic>
#include <utility>

#include "base/os/worker_process.hpp"
#include "window/window.hpp"

// After the Vulkan header, which makes GLFW declare its Vulkan functions.
#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#ifdef _WIN32
#define GLFW_EXPOSE_NATIVE_WIN32
#include <GLFW/glfw3native.h>
#include <vulkan/vulkan_win32.h>

#include "window/glfw/win32_capture.hpp"
#include "window/glfw/win32_desktop.hpp"
#else
#include "base/text/unicode.hpp"
#include "window/glfw/macos_desktop.hpp"

// GLFW's header for this function would pull in Apple's.
extern "C" void* glfwGetCocoaWindow(GLFWwindow* window);  // NOLINT(readability-identifier-naming)
#endif

namespace vksi {
namespace {

[[noreturn]] void refuse(std::string_view what) {
    const char* description = nullptr;
    glfwGetError(&description);
    throw Unavailable(ReasonCode::no_display, cat(what, description ? ": " + repair_utf8(description) : ""));
}

// On macOS, GLFW calls Vulkan itself. It must take our way in: its own search misses Homebrew's loader.
[[maybe_unused]] PFN_vkGetInstanceProcAddr find_for_glfw = nullptr;

GLFWwindow* create_hidden(Extent size, bool decorated, const char* title = "vkscaleinfo") {
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    glfwWindowHint(GLFW_DECORATED, decorated ? GLFW_TRUE : GLFW_FALSE);
    for (const int hint :
         {GLFW_VISIBLE, GLFW_FOCUSED, GLFW_FOCUS_ON_SHOW, GLFW_RESIZABLE, GLFW_COCOA_RETINA_FRAMEBUFFER}) {
        glfwWindowHint(hint, GLFW_FALSE);
    }
    GLFWwindow* const window =
        glfwCreateWindow(static_cast<int>(size.width), static_cast<int>(size.height), title, nullptr, nullptr);
    if (!window) refuse("no window can be opened");
    return window;
}

class GlfwWindow final : public Window {
  public:
    // An undecorated window has no least width and no rounded corner.
    explicit GlfwWindow(Extent size) : window_(create_hidden(size, false)) {}
    ~GlfwWindow() override {
        glfwDestroyWindow(window_);
        glfwDestroyWindow(frame_);
    }

    void handle_events() override {
        glfwPollEvents();
        for (GLFWwindow* const part : {frame_, window_}) {
            if (part && glfwWindowShouldClose(part) == GLFW_TRUE) end_worker(window_closed_status);
        }
#ifndef _WIN32
        on_screen_ = is_on_screen(glfwGetCocoaWindow(window_));
#endif
        if (!is_in_sight({})) was_hidden_ = true;
    }

    bool was_hidden() override {
        handle_events();
        return std::exchange(was_hidden_, false);
    }

    // This is not the framebuffer's size, which GLFW doubles on a Retina screen although it leaves our surface
    // unscaled.
    std::optional<Extent> size() override {
        handle_events();
        int width = 0;
        int height = 0;
        glfwGetWindowSize(window_, &width, &height);
        return Extent{static_cast<uint32_t>(width), static_cast<uint32_t>(height)};
    }

    void request_size(Extent size) override {
        glfwSetWindowSize(window_, static_cast<int>(size.width), static_cast<int>(size.height));
    }

#ifdef _WIN32
    VkSurfaceKHR create_surface(const InstanceCalls& vk, VkInstance instance, VkPhysicalDevice) override {
        const VkWin32SurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_WIN32_SURFACE_CREATE_INFO_KHR, nullptr, 0,
                                               GetModuleHandleW(nullptr), glfwGetWin32Window(window_)};
        VkSurfaceKHR surface = VK_NULL_HANDLE;
        vk.CreateWin32SurfaceKHR(instance, &info, nullptr, &surface);
        return surface;
    }

    void* monitor() override { return MonitorFromWindow(glfwGetWin32Window(window_), MONITOR_DEFAULTTONEAREST); }

    // The window lies on its frame and is owned by it. It is no child, since Wine before 9 cannot present to one.
    void show(Extent frame, const char* title) override {
        awake_.emplace();
        frame_ = create_hidden(frame, true, title);
        SetWindowLongPtrW(glfwGetWin32Window(window_), GWLP_HWNDPARENT,
                          reinterpret_cast<LONG_PTR>(glfwGetWin32Window(frame_)));
        SetWindowLongPtrW(glfwGetWin32Window(window_), GWL_EXSTYLE, WS_EX_TOOLWINDOW | WS_EX_NOACTIVATE);
        glfwSetWindowUserPointer(frame_, this);
        glfwSetWindowPosCallback(
            frame_, [](GLFWwindow* moved, int x, int y) { glfwSetWindowPos(owner_of(moved).window_, x, y); });
        glfwSetWindowIconifyCallback(frame_, [](GLFWwindow* changed, int) { owner_of(changed).was_hidden_ = true; });
        int x = 0;
        int y = 0;
        glfwGetWindowPos(frame_, &x, &y);
        glfwSetWindowPos(window_, x, y);
        for (GLFWwindow* const part : {frame_, window_}) {
            glfwSetWindowAttrib(part, GLFW_FLOATING, GLFW_TRUE);
            glfwShowWindow(part);
        }
    }
    bool is_in_sight(std::chrono::milliseconds) override { return is_on_screen(glfwGetWin32Window(window_)); }
    Image capture(Extent expected) override {
        if (size() != expected) throw Unavailable(ReasonCode::window_changed, "something else resized the window");
        return capture_window(glfwGetWin32Window(window_), expected);
    }
#else
    // GLFW creates this surface itself, since making its CAMetalLayer takes Objective-C.
    VkSurfaceKHR create_surface(const InstanceCalls& vk, VkInstance instance, VkPhysicalDevice) override {
        find_for_glfw = vk.find;
        if (glfwVulkanSupported() != GLFW_TRUE) refuse("GLFW cannot reach Vulkan");
        VkSurfaceKHR surface = VK_NULL_HANDLE;
        vk.CreateMetalSurfaceEXT.through([&] { return glfwCreateWindowSurface(instance, window_, nullptr, &surface); });
        return surface;
    }

    // Without a title bar it needs no frame. Floating keeps it from being covered.
    void show(Extent, const char*) override {
        awake_.emplace();
        glfwSetWindowAttrib(window_, GLFW_FLOATING, GLFW_TRUE);
        glfwShowWindow(window_);
    }
    bool is_in_sight(std::chrono::milliseconds) override { return on_screen_; }
    bool tells_other_threads() const override { return false; }
#endif

  private:
#ifdef _WIN32
    static GlfwWindow& owner_of(GLFWwindow* frame) {
        return *static_cast<GlfwWindow*>(glfwGetWindowUserPointer(frame));
    }
#else
    std::atomic<bool> on_screen_ = false;  // as the main thread last saw it
#endif
    bool was_hidden_ = false;
    std::optional<DisplayAwake> awake_;
    GLFWwindow* window_;
    GLFWwindow* frame_ = nullptr;
};

class Glfw final : public WindowSystem {
  public:
    std::unique_ptr<Window> open(SurfaceKind, Extent size) override { return std::make_unique<GlfwWindow>(size); }
};

}  // namespace

std::unique_ptr<WindowSystem> connect_glfw() {
    // With a menu bar, macOS would bring the program to the front.
    glfwInitHint(GLFW_COCOA_MENUBAR, GLFW_FALSE);
    glfwInitHint(GLFW_COCOA_CHDIR_RESOURCES, GLFW_FALSE);
#if GLFW_VERSION_MAJOR > 3 || GLFW_VERSION_MINOR >= 4
    glfwInitVulkanLoader([](VkInstance instance, const char* name) { return find_for_glfw(instance, name); });
#endif
#ifdef _WIN32
    const ForegroundLockKeeper keeper;
#endif
    if (glfwInit() != GLFW_TRUE) refuse("GLFW cannot start");
    return std::make_unique<Glfw>();
}

}  // namespace vksi
