#include "import/import.hpp"

#include <random>

#include "base/text/unicode.hpp"
#include "fixtures.hpp"
#include "phrases/phrases.hpp"

namespace vksi {
namespace {

Report read_report(const std::string& bytes) { return import_report(decode_text(bytes)).report; }

std::string sample() { return read_source_file("tests/data/vulkaninfo-sample.txt"); }

std::string replaced(std::string text, std::string_view from, std::string_view to) {
    REQUIRE(has_text(text, from));
    for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
        text.replace(at, from.size(), to);
    return text;
}

std::string between(const std::string& text, std::string_view first, std::string_view after_last) {
    return text.substr(text.find(first), text.find(after_last) - text.find(first));
}

Mode fifo_of(const Report& report) { return *locate(report, 0U, {SurfaceKind::xlib, PresentMode::fifo}).mode; }

TEST_CASE("a dump gives capabilities and legal combinations, none of them tried") {
    const Judged report = judged(read_report(sample()));
    const Device& device = report.devices.at(0);
    CHECK((report.source == Source::vulkaninfo && !report.partial && report.findings.empty()));
    CHECK(device.name == "Example GPU\xC2\xAE (sample)");
    CHECK((device.vendor_id == 0x1234U && device.device_id == 0xABCDU &&
           device.swapchain_maintenance1 == Support{true, true}));
    CHECK(device.surfaces.size() == 2);
    CHECK(device.surfaces[0].capabilities.value().current_extent == Extent{300, 200});
    const Mode fifo = fifo_of(report);
    CHECK(cat(fifo.scaling.methods, "; ", fifo.scaling.gravity_x, "; ", fifo.scaling.gravity_y) ==
          "one_to_one, stretch; min, centered; max");
    CHECK(fifo.scaling.max_extent == Extent{4096, 2048});
    CHECK(fifo.attempts.size() == 9);
    CHECK(report.summary.skipped == report.summary.attempts);
}

TEST_CASE("the findings that a dump supports are made") {
    const Judged report = judged(read_report(replaced(sample(), "height = 2048", "height = 100")));
    CHECK(report.findings.at(0).rule == "scaled-extent-range");
}

TEST_CASE("older layouts") {
    const std::string per_mode = between(sample(), "\tVK_KHR_surface_maintenance1:", "Device Properties and");
    SUBCASE("1.3.265 misspells the heading, uses EXT names and has no per-mode counts") {
        std::string text = replaced(sample(), "VK_KHR_surface_maintenance1:", "VK_EXT_surface_maintenance_1:");
        text = replaced(replaced(text, "STRETCH_BIT_KHR", "STRETCH_BIT_EXT"),
                        "\t\t\tminImageCount = 2\n\t\t\tmaxImageCount = 8\n", "");
        CHECK(fifo_of(read_report(text)).attempts.size() == 9);
        CHECK(!fifo_of(read_report(text)).min_image_count);
    }
    SUBCASE("1.3.265 also repeats a list's name before each item") {
        CHECK((read_report(replaced(sample(), "count = 1\n\t\t\t\t\tPRESENT_MODE",
                                    "count = 1\npPresentModes = PRESENT_MODE")) == read_report(sample())));
    }
    SUBCASE("1.2.131 has no counts for masks, and currentTransform on its own line") {
        std::string text = replaced(sample(), "currentTransform = ", "currentTransform:\n");
        text = replaced(replaced(text, "Transforms: count = 1", "Transforms:"), "Flags: count = 2", "Flags:");
        CHECK((read_report(text) == read_report(sample())));
    }
    SUBCASE("1.1.73 has bare formats and modes, and lists a layer's GPUs like a surface's") {
        std::string text = replaced(sample(), per_mode, "");
        text = replaced(text, between(text, "\t\tSurfaceFormat[0]", "\tPresent Modes"),
                        "\tB8G8R8A8_UNORM\n\tB8G8R8A8_SRGB\n");
        for (const auto& [from, to] : {std::pair{"GPU id = 0", "GPU id       : 0"},
                                       {"PRESENT_MODE_", ""},
                                       {"GPU0:", "GPU0"},
                                       {"Extensions: count", "Extensions\tcount"},
                                       {"Transforms: count = 1", "Transform:"}})
            text = replaced(text, from, to);
        const Report report = read_report(text);
        const Surface& surface = report.devices.at(0).surfaces.at(1);
        CHECK((!report.partial && surface.capabilities == read_report(sample()).devices[0].surfaces[1].capabilities));
        CHECK(cat(join(*surface.formats), "; ", join(*surface.listed_modes)) ==
              "b8g8r8a8_unorm/not_given, b8g8r8a8_srgb/not_given; fifo_relaxed, fifo");
        CHECK(report.devices[0].swapchain_maintenance1.value().extension);
    }
    SUBCASE("1.1.130 lists every GPU's answers under each") {
        const std::string block = between(sample(), "GPU id : 0", "Device Properties and");
        const Report report =
            read_report(replaced(sample(), block, block + replaced(block, "maxImageCount = 8", "maxImageCount = 9")));
        CHECK(report.devices.at(0).surfaces.at(0).status == SurfaceStatus::skipped);
    }
    SUBCASE("1.3.239 asks without a mode, which says nothing about any mode") {
        const std::string modeless =
            "\tVkSurfacePresentScalingCapabilitiesEXT:\n\t\tsupportedPresentScaling: count = "
            "1\n\t\t\tPRESENT_SCALING_STRETCH_BIT_EXT\n";
        const Mode fifo = fifo_of(read_report(replaced(sample(), per_mode, modeless)));
        CHECK((fifo.scaling.status == ScalingStatus::not_queried && fifo.scaling.methods.bits == 0));
    }
    SUBCASE("1.3.204 does not ask, and puts the packed version first") {
        const Report report =
            read_report(replaced(replaced(sample(), per_mode, ""), "1.3.250 (4206842)", "4206842 (1.3.250)"));
        CHECK((fifo_of(report).scaling.status == ScalingStatus::not_queried && !report.partial));
        CHECK(report.devices[0].api_version == "1.3.250");
    }
}

TEST_CASE("without the device extension, the numbers that vulkaninfo printed are not the driver's") {
    const Judged report = judged(read_report(replaced(sample(), "VK_KHR_swapchain_maintenance1 :", "VK_KHR_other :")));
    CHECK((fifo_of(report).scaling.status == ScalingStatus::no_extension && fifo_of(report).attempts.size() == 1 &&
           report.findings.empty()));
    const std::string never_asked =
        replaced(sample(), between(sample(), "\tVK_KHR_surface_maintenance1:", "Device Properties and"), "");
    CHECK(fifo_of(read_report(replaced(never_asked, "VK_KHR_swapchain_maintenance1 :", "VK_KHR_other :")))
              .scaling.status == ScalingStatus::no_extension);
}

TEST_CASE("the surfaces section alone is enough") {
    const Report report =
        read_report(std::string(trim(between(sample(), "Presentable Surfaces", "Device Properties and"))));
    CHECK(!report.partial);
    CHECK((report.devices.at(0).surfaces == read_report(sample()).devices[0].surfaces));
}

TEST_CASE("what happens to a dump on its way does not change its reading") {
    const std::string warning =
        "WARNING: [Loader Message] Code 0 : loader_scanned_icd_add: Driver x.so supports Vulkan 1.3\n";
    for (const std::string& text :
         {replaced(sample(), "\t", "    "), replaced(sample(), "\t", ""),
          replaced(sample(), "\n", "\x1b[0m\n\x1b[1;32m"), replaced(sample(), "\n", "\r\n"),
          replaced(sample(), "\n", "\n> "), replaced(sample(), "\t", "\xC2\xA0\xC2\xA0"),
          replaced(sample(), "\xC2\xAE", "\x1b[\xC2\xAE"), "\xEF\xBB\xBF" + sample(),
          "It fails here:\n```text\n$ vulkaninfo\n" + sample() + "$ \n```\n",
          replaced(sample(), "_KHR\n", "_KHR\n" + warning), replaced(sample(), "width  = 40", "width  = 40" + warning),
          replaced(sample(), "\t\tPRESENT_MODE_FIFO_KHR\n\tVk",
                   "'DISPLAY' environment variable not set\n\t\tPRESENT_MODE_FIFO_KHR\n\tVk")}) {
        CHECK((read_report(text) == read_report(sample())));
    }
}

// As vulkaninfo does it: an element for each line, nested as the text is indented, and no colon after a heading.
std::string as_html(const std::string& text) {
    std::string html = "<html><body><div id='wrapper'>\n";
    size_t open = 0;
    for (std::string_view line : split(text, '\n')) {
        if (line.find_first_not_of("\t=-") == std::string_view::npos) continue;
        for (; open > line.find_first_not_of('\t'); --open) html += "</details>";
        if (line.ends_with(':')) line.remove_suffix(1);
        html += cat("\n<details><summary><span class='val'>", trim(line), "</span></summary>");
        ++open;
    }
    for (; open > 0; --open) html += "</details>";
    return html + "</div></body></html>\n";
}

TEST_CASE("HTML reads as its text does, also without a footer, or after a browser has saved it") {
    const std::string text = replaced(sample(), "(sample)", "<A&B>");
    const std::string html = as_html(text);
    for (const std::string& form :
         {html, replaced(html, "</div></body></html>", ""), replaced(html, "\n", ""),
          replaced(replaced(html, "<A&B>", "&lt;A&amp;B&gt;"), "<details>", "<details open=\"\">")}) {
        CHECK((read_report(form) == read_report(text)));
    }
    // A bug report may fold plain text away.
    CHECK((read_report("<details><summary>vulkaninfo</summary>\n\n" + text + "</details>\n") == read_report(text)));
}

TEST_CASE("a dump cut anywhere is called so, and what is read from it is true") {
    const Report whole = read_report(sample());
    for (const std::string& text : {sample(), as_html(sample())}) {
        for (size_t size = text.find("Presentable"); size < text.find("Vulkan12Features"); size += text.size() / 500) {
            const Judged report = judged(read_report(text.substr(0, size)));
            INFO("cut after ", size, " bytes");
            CHECK((report.partial && report.findings.empty()));
            CHECK(join(report.notes) == "the dump is cut off; what it still holds is shown");
            for (const Surface& surface :
                 report.devices.empty() ? std::vector<Surface>{} : report.devices[0].surfaces) {
                if (surface.listed_modes) CHECK(join(*surface.listed_modes) == "fifo_relaxed, fifo");
                for (Mode mode : surface.present_modes) {
                    if (mode.scaling.status != ScalingStatus::reported) continue;
                    const Mode& truth = *locate(whole, 0U, {surface.kind, mode.mode}).mode;
                    if (!mode.compatible_modes) mode.compatible_modes = truth.compatible_modes;
                    if (!mode.scaling.min_extent) mode.scaling.min_extent = truth.scaling.min_extent;
                    if (!mode.scaling.max_extent) mode.scaling.max_extent = truth.scaling.max_extent;
                    CHECK((mode == truth));
                }
            }
        }
    }
}

TEST_CASE("a dump that lacks lines in its middle is partial, but not cut off") {
    const Report report = read_report(replaced(sample(), between(sample(), "\tFormats:", "\tPresent Modes"), ""));
    CHECK(report.partial);
    CHECK(join(report.notes) == "lines are missing from the dump: a surface of GPU 0 lacks its formats");
}

TEST_CASE("a pasted piece gives what it holds, on an unnamed GPU and surface") {
    // It starts in the middle of one mode, and ends in the middle of the next.
    const std::string piece = between(sample(), "\t\t\t\tminScaledImageExtent", "\t\t\t\t\theight = 2048");
    const Judged report = judged(read_report(piece));
    const Surface& surface = report.devices.at(0).surfaces.at(0);
    CHECK((report.partial && report.findings.empty() && !has_text(join(report.notes), "cut off")));
    CHECK((surface.kind == SurfaceKind::unknown && surface.present_modes.size() == 1));
    CHECK((surface.present_modes[0].attempts.size() == 9 && !surface.present_modes[0].scaling.max_extent));
    CHECK(has_text(read_report(piece + "height = 20").notes.back(), "last number was left out"));
    CHECK_THROWS_WITH(read_report(between(sample(), "\t\t\tVkSurfacePresentScaling", "\t\t\t\tminScaled")),
                      doctest::Contains("too small a piece"));
}

TEST_CASE("an answer whose heading was left out is not given to another mode") {
    const std::string piece = replaced(between(sample(), "\t\t\t\tminScaledImageExtent", "Device Properties and"),
                                       "\t\tPRESENT_MODE_FIFO_KHR:\n", "");
    CHECK_THROWS_WITH(read_report(piece), doctest::Contains("too small a piece"));
    const Judged report = judged(read_report(replaced(sample(), "\t\tPRESENT_MODE_FIFO_KHR:\n", "")));
    CHECK(
        (report.findings.empty() && report.devices.at(0).surfaces.at(0).present_modes.at(0).scaling.methods.bits == 0));
}

TEST_CASE("a piece belongs to the one GPU whose properties come with it") {
    const std::string gpu = between(sample(), "GPU0:", "VkPhysicalDeviceVulkan12Properties");
    const std::string piece = between(sample(), "\tVK_KHR_surface_maintenance1:", "Device Properties and");
    for (const std::string& text : {gpu + piece, piece + gpu}) {
        const Report report = read_report(text);
        CHECK((report.devices.size() == 1 && report.devices[0].vendor_id == 0x1234U));
        CHECK((report.devices[0].surfaces.at(0).present_modes.size() == 2 && !has_text(join(report.notes), "cut off")));
    }
}

TEST_CASE("the newest spelling of usage flags") {
    const std::string text = replaced(replaced(sample(), "IMAGE_USAGE_", "IMAGE_USAGE_2_"), "_BIT\n", "_BIT_KHR\n");
    CHECK((read_report(text) == read_report(sample())));
}

TEST_CASE("a mask or list with a name that is newer than the tool is never judged to lack something") {
    for (const char* const name :
         {"COLOR_ATTACHMENT", "ALPHA_OPAQUE", "TRANSFORM_IDENTITY", "MODE_FIFO_KHR", "SCALING_"}) {
        const Judged report = judged(read_report(replaced(sample(), name, "TELEPORT_")));
        INFO(name);
        CHECK((report.findings.empty() && !report.partial && has_text(join(report.notes), "TELEPORT_")));
    }
    CHECK(fifo_of(read_report(replaced(sample(), "SCALING_", "NEW_"))).scaling.status == ScalingStatus::not_queried);
}

TEST_CASE("what is not read is named, with the command to run") {
    const std::pair<const char*, const char*> files[] = {
        {"VULKAN INFO\n\nVulkan API Version: 1.0.61\nPresentable Surfaces:\n", "vulkaninfo 1.0"},
        {R"({"environment": {"reportversion": "3.2"}, "surfacecapabilities": {}})", "gpuinfo.org"},
        {"Devices:\n========\nGPU0:\n\tapiVersion = 1.3.230\n", "--summary"},
        {"ERROR at ./vulkaninfo/vulkaninfo.h:636:vkCreateInstance failed", "error message"},
        {R"({"Vulkan Instance Version": "1.3.239", "Presentable Surfaces": {}})", "--vkconfig_output"},
        {"vkQueuePresentKHR(queue, pPresentInfo) returns VkResult VK_SUCCESS (0):\n", "api_dump"},
        {"<!doctype html><html><head><title>Vulkan API Dump</title>", "api_dump"},
        {"[\n{\n\"frameNumber\" : \"0\",\n\"apiCalls\" :", "api_dump"},
        {"<!DOCTYPE html><html><title>a forge</title>Presentable Surfaces", "web page"}};
    for (const auto& file : files) {
        CHECK_THROWS_WITH(read_report(file.first), doctest::Contains(file.second));
        CHECK_THROWS_WITH(read_report(file.first), doctest::Contains("vulkaninfo > vulkaninfo.txt"));
    }
}

TEST_CASE("a damaged number costs its struct, and the note gives its line") {
    const Judged report =
        judged(read_report(replaced(sample(), "maxImageArrayLayers = 1", "maxImageArrayLayers = 1x")));
    CHECK((report.partial && report.findings.empty() && has_text(join(report.notes), "damaged at line 51")));
    CHECK(!report.devices.at(0).surfaces.at(0).capabilities);
    CHECK(fifo_of(report) == fifo_of(read_report(sample())));
}

TEST_CASE("a second dump is refused with its line") {
    CHECK_THROWS_WITH(read_report(sample() + sample()), doctest::Contains("at line 145: a second dump"));
}

// The sample with a second GPU, whose answers differ, so that one GPU's lines can pass for the other's.
std::string sample_of_two_gpus() {
    const auto as_second = [](const std::string& text) {
        return replaced(text, "Example GPU\xC2\xAE (sample)", "Other");
    };
    const std::string block = between(sample(), "GPU id : 0", "Device Properties and");
    const std::string section = sample().substr(sample().find("GPU0:"));
    const std::string second_block = replaced(replaced(as_second(block), "id : 0", "id : 1"), "300", "640");
    const std::string second_section =
        replaced(replaced(as_second(section), "GPU0", "GPU1"), "maintenance1 :", "other :");
    const std::string names =
        "DRIVER_ID_EXAMPLE\n\tdriverName = example\n\tdriverInfo = Example 1.2\n\tconformanceVersion = 1";
    return replaced(replaced(sample(), block, block + second_block) + "\n" + second_section, "DRIVER_ID_EXAMPLE",
                    names);
}

TEST_CASE("a line of standard error at any place is taken out, or makes the report partial, and gives no finding") {
    struct Message {
        std::string text;
        bool is_known;  // it starts as those of the loader, Mesa and libwayland do
    };
    const Message messages[] = {{"error: XDG_RUNTIME_DIR not set in the environment.\n", true},
                                {"WARNING: [Loader Message] Code 0 : terminator_CreateInstance: Skipping ICD.\n", true},
                                {"libEGL warning: DRI2: failed to authenticate\n", true},
                                {"TU: error: ../src/tu_knl.cc:251: no device (VK_ERROR_INCOMPATIBLE_DRIVER)\n", true},
                                {"[Vulkan Loader] WARNING | DRIVER: Skipping ICD\n", true},
                                {"NV: error: no device\n", false},
                                {"Authorization required, but no authorization protocol specified\n", false},
                                {"'DISPLAY' environment variable not set... skipping surface info\n", false},
                                {"amdgpu_device_initialize failed = -13\n", false}};
    const std::string dump = sample_of_two_gpus();
    const Report clean = read_report(dump);
    REQUIRE((!clean.partial && clean.devices.size() == 2 && judged(clean).findings.empty()));

    std::mt19937 random(26);
    for (const Message& message : messages) {
        int read_rightly = 0;
        constexpr int places = 300;
        for (int i = 0; i < places; ++i) {
            const size_t at = random() % dump.size();
            const bool splits_a_letter = (static_cast<unsigned char>(dump[at]) & 0xC0U) == 0x80;
            const std::string text = std::string(dump).insert(splits_a_letter ? at - 1 : at, message.text);
            INFO(text.substr(at - std::min<size_t>(at, 40), message.text.size() + 80));
            const Report report = read_report(text);
            CHECK((report.partial || report == clean));
            CHECK(judged(report).findings.empty());
            if (report == clean) ++read_rightly;
        }
        // Only a message in the middle of a name, which may be any text, cannot be taken out for sure.
        if (message.is_known) CHECK(read_rightly > places * 95 / 100);
    }
}

TEST_CASE("a message on a line of its own costs nothing") {
    const std::string message = "Authorization required, but no authorization protocol specified\n";
    for (const char* const before :
         {"\t\t\tSURFACE_TRANSFORM", "\t\t\tcolorSpace", "\t\t\theight", "\tVK_KHR_swapchain  "}) {
        CHECK((read_report(replaced(sample(), before, message + before)) == read_report(sample())));
    }
}

TEST_CASE("the masks that extensions add are read under the names that a probe gives them") {
    const std::string structs =
        "\tVkSwapchainFlagsSurfaceCapabilitiesEXT:\n\t\tswapchainSupportedFlags: count = 1\n"
        "\t\t\tSWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_KHR\n"
        "\tVkPresentTimingSurfaceCapabilitiesEXT:\n\t\tpresentStageQueries:\n\t\t\tNone\n"
        "\tVkImageUsageFlags2CreateInfoKHR:\n\t\tusage: count = 1\n\t\t\tIMAGE_USAGE_2_SAMPLED_BIT_KHR\n";
    const std::string heading = "\tVK_KHR_surface_maintenance1:\n";
    const Report report = read_report(replaced(sample(), heading, structs + heading));
    const std::vector<ExtensionMask> expected{{"swapchainSupportedFlags", {"deferred_memory_allocation"}},
                                              {"presentStageQueries", {}},
                                              {"supportedUsageFlags2", {"sampled"}}};
    CHECK((report.devices.at(0).surfaces.at(0).extension_masks == expected && !report.partial));
}

TEST_CASE("UTF-16 in both byte orders, with a pair of surrogates") {
    using namespace std::string_literals;
    CHECK(decode_text("\xFF\xFE{\0\x3D\xD8\x00\xDE"s) == "{\xF0\x9F\x98\x80");
    CHECK(decode_text("\xFE\xFF\0{\0\xE9"s) == "{\xC3\xA9");
}

TEST_CASE("a byte that is not UTF-8 is replaced, and costs nothing else") {
    CHECK(decode_text("a\xAE\xC2\xAE") == "a\xEF\xBF\xBD\xC2\xAE");
    CHECK((read_report(replaced(sample(), "\xC2\xAE", "\xAE")) ==
           read_report(replaced(sample(), "\xC2\xAE", "\xEF\xBF\xBD"))));
}

TEST_CASE("an encoding that is not read is named") {
    using namespace std::string_literals;
    for (const std::string& bytes : {"{\0}\0"s, "\0{\0}"s, "\xFF\xFE\0\0{\0\0\0"s, "\0\0\xFE\xFF\0\0\0{"s})
        CHECK_THROWS_WITH(decode_text(bytes), doctest::Contains("save it as UTF-8"));
    CHECK_THROWS_WITH(decode_text("\xFF\xFE{\0\x3D\xD8}\0"s), doctest::Contains("damaged"));
}

}  // namespace
}  // namespace vksi
