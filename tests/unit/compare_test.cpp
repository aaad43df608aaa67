// What diff calls a regression, a fix or a change.

#include "fixtures.hpp"
#include "render/words/changes.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

void nothing(Parts&) {}
void reject_cell(Parts& it) { reject(it.cell); }

std::string changes(Edit before, Edit after) {
    std::vector<std::string> lines;
    for (const Change& change : compare(edited(before), edited(after)))
        lines.push_back(cat(change.kind, " ", change.name, " ", change.subject));
    return join(lines, "; ");
}

void add_gpu(Parts& it, uint32_t device_id, bool first) {
    std::vector<Device> devices{it.device, it.device};
    devices[first ? 0 : 1].device_id = device_id;
    devices[first ? 0 : 1].surfaces.clear();
    devices[1].index = 1;
    it.report.devices = devices;
}

TEST_CASE("compatible modes that come to differ in another member are a new failure") {
    const Report before = edited([](Parts& it) { it.mailbox.scaling.min_extent = {2, 2}; });
    const Report after = edited([](Parts& it) { it.mailbox.scaling.max_extent = {999, 999}; });
    const std::vector<Change> changes = compare(before, after);
    CHECK(std::any_of(changes.begin(), changes.end(), counts_against_baseline));
}

TEST_CASE("outcomes that get worse are regressions, and the reverse are fixes") {
    CHECK(changes(nothing, reject_cell) == "regression xcb/fifo/stretch/max/max outcome");
    CHECK(changes(reject_cell, nothing) == "fix xcb/fifo/stretch/max/max outcome");
    CHECK(changes(reject_cell, reject_cell).empty());
    CHECK(changes(reject_cell, [](Parts& it) { it.cell.outcome = Outcome::crashed; }) ==
          "regression xcb/fifo/stretch/max/max outcome");
    CHECK(changes(nothing, [](Parts& it) { it.cell.outcome = Outcome::skipped; }) ==
          "changed xcb/fifo/stretch/max/max outcome");
}

TEST_CASE("regressions come first, then fixes, then capabilities") {
    const Edit after = [](Parts& it) {
        it.capabilities.max_image_count = 9;
        reject(it.mailbox.attempts[0]);
    };
    CHECK(changes(reject_cell, after) ==
          "regression xcb/mailbox/none/none/none outcome; fix xcb/fifo/stretch/max/max outcome; changed xcb "
          "maxImageCount");
}

TEST_CASE("a new driver version or window size is no change") {
    const Edit after = [](Parts& it) {
        it.device.driver_version = "99";
        it.device.name = "Test GPU (LLVM 99)";
        it.surface.window = it.capabilities.current_extent = it.capabilities.min_image_extent =
            it.capabilities.max_image_extent = {640, 480};
        it.cell.extent = {1, 2};
    };
    CHECK(changes(nothing, after).empty());
}

TEST_CASE("GPUs are matched by identity, and a lone pair whatever it is") {
    CHECK(changes([](Parts& it) { add_gpu(it, 2, true); }, [](Parts& it) { add_gpu(it, 2, false); }).empty());
    CHECK(changes([](Parts& it) { add_gpu(it, 2, true); }, [](Parts& it) { add_gpu(it, 3, true); }) ==
          "changed  GPU; changed  GPU");
    CHECK(changes(nothing, [](Parts& it) { it.device.vendor_id = 9; }).empty());
}

TEST_CASE("what is gone is a regression") {
    const Edit with_xlib = [](Parts& it) {
        Surface xlib = it.surface;
        xlib.kind = SurfaceKind::xlib;
        it.device.surfaces.push_back(xlib);
    };
    CHECK(changes(with_xlib, nothing) == "regression xlib surface");
    // A run that probed nothing does not show that anything is gone.
    CHECK(changes(nothing, [](Parts& it) {
              it.surface = {SurfaceKind::xcb, SurfaceStatus::unavailable};
          }) == "changed xcb surface");
    CHECK(changes(nothing, [](Parts& it) { it.surface.present_modes.pop_back(); }) ==
          "regression xcb/mailbox present mode");
    CHECK(changes(nothing, [](Parts& it) { it.fifo.attempts.pop_back(); }) ==
          "regression xcb/fifo/stretch/max/max case");
}

TEST_CASE("what a run left out on purpose is neither gone nor fixed") {
    const Edit narrowings[] = {
        [](Parts& it) { drop_unselected(it.report, {.surfaces = {SurfaceKind::wayland}}); },
        [](Parts& it) { drop_unselected(it.report, {.present_modes = {PresentMode::mailbox}}); },
        [](Parts& it) { drop_unselected(it.report, {.cases = {parse_case("xcb/fifo/stretch/min/min")}}); },
        [](Parts& it) {
            it.report.run.query_only = true;
            for (Attempt* attempt : all_attempts(it.fifo)) attempt->outcome = Outcome::skipped;
        },
    };
    for (const Edit narrowed : narrowings) CHECK(changes(reject_cell, narrowed).empty());
    CHECK(changes([](Parts& it) { add_gpu(it, 2, false); },
                  [](Parts& it) { drop_unselected(it.report, {.gpu = "1234:1"}); })
              .empty());
    CHECK(changes([](Parts& it) { it.cell.picture = {PictureVerdict::mismatch}; }, nothing).empty());
}

TEST_CASE("pictures and findings") {
    const Edit match = [](Parts& it) { it.cell.picture = {PictureVerdict::match}; };
    const Edit mismatch = [](Parts& it) { it.cell.picture = {PictureVerdict::mismatch}; };
    const Edit no_formats = [](Parts& it) { it.surface.unlisted_renderable_twins = {"x"}; };
    CHECK(changes(match, mismatch) == "regression xcb/fifo/stretch/max/max picture");
    CHECK(changes(mismatch, match) == "fix xcb/fifo/stretch/max/max picture");
    CHECK(changes(mismatch, [](Parts& it) { it.cell.picture = {PictureVerdict::unavailable}; }) ==
          "changed xcb/fifo/stretch/max/max picture");
    CHECK(changes(nothing, no_formats) == "regression xcb format-twin-missing");
    CHECK(changes(no_formats, nothing) == "fix xcb format-twin-missing");
}

TEST_CASE("what the old run never examined is newly examined, and still fails against it as a baseline") {
    const Edit mismatch = [](Parts& it) { it.cell.picture = {PictureVerdict::mismatch}; };
    const std::pair<Edit, Edit> pairs[] = {
        {[](Parts& it) { it.cell.outcome = Outcome::skipped; }, reject_cell},
        {[](Parts& it) { drop_unselected(it.report, {.present_modes = {PresentMode::mailbox}}); }, reject_cell},
        {nothing, mismatch},
        {[](Parts& it) { it.cell.picture = {PictureVerdict::unavailable}; }, mismatch},
        {[](Parts& it) { it.report.source = Source::vulkaninfo; }, [](Parts& it) { it.surface.not_written = {"A"}; }},
    };
    for (const auto& [before, after] : pairs) {
        const std::vector<Change> found = compare(edited(before), edited(after));
        REQUIRE(found.size() == 1);
        CHECK((found[0].kind == ChangeKind::changed && found[0].newly_examined && counts_against_baseline(found[0])));
    }
}

TEST_CASE("a simulated picture fixes nothing") {
    CHECK(changes([](Parts& it) { it.cell.picture = {PictureVerdict::mismatch}; },
                  [](Parts& it) { it.cell.picture = {.verdict = PictureVerdict::match, .simulated = true}; }) ==
          "changed xcb/fifo/stretch/max/max picture");
}

TEST_CASE("a second cause under a known rule is new") {
    const Edit one = [](Parts& it) { it.surface.not_written = {"A"}; };
    const Edit two = [](Parts& it) { it.surface.not_written = {"A", "B"}; };
    CHECK(changes(one, two) == "regression xcb struct-not-written");
    CHECK(changes(two, one) == "fix xcb struct-not-written");
}

TEST_CASE("a call that the new run never made is not fixed") {
    const Edit crash = [](Parts& it) {
        it.report.failures = {{{0U}, VulkanCall::vkDestroyDevice, FailureKind::crashed}};
    };
    const Edit query_only = [](Parts& it) {
        it.report.run.query_only = true;
        for (Mode& mode : it.surface.present_modes) {
            for (Attempt* attempt : all_attempts(mode)) attempt->outcome = Outcome::skipped;
        }
    };
    CHECK(changes(crash, query_only).empty());
    CHECK(changes(crash, nothing) == "fix  driver-crash");
}

TEST_CASE("a cell that was rejected all along is no regression when the plain swapchain recovers") {
    const Edit all_rejected = [](Parts& it) {
        for (Attempt* attempt : all_attempts(it.fifo)) reject(*attempt);
    };
    CHECK(!has_text(changes(all_rejected, reject_cell), "regression"));
}

TEST_CASE("a changed outcome has the severity of its finding") {
    const Edit invalid_call = [](Parts& it) { reject(it.cell, Result::validation_failed); };
    CHECK(compare(edited(nothing), edited(invalid_call)).at(0).severity == Severity::warning);
    CHECK(compare(edited(nothing), edited(reject_cell)).at(0).severity == Severity::error);
}

TEST_CASE("a baseline marks only the findings that it has as known") {
    const Assessment run = assess(edited([](Parts& it) {
        reject(it.cell);
        reject(it.mailbox.attempts[5]);
    }));
    const Baseline baseline = baseline_of(edited(reject_cell));
    const Review review = review_report(run, GateSettings{Severity::warning, true}, &baseline, {});
    CHECK(review.is_known == std::vector{true, false});
    CHECK(review.differences.size() == 1);
}

}  // namespace
}  // namespace vksi
