#include "probe/vulkan/validation_messages.hpp"

#include "report/extension_members.hpp"
#include "report/vulkan_values.hpp"

namespace vksi {
namespace {

bool has_number(const ValidationMessage& message, std::initializer_list<std::string_view> numbers) {
    return std::ranges::any_of(numbers, [&](std::string_view number) { return message.id.ends_with(number); });
}

// A zero in the scaling struct means "none", which the valid usage rules have allowed only since 1.3.296.
bool objects_to_a_zero(const ValidationMessage& message) {
    const std::optional<Combination>& asked = message.place.name.combination;
    if (!asked) return false;
    if (has_number(message, {"-07770", "-07771"})) return asked->scaling == Scaling::none;
    return has_number(message, {"-07772", "-07773", "-07774", "-07775"}) && asked->gravity_x == Gravity::none;
}

// An old layer remembers only the last query's present modes, and objects to any other that the driver has listed.
bool has_forgotten_a_mode(const ValidationMessage& message) { return has_number(message, {"-07763", "-07780"}); }

// A layer gives the number of a struct or value that it does not know, and the name of one that it does.
bool is_about_something_newer(const ValidationMessage& message) {
    const auto gives_number = [&](uint32_t number) { return has_text(message.text, cat("(", number, ")")); };
    if (message.id.ends_with("-pNext-pNext")) {
        std::vector<uint32_t> types = mapped(flag_structs, &FlagStruct::type);
        append(types, mapped(mask_members, &MaskMember::type));
        types.push_back(raw_value(fifo_latest_ready_features_type));
        return std::ranges::any_of(types, gives_number);
    }
    const bool is_unknown_value = has_text(message.text, "does not fall within the begin..end range");
    if (is_unknown_value) return gives_number(static_cast<uint32_t>(PresentMode::fifo_latest_ready));
    return has_text(message.text, "is not supported by this layer");
}

}  // namespace

bool is_false_complaint(const ValidationMessage& message, uint32_t layer_version) {
    if (is_about_something_newer(message)) return true;
    return layer_version < VK_MAKE_API_VERSION(0, 1, 3, 296) &&
           (objects_to_a_zero(message) || has_forgotten_a_mode(message));
}

std::string without_addresses(std::string text) {
    constexpr size_t most_digits_of_a_number = 8;
    for (size_t at = text.find("0x"); at != std::string::npos; at = text.find("0x", at + 2)) {
        const size_t first_digit = at + 2;
        const size_t end = std::min(text.find_first_not_of("0123456789abcdefABCDEF", first_digit), text.size());
        if (end - first_digit > most_digits_of_a_number) text.replace(first_digit, end - first_digit, "...");
    }
    return text;
}

}  // namespace vksi
