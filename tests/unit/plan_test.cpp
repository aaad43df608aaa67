#include <bit>
#include <random>
#include <set>
#include <tuple>

#include "fixtures.hpp"
#include "phrases/phrases.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {
namespace {

using Tuple = std::tuple<uint32_t, uint32_t, uint32_t>;

Tuple as_tuple(const Combination& it) {
    return {static_cast<uint32_t>(it.scaling), static_cast<uint32_t>(it.gravity_x),
            static_cast<uint32_t>(it.gravity_y)};
}

// Every tuple of three 3-bit values, put to the VUIDs one by one. `listed` are the masks of a chained mode list.
std::multiset<Tuple> brute_force(const ScalingSupport& own, const ScalingSupport& listed) {
    std::multiset<Tuple> legal;
    for (uint32_t bits = 0; bits < 512; ++bits) {
        const uint32_t scaling = bits & 7U, x = bits >> 3U & 7U, y = bits >> 6U;
        if (x == 0 && y != 0) continue;                                                            // 07765
        if (x != 0 && y == 0) continue;                                                            // 07766
        if (std::popcount(scaling) > 1 || std::popcount(x) > 1 || std::popcount(y) > 1) continue;  // 07767 to 07769
        if (scaling != 0 && (scaling & own.methods.bits) == 0) continue;                           // 07770
        if (scaling != 0 && (scaling & listed.methods.bits) == 0) continue;                        // 07771
        if (x != 0 && (x & own.gravity_x.bits) == 0) continue;                                     // 07772
        if (x != 0 && (x & listed.gravity_x.bits) == 0) continue;                                  // 07773
        if (y != 0 && (y & own.gravity_y.bits) == 0) continue;                                     // 07774
        if (y != 0 && (y & listed.gravity_y.bits) == 0) continue;                                  // 07775
        legal.emplace(scaling, x, y);
    }
    return legal;
}

ScalingSupport masks(uint32_t bits) {
    return {ScalingStatus::reported, {}, {bits & 7U}, {bits >> 3U & 7U}, {bits >> 6U & 7U}};
}

const ImageChoice usual_image{{"b8g8r8a8_unorm", "srgb_nonlinear"}, {16}, {16384, 16384}, uint64_t{1} << 31U};

TEST_CASE("all 512 mask triples give the combinations that VUIDs 07765 to 07775 allow, once each") {
    for (uint32_t bits = 0; bits < 512; ++bits) {
        const ScalingSupport support = masks(bits);
        std::multiset<Tuple> planned;
        for (const Combination& combination : legal_combinations(support)) planned.insert(as_tuple(combination));
        CHECK(planned == brute_force(support, support));
        CHECK(std::ssize(planned) ==
              (1 + std::popcount(support.methods.bits)) *
                  (1 + std::popcount(support.gravity_x.bits) * std::popcount(support.gravity_y.bits)));
    }
}

TEST_CASE("a mode list allows only what every listed mode offers") {
    std::mt19937 random(1);
    for (uint32_t bits = 0; bits < 512; ++bits) {
        Mode own{.mode = PresentMode::fifo,
                 .compatible_modes = {{PresentMode::mailbox, PresentMode::fifo, PresentMode::immediate}},
                 .scaling = masks(bits)};
        const Mode other{.mode = PresentMode::mailbox, .scaling = masks(static_cast<uint32_t>(random()))};
        plan_attempts(own, true, {});
        plan_thorough_attempts(own, {own, other}, {});
        std::multiset<Tuple> planned;
        for (const Attempt& attempt : own.thorough) {
            if (attempt.variant != CaseKind::mode_list) continue;
            planned.insert(as_tuple(attempt.combination));
            CHECK(join(attempt.mode_list) == "mailbox, fifo");  // the surface does not list immediate: 07762
        }
        CHECK(planned == brute_force(own.scaling, other.scaling));
    }
}

TEST_CASE("a compatibility list without its own mode is never passed back") {
    Mode own{.mode = PresentMode::fifo, .compatible_modes = {{PresentMode::mailbox}}, .scaling = masks(4)};
    plan_attempts(own, true, {});
    plan_thorough_attempts(own, {own, Mode{.mode = PresentMode::mailbox, .scaling = masks(4)}}, {});
    CHECK(!find_by(own.thorough, &Attempt::variant, CaseKind::mode_list));
    CHECK(own.thorough.size() == 2);
}

TEST_CASE("unknown mask bits and unwritten answers add no combination") {
    CHECK(legal_combinations({ScalingStatus::reported, {}, {0xF8}, {0x18}, {0x18}}).size() == 1);
    CHECK(legal_combinations({ScalingStatus::not_written, {}, {7}, {7}, {7}}).size() == 1);
}

TEST_CASE("whatever the capabilities, a plan obeys them") {
    std::mt19937 random(2);
    const auto pick = [&](std::initializer_list<uint32_t> values) { return values.begin()[random() % values.size()]; };
    const auto small = [&] { return Extent{pick({0, 1, 1, 120, 256}), pick({0, 1, 1, 200, 256})}; };
    const auto large = [&] {
        return Extent{pick({0, 256, 256, 4096, 0xFFFFFFFE}), pick({200, 256, 256, 20000, 0xFFFFFFFE})};
    };
    size_t planned = 0;
    for (int round = 0; round < 20000; ++round) {
        const Capabilities surface{CapabilityQuery::khr,
                                   pick({0, 1, 2, 3}),
                                   pick({0, 0, 2, 8}),
                                   random() % 4 == 0 ? undetermined_extent : large(),
                                   small(),
                                   large(),
                                   pick({0, 1, 1, 1}),
                                   {pick({0, 1, 2, 3})},
                                   static_cast<Transform>(pick({0, 1, 2})),
                                   {pick({0, 1, 8, 10})},
                                   {16}};
        const Mode mode{.mode = random() % 4 == 0 ? PresentMode::shared_demand_refresh : PresentMode::fifo,
                        .min_image_count = pick({1, 4, 9}),
                        .max_image_count = pick({0, 3, 8}),
                        .scaling = {ScalingStatus::reported, {}, {7}, {}, {}, small(), large()}};
        const auto scaling = static_cast<Scaling>(pick({0, 4}));
        const auto variant = scaling == Scaling::none ? CaseKind::matrix : static_cast<CaseKind>(pick({0, 3, 4}));
        const Plan plan = plan_swapchain(surface, mode, usual_image, scaling, variant);
        if (!plan.info) {
            CHECK(plan.why_not);
            continue;
        }
        ++planned;
        const CreateInfo& info = *plan.info;
        const bool scaled = scaling != Scaling::none;
        CHECK(fits_within(scaled ? *mode.scaling.min_extent : surface.min_image_extent, info.extent));  // 07781, 07782
        CHECK(fits_within(info.extent, scaled ? *mode.scaling.max_extent : surface.max_image_extent));
        CHECK((fits_within({1, 1}, info.extent) && fits_within(info.extent, usual_image.max_extent)));  // 01689, 01778
        CHECK((is_shared(mode.mode) ? info.min_image_count == 1
                                    : info.min_image_count >= surface.min_image_count));           // 01383, 02839
        CHECK((surface.max_image_count == 0 || info.min_image_count <= surface.max_image_count));  // 01272
        CHECK((surface.supported_transforms.has(info.transform) &&
               surface.supported_composite_alpha.has(info.composite_alpha)));
        CHECK(surface.max_image_array_layers >= 1);
        if (variant == CaseKind::largest)
            CHECK(uint64_t{4} * info.extent.width * info.extent.height * info.min_image_count <= memory_cap_bytes);
    }
    CHECK(planned > 2000);
}

TEST_CASE("extents and image counts for known drivers") {
    Report report = healthy_report();
    Parts it(report);
    const auto plan = [&](Scaling scaling, CaseKind variant = CaseKind::matrix) {
        return plan_swapchain(it.capabilities, it.fifo, usual_image, scaling, variant);
    };
    it.fifo.min_image_count = 4;
    CHECK(plan(Scaling::none).info.value().extent == Extent{256, 256});
    CHECK(plan(Scaling::none).info.value().min_image_count == 4);
    CHECK(plan(Scaling::stretch).info.value().extent != Extent{256, 256});
    CHECK(plan(Scaling::stretch, CaseKind::smallest).info.value().extent == Extent{1, 1});
    CHECK(plan(Scaling::stretch, CaseKind::largest).info.value().extent == Extent{4096, 4096});  // 4 images of 64 MiB

    SUBCASE("a window that has the preferred scaled size") {
        it.capabilities.current_extent = {200, 120};
        CHECK(plan(Scaling::stretch).info.value().extent != Extent{200, 120});
    }
    SUBCASE("a minimised window allows only scaled swapchains") {
        it.capabilities.current_extent = it.capabilities.min_image_extent = it.capabilities.max_image_extent = {};
        CHECK(!plan(Scaling::none).info);
        CHECK(plan(Scaling::stretch).info);
    }
    SUBCASE("an undetermined scaled range falls back to the plain one, and says so") {
        it.fifo.scaling.min_extent = it.fifo.scaling.max_extent = undetermined_extent;
        CHECK(plan(Scaling::stretch).info.value().extent == Extent{256, 256});
        CHECK(has_text(plan(Scaling::stretch).remark, "the extents without scaling"));
    }
    SUBCASE("image counts that do not overlap") {
        it.fifo.min_image_count = 9;
        CHECK(plan(Scaling::none).info.value().min_image_count == 2);
        CHECK(has_text(plan(Scaling::none).remark, "no image count suits both"));
    }
}

TEST_CASE("formats that need an extension are not used") {
    const std::vector<SurfaceFormat> listed{{"undefined", "srgb_nonlinear"},
                                            {"a4r4g4b4_unorm_pack16", "srgb_nonlinear"},
                                            {"r16g16b16a16_sfloat", "hdr10_st2084"},
                                            {"r8g8b8a8_srgb", "srgb_nonlinear"}};
    CHECK(join(rank_formats(listed, false)) == "r8g8b8a8_srgb/srgb_nonlinear");
    CHECK(rank_formats(listed, true).size() == 2);
}

}  // namespace
}  // namespace vksi
