#include "base/text/base64.hpp"

namespace vksi {
namespace {

constexpr std::string_view base64_digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

}  // namespace

std::string to_base64(std::string_view bytes) {
    std::string text;
    uint32_t pending = 0;
    unsigned pending_bits = 0;
    for (const char byte : bytes) {
        pending = (pending << 8U) | static_cast<unsigned char>(byte);
        pending_bits += 8;
        while (pending_bits >= 6) {
            pending_bits -= 6;
            text += base64_digits[(pending >> pending_bits) & 63U];
        }
    }
    if (pending_bits > 0) text += base64_digits[(pending << (6 - pending_bits)) & 63U];
    while (text.size() % 4 != 0) text += '=';
    return text;
}

std::optional<std::string> from_base64(std::string_view text) {
    while (text.ends_with('=')) text.remove_suffix(1);
    std::string bytes;
    uint32_t pending = 0;
    unsigned pending_bits = 0;
    for (const char digit : text) {
        const size_t value = base64_digits.find(digit);
        if (value == std::string_view::npos) return std::nullopt;
        pending = (pending << 6U) | static_cast<uint32_t>(value);
        pending_bits += 6;
        if (pending_bits >= 8) {
            pending_bits -= 8;
            bytes += static_cast<char>(pending >> pending_bits);
        }
    }
    return bytes;
}

}  // namespace vksi
