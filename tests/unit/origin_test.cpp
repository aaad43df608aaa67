#include "assess/origin.hpp"

#include "fixtures.hpp"
#include "render/render.hpp"

namespace vksi {
namespace {

using enum Recurrence;

std::string conclusion(const std::vector<std::string>& suspects, const std::vector<Trial>& trials) {
    Rerun rerun;
    rerun.suspects = suspects;
    rerun.trials = trials;
    const Attribution blame = conclude(rerun);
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
    const Judged report = edited([](Parts& it) {
        it.report.system.active_layers = {"VK_LAYER_NV_optimus"};
        it.capabilities.max_image_array_layers = 0;
        it.cell.outcome = Outcome::crashed;
    });
    CHECK(report.findings.at(0).origin == Origin::driver);
    CHECK(report.findings.at(1).origin == Origin::unclear);
    CHECK(has_text(report.findings.at(1).explanation, "set VK_LOADER_LAYERS_DISABLE=VK_LAYER_NV_optimus."));
}

std::string command_for(const Variables& variables, const std::string& replay, const Shell& shell) {
    Report report = edited([](Parts& it) { reject(it.cell); });
    report.system.os = shell.is_windows ? "Linux" : "Windows 10";
    report.run = {.replay = replay, .variables = variables};
    const std::string command = judged(report, {}, shell).findings.at(0).reproduce;
    return command.substr(0, command.find(" --gpu 0"));
}

TEST_CASE("a command has only variables that choose a driver, GPU or layer, with plain values") {
    const Variables variables{"DRI_PRIME=1!",
                              "LD_PRELOAD=x.so",
                              "PATH=.",
                              "VK_INSTANCE_LAYERS=$(b)",
                              "VK_DRIVER_FILES=x.json",
                              "MESA_VK_DEVICE_SELECT=a b",
                              "rm -rf x=1",
                              "=x",
                              "plain",
                              "HUD=1",
                              "HUD=2"};
    CHECK(command_for(variables, "", {false}) == "DRI_PRIME='1!' vkscaleinfo");
    const auto has_hud = [](const std::string& it) { return it == "HUD=1"; };
    CHECK(command_for(variables, "", {true, has_hud}) == R"(set "DRI_PRIME=1!" && set "HUD=1" && vkscaleinfo)");
}

TEST_CASE("a path is quoted for the shell of the machine that prints it, or left out") {
    CHECK(command_for({}, "$(a)\\", {false}) == R"(vkscaleinfo --replay '$(a)'\\'')");
    CHECK(command_for({}, "C:\\a b&c.json", {true}) == R"(vkscaleinfo --replay "C:\a b&c.json")");
    for (const char* const path : {"$(a)", "%A%", "a\" & b", "a`b"})
        CHECK(command_for({}, path, {true}) == "vkscaleinfo --replay FILE");
    for (const char* const path : {"-o", "a\nb"}) CHECK(command_for({}, path, {false}) == "vkscaleinfo --replay FILE");
}

}  // namespace
}  // namespace vksi
