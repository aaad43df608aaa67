#include "window/glfw/win32_capture.hpp"

#include "base/os/system.hpp"
#include "base/vulkan/calls.hpp"
#include "report/names/codes.hpp"

namespace vksi {
namespace {

// PW_RENDERFULLCONTENT, which older headers lack: the compositor's copy of the window, covered or not.
constexpr UINT render_full_content = 2;

Image paint(Extent size, const std::function<bool(HDC)>& painter) {
    Image image(size);
    BITMAPINFO layout{};
    layout.bmiHeader = {sizeof layout.bmiHeader, image.width, -image.height, 1, 32, BI_RGB};
    void* bits = nullptr;
    HDC canvas = CreateCompatibleDC(nullptr);
    HBITMAP bitmap = CreateDIBSection(canvas, &layout, DIB_RGB_COLORS, &bits, nullptr, 0);
    const bool painted = bitmap && SelectObject(canvas, bitmap) && painter(canvas);
    GdiFlush();
    if (painted) {
        const auto* const pixels = static_cast<const uint32_t*>(bits);
        std::transform(pixels, pixels + image.pixels.size(), image.pixels.begin(),
                       [](uint32_t pixel) { return pixel & 0xFFFFFFU; });
    }
    DeleteDC(canvas);
    DeleteObject(bitmap);
    if (!painted)
        throw Unavailable(ReasonCode::picture_unreliable, "the window cannot be read back; the screen may be locked");
    return image;
}

// The window has no frame, so its rectangle is its client area.
bool copy_from_screen(HWND window, HDC canvas) {
    RECT own{};
    GetWindowRect(window, &own);
    for (HWND above = GetWindow(window, GW_HWNDPREV); above; above = GetWindow(above, GW_HWNDPREV)) {
        RECT theirs{};
        if (IsWindowVisible(above) && GetWindowRect(above, &theirs) && IntersectRect(&theirs, &theirs, &own))
            return false;
    }
    HDC screen = GetDC(nullptr);
    const BOOL copied =
        BitBlt(canvas, 0, 0, own.right - own.left, own.bottom - own.top, screen, own.left, own.top, SRCCOPY);
    ReleaseDC(nullptr, screen);
    return copied != FALSE;
}

}  // namespace

Image capture_window(HWND window, Extent size) {
    // Wine has no compositor to ask, and its PrintWindow misses what Vulkan drew.
    static const bool under_wine = has_text(os_description(), "Wine");
    return paint(size, [&](HDC canvas) {
        return under_wine ? copy_from_screen(window, canvas)
                          : PrintWindow(window, canvas, PW_CLIENTONLY | render_full_content) != FALSE;
    });
}

}  // namespace vksi
