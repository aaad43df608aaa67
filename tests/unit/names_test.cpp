// The names and sizes that are generated from Vulkan's registry, against the headers of this build.

#include "base/vulkan/registry.hpp"
#include "base/vulkan/vulkan.hpp"
#include "fixtures.hpp"
#include "report/replay/presenting_extensions.hpp"

namespace vksi {
namespace {

TEST_CASE("no two values of an enumeration get one name") {
    for (const NameTable& table : {names(ImageFormat{}), names(ColorSpace{}), names(Usage{}), names(Result{}),
                                   usage_64_names(), present_stage_names(), swapchain_flag_names()}) {
        for (const Name& name : table.names) CHECK(table.value_of(name.text) == name.value);
    }
}

TEST_CASE("the replay layer has decided about every extension of the registry that has to do with presenting") {
    REQUIRE(contains(registry::presenting_extensions(), std::string_view("VK_KHR_present_wait2")));
    for (const std::string_view name : registry::presenting_extensions()) {
        INFO(name);
        CHECK(find_presenting_extension(name) != nullptr);
    }
}

TEST_CASE("each value that the code names is Vulkan's") {
    CHECK(join(std::vector{Transform::identity, Transform::rotate_90, Transform::inherit}) ==
          "identity, rotate_90, inherit");
    CHECK(join(std::vector{Usage::transfer_src, Usage::transfer_dst, Usage::sampled, Usage::color_attachment}) ==
          "transfer_src, transfer_dst, sampled, color_attachment");
    CHECK(cat(CompositeAlpha::opaque, " ", Counter::vblank, " ", DeviceType::cpu) == "opaque vblank cpu");
    CHECK(to_text(ImageFormat{VK_FORMAT_R32G32B32A32_SFLOAT}) == "r32g32b32a32_sfloat");
}

TEST_CASE("a name that a release has written stays, and the registry's other names for it are read") {
    CHECK(to_text(Result::validation_failed) == "VK_ERROR_VALIDATION_FAILED_EXT");
    CHECK(from_text<Result>("VK_ERROR_VALIDATION_FAILED") == Result::validation_failed);
    CHECK(to_text(Result{VK_ERROR_NOT_PERMITTED_KHR}) == "VK_ERROR_NOT_PERMITTED_KHR");
    CHECK(names(ColorSpace{}).current_name("dci_p3_linear") == "display_p3_linear");
    CHECK(from_text<Usage>(canonical_name("IMAGE_USAGE_SHADING_RATE_IMAGE_BIT_NV")) == Usage{0x100});
    CHECK(names(ImageFormat{}).current_name("unknown_109") == "r32g32b32a32_sfloat");
    CHECK(names(ImageFormat{}).current_name("unknown_3000") == "unknown_3000");
}

TEST_CASE("a chained struct has the size that the compiler gives it") {
    const std::pair<uint32_t, size_t> expected[] = {
        {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, sizeof(VkPhysicalDeviceFeatures2)},
        {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, sizeof(VkPhysicalDeviceVulkan12Features)},
        {VK_STRUCTURE_TYPE_DISPLAY_PRESENT_INFO_KHR, sizeof(VkDisplayPresentInfoKHR)},
        {VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT, sizeof(VkDebugUtilsMessengerCreateInfoEXT)},
        {VK_STRUCTURE_TYPE_PRESENT_ID_KHR, sizeof(VkPresentIdKHR)}};
    const std::span<const registry::ChainedStruct> structs = registry::chained_structs();
    for (const auto& [type, size] : expected) {
        const registry::ChainedStruct* const found = find_by(structs, &registry::ChainedStruct::type, type);
        CHECK((found && found->size() == size));
    }
}

}  // namespace
}  // namespace vksi
