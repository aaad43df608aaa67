#include <functional>
#include <random>

#include "assess/summary.hpp"
#include "fixtures.hpp"
#include "probe/scenarios/leak_statistics.hpp"

namespace vksi {
namespace {

constexpr uint64_t kib = 1024, mib = 1024 * kib;

struct Watched {
    SteadyGrowth growth;
    size_t samples;
};

// Goes on for as long as the scenario would.
Watched watch(const std::function<ResourceUse(uint64_t)>& after, size_t usual_samples = 16) {
    std::vector<ResourceUse> samples;
    while (needs_more_samples(samples, usual_samples)) samples.push_back(after(samples.size()));
    return {steady_growth(samples), samples.size()};
}

TEST_CASE("a leak is found through noise, and rounded the same way each time") {
    std::mt19937_64 random(7);
    for (int round = 0; round < 50; ++round) {
        const Watched it = watch([&](uint64_t n) { return ResourceUse{n * 4 * mib + random() % (2 * mib)}; });
        CHECK((it.growth.is_a_finding && it.growth.each_time == Growth{4096, 0}));
        CHECK(it.samples * 4 * mib < 300 * mib);
    }
    CHECK(watch([](uint64_t n) { return ResourceUse{0, n * mib}; }).growth.each_time == Growth{1024, 0});
    CHECK(watch([](uint64_t n) { return ResourceUse{0, 0, 9 + 2 * n}; }).growth.each_time == Growth{0, 2});
    // Taken from blocks that last for four re-creations.
    CHECK(watch([](uint64_t n) { return ResourceUse{n / 4 * 2 * mib}; }).growth.is_a_finding);
}

TEST_CASE("a short first look goes on where there is a leak, and only there") {
    CHECK(watch([](uint64_t n) { return ResourceUse{n * 2 * kib}; }, 6).samples == 6);
    CHECK(watch([](uint64_t n) { return ResourceUse{n * 256 * kib}; }, 6).growth.is_a_finding);
    CHECK(watch([](uint64_t n) { return ResourceUse{n / 4 * 2 * mib}; }, 6).growth.is_a_finding);
    CHECK(watch([](uint64_t n) { return ResourceUse{0, 0, n}; }, 6).growth.each_time == Growth{0, 1});
}

TEST_CASE("a jump, a pool that fills and a cache that is emptied are no leak") {
    for (uint64_t at = 1; at < 60; ++at) {
        INFO(at);
        CHECK(watch([&](uint64_t n) { return ResourceUse{0, n < at ? 0 : 64 * mib}; }).growth.each_time == Growth{});
        CHECK(watch([&](uint64_t n) { return ResourceUse{0, n < at ? 0 : 1024 * mib}; }).growth.each_time == Growth{});
        CHECK(watch([&](uint64_t n) { return ResourceUse{std::min(n, at / 2 + 15) * mib}; }).growth.each_time ==
              Growth{});
        CHECK(watch([&](uint64_t n) { return ResourceUse{n % (at / 2 + 1) * mib}; }).growth.each_time == Growth{});
    }
}

TEST_CASE("a healthy driver is watched only briefly, and a small leak is told without a finding") {
    const Watched healthy = watch([](uint64_t n) { return ResourceUse{n * 2 * kib, n * 2 * kib, 9}; });
    CHECK((healthy.growth.each_time == Growth{} && healthy.samples == 16));
    const Watched small = watch([](uint64_t n) { return ResourceUse{n * 108 * kib}; });
    CHECK((small.growth.each_time == Growth{128, 0} && !small.growth.is_a_finding));
}

TEST_CASE("timings are the median and the worst over a mode's cases") {
    const Judged report = edited([](Parts& it) {
        it.fifo.control->microseconds.create = {900};
        it.cell.microseconds.create = {10, 30, 20, 40};
    });
    const Timings timings = timings_of(report.devices[0].surfaces[0].present_modes[0]);
    CHECK((timings.create == TimingStats{5, 30, 900} && !timings.recreate && report.findings.empty()));
}

}  // namespace
}  // namespace vksi
