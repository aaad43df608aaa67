#include "analysis/origin.hpp"

#include "fixtures.hpp"

namespace vksi {
namespace {

using enum Recurrence;

std::string conclusion(const std::vector<std::string>& suspects, const std::vector<Trial>& trials) {
    const Attribution blame = conclude({.suspects = suspects, .trials = trials});
    return std::string(
        trim(cat(blame.origin, " ", join(blame.layers, "+"), blame.intermittent ? " intermittent" : "")));
}

Trial without(const std::vector<std::string>& layers, Recurrence result) { return {result, false, layers}; }

TEST_CASE("the driver is blamed only for what happens again with every suspect gone") {
    CHECK(conclusion({}, {{again}}) == "driver");
    CHECK(conclusion({"a", "b"}, {{again}, without({"a", "b"}, again)}) == "driver");
    CHECK(conclusion({"a", "b"}, {{again}, without({"a"}, again)}) == "unclear b");
    CHECK(conclusion({"a"}, {{again}, without({"a"}, unchecked)}) == "unclear a");
    CHECK(conclusion({"a"}, {}) == "unclear a");
    CHECK(conclusion({}, {{unchecked}}) == "unclear");
    CHECK(conclusion({}, {{again}, {gone, true}}) == "unclear");
}

TEST_CASE("a layer is blamed only for what stays away without it, and comes with it") {
    const Trial all_off = without({"a", "b"}, gone);
    CHECK(conclusion({"a", "b"}, {{again}, all_off, without({"b"}, again), without({"a"}, gone)}) == "layer a");
    CHECK(conclusion({"a"}, {{again}, without({"a"}, not_offered)}) == "layer a");
    CHECK(conclusion({"a"}, {{gone}}) == "unclear a intermittent");
    CHECK(conclusion({"a"}, {{again}, without({"a"}, gone), {gone}}) == "unclear a intermittent");
    CHECK(conclusion({"a"}, {{again}, without({"a"}, varies)}) == "driver  intermittent");
}

TEST_CASE("a layer that only orders GPUs casts doubt on a crash, but not on an answer") {
    const Report report = edited([](Parts& it) {
        it.report.system.active_layers = {"VK_LAYER_NV_optimus"};
        it.capabilities.max_image_array_layers = 0;
        it.cell.outcome = Outcome::crashed;
    });
    CHECK(report.findings.at(0).origin == Origin::driver);
    CHECK(report.findings.at(1).origin == Origin::unclear);
    CHECK(has_text(report.findings.at(1).explanation, "set VK_LOADER_LAYERS_DISABLE=VK_LAYER_NV_optimus."));
}

TEST_CASE("a saved report's variables stay variables in a command") {
    const Edit edit = [](Parts& it) {
        it.report.run.variables = {"DRI_PRIME=1", "A=$(b); c", "rm -rf x=1", "=x", "plain"};
        reject(it.cell);
    };
    CHECK(edited(edit).findings.at(0).reproduce.starts_with("DRI_PRIME=1 A='$(b); c' vkscaleinfo --gpu 0"));
    Report windows = edited(edit);
    windows.system.os = "Windows 10";
    CHECK(
        judged(windows).findings.at(0).reproduce.starts_with(R"(set "DRI_PRIME=1" && set "A=$(b); c" && vkscaleinfo)"));
}

}  // namespace
}  // namespace vksi
