#include "render/formats/markup.hpp"

#include "base/text/text.hpp"
#include "base/text/unicode.hpp"

namespace vksi {

std::string escape_markup(std::string_view text) {
    std::string escaped;
    for (const char letter : printable(text)) {
        switch (letter) {
            case '&': escaped += "&amp;"; break;
            case '<': escaped += "&lt;"; break;
            case '>': escaped += "&gt;"; break;
            case '"': escaped += "&quot;"; break;
            case '\'': escaped += "&#39;"; break;
            default: escaped += letter;
        }
    }
    return escaped;
}

bool is_spec_link(std::string_view address) {
    return address.starts_with("https://registry.khronos.org/vulkan/") && is_made_of(address, ":/.#-");
}

}  // namespace vksi
