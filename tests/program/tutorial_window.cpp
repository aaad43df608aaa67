#include "tutorial_window.hpp"

// It declares its Vulkan functions only after Vulkan's header.
#include <GLFW/glfw3.h>

namespace {

using scene::window_size;

class XcbWindow : public TutorialWindow {
  public:
    XcbWindow() {
        EXPECT(xcb_connection_has_error(connection_) == 0);
        const xcb_screen_t* const screen = xcb_setup_roots_iterator(xcb_get_setup(connection_)).data;
        const uint32_t events = XCB_EVENT_MASK_STRUCTURE_NOTIFY;
        xcb_create_window(connection_, XCB_COPY_FROM_PARENT, id_, screen->root, 0, 0, window_size.width,
                          window_size.height, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT, screen->root_visual, XCB_CW_EVENT_MASK,
                          &events);
        xcb_map_window(connection_, id_);
        xcb_flush(connection_);
    }

    VkSurfaceKHR create_surface(VkInstance instance) override {
        const VkXcbSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, nullptr, 0, connection_,
                                             id_};
        VkSurfaceKHR surface = VK_NULL_HANDLE;
        OK(vkCreateXcbSurfaceKHR(instance, &info, nullptr, &surface));
        return surface;
    }

    VkExtent2D poll() override {
        while (xcb_generic_event_t* const event = xcb_poll_for_event(connection_)) {
            if ((event->response_type & 0x7FU) == XCB_CONFIGURE_NOTIFY) {
                const auto* const change = reinterpret_cast<xcb_configure_notify_event_t*>(event);
                size_ = {change->width, change->height};
            }
            std::free(event);
        }
        return size_;
    }

  private:
    xcb_connection_t* connection_ = xcb_connect(nullptr, nullptr);
    xcb_window_t id_ = xcb_generate_id(connection_);
    VkExtent2D size_ = window_size;
};

class GlfwWindow : public TutorialWindow {
  public:
    explicit GlfwWindow(bool resizable) {
#ifdef GLFW_PLATFORM_X11
        glfwInitHint(GLFW_PLATFORM, GLFW_PLATFORM_X11);
#endif
        EXPECT(glfwInit() == GLFW_TRUE);
        glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
        glfwWindowHint(GLFW_RESIZABLE, resizable ? GLFW_TRUE : GLFW_FALSE);
        window_ = glfwCreateWindow(window_size.width, window_size.height, "tutorial", nullptr, nullptr);
        EXPECT(window_ != nullptr);
    }

    VkSurfaceKHR create_surface(VkInstance instance) override {
        VkSurfaceKHR surface = VK_NULL_HANDLE;
        OK(glfwCreateWindowSurface(instance, window_, nullptr, &surface));
        return surface;
    }

    VkExtent2D poll() override {
        glfwPollEvents();
        int width = 0;
        int height = 0;
        glfwGetFramebufferSize(window_, &width, &height);
        return {static_cast<uint32_t>(width), static_cast<uint32_t>(height)};
    }

  private:
    GLFWwindow* window_ = nullptr;
};

}  // namespace

std::unique_ptr<TutorialWindow> open_xcb_window() { return std::make_unique<XcbWindow>(); }

std::unique_ptr<TutorialWindow> open_glfw_window(bool resizable) { return std::make_unique<GlfwWindow>(resizable); }
