#include "render/render.hpp"

#include "fixtures.hpp"
#include "render/words/report_view.hpp"

namespace vksi {
namespace {

constexpr Format text_formats[] = {Format::table, Format::json, Format::markdown,
                                   Format::junit, Format::html, Format::csv};

size_t occurrences(const std::string& text, std::string_view part) {
    size_t count = 0;
    for (size_t at = 0; (at = text.find(part, at)) != std::string::npos; at += part.size()) ++count;
    return count;
}

std::string flat(std::string text) {
    std::replace(text.begin(), text.end(), '\n', ' ');
    text.erase(std::unique(text.begin(), text.end(), [](char a, char b) { return a == ' ' && b == ' '; }), text.end());
    return text;
}

TEST_CASE("the matrix puts each outcome in its cell, and the answer first") {
    const Edit edit = [](Parts& it) {
        for (Mode& mode : it.surface.present_modes)
            reject(*find_by(mode.attempts, &Attempt::combination,
                            Combination{Scaling::one_to_one, Gravity::centered, Gravity::max}));
    };
    const std::string table = shown_as(Format::table, edited(edit), {});
    CHECK(has_text(flat(table), "GPU 0 Test GPU Present scaling: faulty on xcb. Rejected: 2 of 80 combinations."));
    CHECK(has_text(table,
                   "             gravity X  none  min           centered      max\n"
                   "             gravity Y  none  min cen max   min cen max   min cen max\n"
                   "  none                  ok    ok  ok  ok    ok  ok  ok    ok  ok  ok\n"
                   "  one_to_one            ok    ok  ok  ok    ok  ok  ERR   ok  ok  ok\n"));
    CHECK(occurrences(table, "gravity X") == 1);
    CHECK(occurrences(table, "39 ok, 1 rejected") == 2);
    CHECK(occurrences(table, "advertised-but-rejected, ") == 1);
}

TEST_CASE("modes and surfaces are merged only where what is shown of them is equal") {
    CHECK(occurrences(shown_as(Format::table, edited([](Parts& it) { reject(it.cell); }), {}), "gravity X") == 2);
    Report report = healthy_report();
    std::vector<Surface>& surfaces = report.devices[0].surfaces;
    surfaces.push_back(surfaces[0]);
    surfaces[1].kind = SurfaceKind::xlib;
    surfaces[1].formats->pop_back();
    const std::string table = flat(shown_as(Format::table, judged(report), {.details = true}));
    CHECK((has_text(table, "swapchain xcb, xlib fifo") && has_text(table, "colour space xcb xlib ")));
    reject(surfaces[1].present_modes[0].attempts.back());
    CHECK(has_text(flat(shown_as(Format::table, judged(report), {})), "swapchain xcb fifo"));
}

TEST_CASE("nothing is called working that was not tried") {
    const std::string table =
        flat(shown_as(Format::table, edited([](Parts& it) { it.cell.outcome = Outcome::skipped; }), {}));
    CHECK(has_text(table, "offered but untested on xcb. Created: 79 of 80 combinations. Not checked: 1 of 80"));
    CHECK(has_text(table, "39 ok, 1 not checked"));
}

TEST_CASE("a mode whose plain swapchain fails too has one finding, and no matrix") {
    const Edit edit = [](Parts& it) {
        for (Attempt* attempt : all_attempts(it.fifo)) reject(*attempt);
    };
    const std::string table = flat(shown_as(Format::table, edited(edit), {}));
    CHECK(has_text(table, "Rejected: 1 of 2 plain swapchains."));
    CHECK((!has_text(table, "ERR ") && has_text(table, "1 error, 0 warnings")));
}

TEST_CASE("a crash in the picture check reaches the answer and its row") {
    const Edit edit = [](Parts& it) {
        it.cell.picture = {.reason = {ReasonCode::call_failed, "crashed"}};
        it.report.failures = {{{0U, case_of(it.surface, it.fifo, it.cell), Phase::picture},
                               VulkanCall::vkQueuePresentKHR,
                               FailureKind::crashed}};
    };
    const std::string table = flat(shown_as(Format::table, edited(edit), {.width = 200}));
    CHECK((has_text(table, "Failed in use: 1 of 1 picture.") && occurrences(table, "39 ok, 1 failed in use") == 1));
}

TEST_CASE("one cause is one finding, and two are two") {
    const auto headlines = [](Edit edit) {
        const Assessment run = assess(edited(edit));
        const Review review = review_report(run, std::nullopt, nullptr, {});
        return join(mapped(describe_causes(present(run, review, {}, {})), &Cause::headline), " | ");
    };
    const Edit all_methods = [](Parts& it) {
        it.fifo.thorough = {{.combination = {Scaling::stretch}, .variant = CaseKind::largest}};
        for (Attempt* attempt : all_attempts(it.fifo)) {
            if (attempt->combination.scaling != Scaling::none) reject(*attempt);
        }
    };
    CHECK(headlines(all_methods) ==
          "one_to_one, aspect_ratio_stretch and stretch are rejected: VK_ERROR_INITIALIZATION_FAILED");
    const Edit two_bugs = [](Parts& it) {
        it.fifo.thorough = {{.combination = {Scaling::one_to_one}, .variant = CaseKind::smallest}};
        reject(it.fifo.thorough[0]);
        reject(it.cell);
    };
    CHECK(headlines(two_bugs) ==
          "stretch/max/max is rejected: VK_ERROR_INITIALIZATION_FAILED | "
          "one_to_one is rejected at the smallest extent: VK_ERROR_INITIALIZATION_FAILED");
    CHECK(headlines([](Parts& it) { it.capabilities.min_image_count = *(it.fifo.min_image_count = 0); }) ==
          "minImageCount is 0");
    CHECK(headlines([](Parts& it) {
              it.capabilities.min_image_extent = {1, 1};
          }) == "minImageExtent 1x1 is not the window's size, 256x256");
    const Edit one_gravity = [](Parts& it) {
        for (Attempt& attempt : it.fifo.attempts) {
            if (attempt.combination.gravity_x == Gravity::max && attempt.combination.gravity_y == Gravity::min)
                reject(attempt);
        }
    };
    CHECK(headlines(one_gravity) == "gravity max/min is rejected: VK_ERROR_INITIALIZATION_FAILED");
    const Edit every_gravity = [](Parts& it) {
        for (Attempt& attempt : it.fifo.attempts) {
            if (attempt.combination.gravity_x != Gravity::none) reject(attempt);
        }
    };
    CHECK(headlines(every_gravity) == "every gravity is rejected: VK_ERROR_INITIALIZATION_FAILED");
    const Edit two_values = [](Parts& it) {
        it.capabilities.min_image_count = 0;
        it.fifo.min_image_count = 9;
        it.fifo.max_image_count = 8;
    };
    CHECK(headlines(two_values) == "minImageCount is 0 | minImageCount 9 is above maxImageCount 8");
}

TEST_CASE("a query that answers otherwise gets a column of its own") {
    const Edit edit = [](Parts& it) {
        it.surface.other_capabilities = {it.capabilities};
        it.surface.other_capabilities[0].query = CapabilityQuery::_2ext;
        it.surface.other_capabilities[0].max_image_array_layers = 77;
    };
    const std::string table = flat(shown_as(Format::table, edited(edit), {.details = true, .width = 200}));
    CHECK((has_text(table, "xcb xcb by Capabilities2EXT") && has_text(table, "array layers 1 77")));
}

TEST_CASE("colour adds no meaning") {
    const Report report = edited([](Parts& it) { reject(it.cell); });
    std::string coloured = shown_as(Format::table, report, {.colour = true});
    CHECK(has_text(coloured, "\x1b[1;31mERR"));
    for (size_t at = 0; (at = coloured.find('\x1b')) != std::string::npos;)
        coloured.erase(at, coloured.find('m', at) - at + 1);
    CHECK(coloured == shown_as(Format::table, report, {}));
}

TEST_CASE("every format labels data that was not measured") {
    for (const Source source : {Source::replay, Source::example, Source::vulkaninfo}) {
        Report report = judged(healthy_report());
        report.source = source;
        for (const Format format : text_formats) CHECK(has_text(lower(shown_as(format, report)), to_text(source)));
    }
}

TEST_CASE("foreign text stays text in every format") {
    Report report = healthy_report();
    Parts it(report);
    const std::string attack =
        "\x1b]0;x\x07\n# <script>alert(1)</script> \"><img src=x> [a](javascript:b) @team https://evil.example "
        "\xE2\x80\xAE";
    it.device.name = it.device.driver_info = it.cell.reason.text = it.cell.signal.text = it.fifo.attempts[0].note =
        report.system.os = report.run.replay = attack;
    it.cell.outcome = Outcome::crashed;
    it.cell.signal.code = SignalCode::other;
    it.fifo.attempts[1].picture = {.reason = {ReasonCode::other, attack}, .png = attack};
    it.device.implemented_by = report.system.active_layers = report.notes = {attack};
    report.run.variables = {"A=" + attack};
    it.surface.abilities = {{attack, true}};
    it.surface.formats->push_back({attack, attack});
    Conclusions saved;
    ReportedFinding& foreign = saved.findings.emplace_back();
    foreign.rule = foreign.message = foreign.seen = foreign.expected = foreign.reproduce = attack;
    foreign.spec = "javascript:alert(1)";
    saved.different_gpus = {{attack, attack}};
    saved.baseline_changes = {{ChangeKind::regression, attack, 0U, {}, attack, attack, attack}};
    for (const Format format : text_formats) {
        const std::string text = shown_as(format, report, {.details = true}, saved);
        INFO(to_text(format));
        for (const char* const bad : {"\x1b", "\x07", "\n# ", "\xE2\x80\xAE"}) CHECK(!has_text(text, bad));
        if (format == Format::table || format == Format::json) continue;
        for (const char* const bad : {"<script", "<img src=x", "=\"javascript:"}) CHECK(!has_text(text, bad));
    }
    for (const char* const bad : {"[a](", "@team", "https://evil"})
        CHECK(!has_text(shown_as(Format::markdown, report, {}, saved), bad));
}

TEST_CASE("Markdown fits a GitHub issue, whole for three busy GPUs and shortened for more") {
    const auto markdown_for = [](uint32_t gpus) {
        Report report = healthy_report();
        Device device = report.devices[0];
        Surface surface = device.surfaces[0];
        surface.present_modes.resize(4, surface.present_modes[0]);
        device.surfaces.clear();
        for (size_t kind = 0; kind < 4; ++kind) {
            surface.kind = static_cast<SurfaceKind>(kind);
            for (size_t mode = 0; mode < 4; ++mode) {
                surface.present_modes[mode].mode = static_cast<PresentMode>(mode);
                reject(surface.present_modes[mode].attempts[kind * 9 + mode]);
            }
            device.surfaces.push_back(surface);
        }
        report.devices.clear();
        for (; device.index < gpus; ++device.index) report.devices.push_back(device);
        return shown_as(Format::markdown, report);
    };
    const std::string three = markdown_for(3);
    const std::string many = markdown_for(8);
    CHECK((three.size() < 65536 && !has_text(three, "Shortened")));
    CHECK((many.size() < 65536 && has_text(many, "Shortened")));
    CHECK(occurrences(many, "<details>") == occurrences(many, "</details>"));
}

}  // namespace
}  // namespace vksi
