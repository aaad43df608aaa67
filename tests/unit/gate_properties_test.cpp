// What must hold of the gate for any run and any baseline. The runs are random and seeded.

#include <random>

#include "compare/baseline/results_csv.hpp"
#include "fixtures.hpp"
#include "report/json/json.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {

VKSI_ENUM(Behaviour, works, too_few_images, rejects, crashes, hangs, flakes, misplaces, garbles, fails_in_use, leaks,
          unchecked, gone)

namespace {

using enum Behaviour;

// Each pair is a behaviour and a worse one, as docs/reference/gate.md ranks them. Any fault is also worse than `works`.
constexpr std::pair<Behaviour, Behaviour> worse_pairs[] = {
    {too_few_images, rejects}, {too_few_images, crashes}, {too_few_images, hangs},
    {rejects, crashes},        {rejects, hangs},          {flakes, crashes},
    {misplaces, garbles},      {fails_in_use, crashes},   {leaks, fails_in_use}};

bool is_worse(Behaviour now, Behaviour before) {
    return (before == works && now != works) || contains(worse_pairs, std::pair(before, now));
}

std::vector<Behaviour> faults_of(CaseKind kind) {
    if (kind == CaseKind::picture) return {misplaces, garbles};
    if (is_scenario(kind)) return {crashes, fails_in_use, leaks};
    return {too_few_images, rejects, crashes, hangs, flakes};
}

// What a driver does in each case.
using Driver = std::map<CaseId, Behaviour>;

// Two modes with four cells each, their pictures, and a scenario.
Report planned_run() {
    Report report = healthy_report();
    report.run.turn_on(Check::picture);
    report.run.turn_on(Check::lifecycle);
    for (Mode& mode : Parts(report).surface.present_modes) {
        mode.scaling.methods = {static_cast<uint32_t>(Scaling::stretch)};
        mode.scaling.gravity_x = mode.scaling.gravity_y = {static_cast<uint32_t>(Gravity::min)};
        mode.attempts.clear();
        plan_attempts(mode, true, {});
        mode.lifecycle = {{.combination = {Scaling::stretch}, .variant = CaseKind::recreate}};
    }
    return report;
}

std::vector<CaseId> all_cases() {
    std::vector<CaseId> cases;
    const Report plan = planned_run();
    for (const Located& here : attempts_in(plan)) {
        cases.push_back(case_of(here));
        if (is_cell(cases.back()) && is_scaled(cases.back()))
            cases.push_back(with_variant(cases.back(), CaseKind::picture));
    }
    return cases;
}

void run_attempt(Report& report, Mode& mode, Attempt& attempt, const CaseId& name, Behaviour behaviour) {
    attempt.outcome = is_scenario(name.variant) ? Outcome::passed : Outcome::created;
    switch (behaviour) {
        case too_few_images:
            attempt.requested_images = 3;
            attempt.images = 2;
            break;
        case rejects: reject(attempt); break;
        case crashes: attempt.outcome = Outcome::crashed; break;
        case hangs: attempt.outcome = Outcome::timed_out; break;
        case flakes: {
            mode.intermittent.push_back(attempt);
            mode.intermittent.back().outcome = Outcome::crashed;
            const Fault fault{{0U, name, Phase::create}, "driver-crash", VulkanCall::vkCreateSwapchainKHR};
            report.reruns.push_back({fault, {name}, {}, {{Recurrence::gone}}});
            break;
        }
        case fails_in_use:
            attempt.outcome = Outcome::failed;
            attempt.symptom = Symptom::call_failed;
            attempt.result = Result::initialization_failed;
            break;
        case leaks:
            attempt.outcome = Outcome::failed;
            attempt.symptom = Symptom::growth;
            attempt.growth = Growth{.kib = 1024};
            break;
        case unchecked: skip(attempt, {ReasonCode::window_hidden, "hidden"}); break;
        default: break;
    }
}

Picture take_picture(const Attempt& cell, Behaviour behaviour) {
    if (cell.outcome == Outcome::skipped) return {.reason = cell.reason};
    if (cell.outcome != Outcome::created) return {.reason = {ReasonCode::no_swapchain, "none"}};
    if (behaviour == unchecked) return {.reason = {ReasonCode::window_hidden, "hidden"}};
    if (behaviour == gone) return {.reason = {ReasonCode::unsupported, "the images cannot be copied to"}};
    if (behaviour == works) return {.verdict = PictureVerdict::match};
    const ObservedScaling seen = behaviour == misplaces ? ObservedScaling::stretch : ObservedScaling::other;
    return {.verdict = PictureVerdict::mismatch,
            .seen = ObservedPlacement{.scaling = seen, .offset = Offset{9, 9}},
            .frames = {{.seen = Rect{9, 9, 99, 99}, .intact = behaviour == misplaces}}};
}

Report probe(const Driver& driver) {
    Report report = planned_run();
    Surface& surface = Parts(report).surface;
    for (Mode& mode : surface.present_modes) {
        for (Attempt* attempt : all_attempts(mode)) {
            const CaseId name = case_of(surface, mode, *attempt);
            run_attempt(report, mode, *attempt, name, driver.at(name));
            const CaseId picture = with_variant(name, CaseKind::picture);
            if (is_cell(name) && driver.contains(picture))
                attempt->picture = take_picture(*attempt, driver.at(picture));
        }
        const auto is_gone = [&](const Attempt& attempt) { return driver.at(case_of(surface, mode, attempt)) == gone; };
        std::erase_if(mode.attempts, is_gone);
        std::erase_if(mode.lifecycle, is_gone);
    }
    return report;
}

// Some drivers are nearly healthy, and some hardly work.
Driver random_driver(std::mt19937& random) {
    const uint32_t percent_faulty = std::array{10U, 40U, 95U}[random() % 3];
    Driver driver;
    for (const CaseId& name : all_cases()) {
        const std::vector<Behaviour> faults = faults_of(name.variant);
        driver[name] = random() % 100 < percent_faulty ? faults[random() % faults.size()] : works;
    }
    // A picture that lay behind a fault would be a new fault once that is mended.
    for (auto& [name, behaviour] : driver) {
        const bool is_hidden = name.variant == CaseKind::picture &&
                               contains({rejects, crashes, hangs}, driver.at(with_variant(name, CaseKind::matrix)));
        if (is_hidden) behaviour = works;
    }
    return driver;
}

// One run as a baseline, saved both ways and read again.
class SavedBaselines {
  public:
    explicit SavedBaselines(const Report& report)
        : from_json_(baseline_of(report_from_json(shown_as(Format::json, report)).report)) {
        from_csv_.add_rows(parse_results_csv(shown_as(Format::csv, report)).rows);
    }

    GateStatus status_of(const Driver& driver) const {
        const Assessment run = assess(probe(driver));
        const GateSettings settings{.fail_on = Severity::warning, .baseline = true};
        const GateStatus status = review_report(run, settings, &from_json_, {}).gate.status;
        CHECK(review_report(run, settings, &from_csv_, {}).gate.status == status);
        return status;
    }

  private:
    Baseline from_json_;
    Baseline from_csv_;
};

bool is_run(const Driver& driver, const CaseId& name) {
    return name.variant != CaseKind::picture ||
           !contains({rejects, crashes, hangs}, driver.at(with_variant(name, CaseKind::matrix)));
}

TEST_CASE("no worse, unchecked or lost result passes the gate, and no better one fails it") {
    const std::vector<CaseId> cases = all_cases();
    std::map<GateStatus, size_t> seen;
    for (uint32_t seed = 0; seed < 40; ++seed) {
        std::mt19937 random(seed);
        const Driver known = random_driver(random);
        const SavedBaselines baselines(probe(known));
        INFO("seed ", seed);
        CHECK(baselines.status_of(known) == GateStatus::pass);

        for (int round = 0; round < 3; ++round) {
            const CaseId& name = cases[random() % cases.size()];
            if (!is_run(known, name)) continue;
            const Behaviour before = known.at(name);
            std::vector<Behaviour> others = faults_of(name.variant);
            append(others, {works, unchecked});
            // Every mode has a plain swapchain.
            if (name.variant != CaseKind::plain) others.push_back(gone);
            for (const Behaviour now : others) {
                Driver changed = known;
                changed[name] = now;
                const GateStatus status = baselines.status_of(changed);
                ++seen[status];
                INFO(cat(name, ": ", before, " becomes ", now));
                if (now == unchecked) {
                    CHECK(status != GateStatus::pass);
                } else if (is_worse(now, before)) {
                    CHECK(status == GateStatus::fail);
                } else if (now == gone) {
                    // A cell takes its picture along.
                    const CaseId picture = with_variant(name, CaseKind::picture);
                    const bool loses_picture = is_cell(name) && known.contains(picture) && is_run(known, picture) &&
                                               known.at(picture) == works;
                    CHECK(status == (loses_picture ? GateStatus::fail : GateStatus::pass));
                } else if (is_worse(before, now)) {
                    CHECK(status == GateStatus::pass);
                }
            }
        }
    }
    for (const GateStatus status : every<GateStatus>()) CHECK(seen[status] > 50);
}

TEST_CASE("a baseline gives one status as JSON and as CSV, whatever run it is held against") {
    for (uint32_t seed = 100; seed < 130; ++seed) {
        std::mt19937 random(seed);
        const SavedBaselines baselines(probe(random_driver(random)));
        INFO("seed ", seed);
        baselines.status_of(random_driver(random));
    }
}

}  // namespace
}  // namespace vksi
