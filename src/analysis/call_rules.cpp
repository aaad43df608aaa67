// Rules on what happened when the driver was put to work: swapchains, pictures, crashes and hangs.

#include "analysis/rules.hpp"
#include "spec/geometry.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {
namespace {

enum class Rejection { none, plain, advertised, listed, memory, device_lost, invalid };

// Each rejection belongs to one rule.
Rejection rejection_of(const RuleContext& context) {
    const Attempt& attempt = *context.attempt;
    if (attempt.outcome != Outcome::rejected && attempt.outcome != Outcome::failed) return Rejection::none;
    if (attempt.result == Result::device_lost) return Rejection::device_lost;
    if (attempt.result == Result::validation_failed) return Rejection::invalid;
    if (is_scenario(attempt.variant)) return Rejection::none;
    if (is_plain(*context.mode, attempt)) return Rejection::plain;
    if (attempt.variant == CaseKind::listed)
        return fails_by_its_value(*context.mode, attempt) ? Rejection::listed : Rejection::none;
    if (nothing_works(*context.mode)) return Rejection::none;
    const bool memory = attempt.result == Result::out_of_host_memory || attempt.result == Result::out_of_device_memory;
    return memory && attempt.variant == CaseKind::largest ? Rejection::memory : Rejection::advertised;
}

std::string result_of(const Attempt& attempt) {
    const bool other_call = !attempt.call.empty() && attempt.call != "vkCreateSwapchainKHR";
    return cat(attempt.result ? to_text(*attempt.result) : "an error", other_call ? cat(" from ", attempt.call) : "");
}

// A thorough case that fails as its cell of the matrix does tells nothing new.
CaseKind own_variant(const RuleContext& context) {
    const Attempt& attempt = *context.attempt;
    const Attempt* const cell = find_attempt(*context.mode, attempt.combination, CaseKind::matrix);
    const bool like_cell = cell && cell->outcome == attempt.outcome && cell->result == attempt.result;
    return like_cell ? CaseKind::matrix : attempt.variant;
}

struct RejectedPart {
    enum Shape { row, column, cell } shape;
    std::string name;
};

// The widest part of the matrix that is rejected throughout: a method's row, a gravity's column, or one cell.
RejectedPart find_rejected_part(const RuleContext& context, const std::string& row_name) {
    const Combination& asked = context.attempt->combination;
    const CaseKind variant = own_variant(context);
    const auto throughout = [&](const auto& within) {
        size_t rejected = 0;
        for (const Attempt* other : all_attempts(*context.mode)) {
            if (other->variant != variant || other->outcome == Outcome::skipped || !within(other->combination))
                continue;
            if (other->outcome != Outcome::rejected) return size_t{0};
            ++rejected;
        }
        return rejected;
    };
    const auto has_gravity = [](const Combination& it) { return it.gravity_x != Gravity::none; };
    const auto in_row = [&](const Combination& it) {
        return it.scaling == asked.scaling && (it.scaling != Scaling::none || has_gravity(it) == has_gravity(asked));
    };
    const auto in_column = [&](const Combination& it) {
        return it.gravity_x == asked.gravity_x && it.gravity_y == asked.gravity_y;
    };
    const auto bare_method = [&](const Combination& it) { return it.scaling != Scaling::none && !has_gravity(it); };
    const std::vector<Combination> legal = legal_combinations(context.mode->scaling);
    const bool is_only_cell =
        variant == CaseKind::smallest || variant == CaseKind::largest || std::ranges::count_if(legal, in_row) == 1;
    const bool whole_row = throughout(in_row) > (is_only_cell ? 0 : 1);
    const bool any_gravity = has_gravity(asked) && throughout(has_gravity) > throughout(in_column) &&
                             throughout(has_gravity) > throughout(in_row) && throughout(bare_method) == 0;
    if (any_gravity && (!whole_row || asked.scaling == Scaling::none)) return {RejectedPart::column, "every gravity"};
    if (whole_row) return {RejectedPart::row, row_name};
    if (has_gravity(asked) && throughout(in_column) > 1)
        return {RejectedPart::column, cat("gravity ", asked.gravity_x, "/", asked.gravity_y)};
    return {RejectedPart::cell, to_text(asked)};
}

void flag_rejection(const RuleContext& context, const std::string& what, Doubt doubt = Doubt::none) {
    const Attempt& attempt = *context.attempt;
    const std::string asked = attempt.create_info ? cat(" for ", *attempt.create_info)
                              : attempt.extent    ? cat(" for ", *attempt.extent)
                                                  : "";
    const bool first_try = context.attempt != find_attempt(*context.mode, attempt);
    const std::string message = first_try ? "one try at a swapchain" : cat(what, describe_variant(attempt.variant));
    const std::string how = cat(" rejected", describe_variant(own_variant(context)), ": ", result_of(attempt));
    const RejectedPart part = !first_try && rejection_of(context) == Rejection::advertised
                                  ? find_rejected_part(context, what)
                                  : RejectedPart{RejectedPart::row, first_try ? message : what};
    const Result result = attempt.result.value_or(Result::success);
    // Whoever refuses one list's entry, or one colour space, need not be behind the refusal of another.
    const std::string subject =
        attempt.variant == CaseKind::listed
            ? cat(attempt.listed.list(), attempt.listed.format ? " " + format_of(attempt.listed).color_space : "")
            : cat(attempt.combination.scaling, " ", attempt.variant);
    context.about(cat(subject, " ", result))
        .grouped_by(cat(static_cast<int>(part.shape), own_variant(context), result, code_of(context.draft.call)))
        .with_headline({part.name, "is" + how, "are" + how})
        .with_remark(asked.empty() ? "" : "asked" + asked)
        .flag(cat(message, " returns ", result_of(attempt)), result_of(attempt) + asked, "VK_SUCCESS", doubt);
}

void plain_swapchain_rejected(const RuleContext& context) {
    if (rejection_of(context) == Rejection::plain) flag_rejection(context, "a plain swapchain");
}

// The picture check creates at other sizes than the matrix, and records such a failure only once it is confirmed.
bool is_picture_rejection(const Failure& failure) {
    const bool scaled = failure.place.name.combination.value_or(Combination{}).scaling != Scaling::none;
    return scaled && failure.place.phase == Phase::picture && failure.call == "vkCreateSwapchainKHR" &&
           failure.result && failure.result != Result::device_lost && failure.result != Result::validation_failed;
}

void advertised_but_rejected(const RuleContext& context) {
    if (context.failure) {
        if (!is_picture_rejection(*context.failure)) return;
        const std::string seen = context.attempt && context.attempt->picture ? context.attempt->picture->reason.text
                                                                             : to_text(*context.failure);
        const std::string method = to_text(context.draft.name.combination->scaling);
        const std::string how = cat(" rejected at a size of the picture check: ", *context.failure->result);
        return context.with_headline({method, "is" + how, "are" + how})
            .with_remark(seen)
            .flag(cat(method, " at a size of the picture check returns ", *context.failure->result), seen,
                  "VK_SUCCESS");
    }
    if (rejection_of(context) != Rejection::advertised) return;
    const Attempt& attempt = *context.attempt;
    const Combination& asked = attempt.combination;
    const std::string what = asked.scaling != Scaling::none     ? cat(asked.scaling)
                             : asked.gravity_x != Gravity::none ? "gravity without scaling"
                                                                : "an all-zero scaling struct";
    const bool no_legal_extent =
        asked.scaling != Scaling::none && context.mode->scaling.min_extent == undetermined_extent;
    flag_rejection(context, what, no_legal_extent ? Doubt::no_valid_extent : Doubt::none);
}

void listed_but_rejected(const RuleContext& context) {
    if (rejection_of(context) == Rejection::listed) flag_rejection(context, describe_listed(context.attempt->listed));
}

void out_of_memory(const RuleContext& context) {
    if (rejection_of(context) == Rejection::memory)
        flag_rejection(context, to_text(context.attempt->combination.scaling));
}

void too_few_images(const RuleContext& context) {
    const Attempt& attempt = *context.attempt;
    if (!lacks_images(attempt) && attempt.symptom != Symptom::too_few_images) return;
    const uint32_t missing = attempt.requested_images.value_or(1) -
                             std::min(attempt.images.value_or(0), attempt.requested_images.value_or(1));
    context.showing({}, missing)
        .grouped_by("")
        .flag("a swapchain has fewer images than were asked for", counted(attempt.images.value_or(0), "image"),
              cat("at least ", attempt.requested_images.value_or(1)));
}

// Whether the image stays in one place, however the gravity of its method is set.
bool ignores_gravity(const Mode& mode, const Attempt& attempt) {
    size_t placed = 0;
    for (const Attempt& other : mode.attempts) {
        const Combination& asked = other.combination;
        if (asked.scaling != attempt.combination.scaling || asked.gravity_x == Gravity::none || !has_picture(other))
            continue;
        if (other.picture->seen != attempt.picture->seen) return false;
        ++placed;
    }
    return placed > 1;
}

// From bad to worse.
enum Mismatch : uint64_t { misplaced, wrong_method, garbled, sometimes_absent, absent };

RuleContext with_mismatch(const RuleContext& context, const std::string& message) {
    const Attempt& attempt = *context.attempt;
    const Combination& asked = attempt.combination;
    const std::string method = to_text(asked.scaling);
    const std::optional<ObservedPlacement>& seen = attempt.picture->seen;
    if (!seen)
        return context.showing({}, absent)
            .grouped_by("absent")
            .with_headline({method, "shows nothing", "show nothing"})
            .with_remark("");
    const bool lost_a_frame = find_by(attempt.picture->frames, &Frame::seen, std::nullopt) != nullptr;
    const auto as = [&](Mismatch mismatch, std::string_view key, const GroupHeadline& headline) {
        return context
            .showing({cat(seen->scaling, "/", seen->gravity_x, "/", seen->gravity_y)},
                     lost_a_frame ? sometimes_absent : mismatch)
            .grouped_by(cat(uint64_t{mismatch}, key))
            .with_headline(headline);
    };
    if (seen->scaling == ObservedScaling::other)
        return as(garbled, "", {method, "garbles the image", "garble the image"});
    if (seen->scaling != fit_of(asked.scaling)) {
        return as(wrong_method, to_text(seen->scaling),
                  {method, cat("is shown as ", seen->scaling), cat("are shown as ", seen->scaling)})
            .with_remark(message);
    }
    if (asked.scaling == Scaling::stretch || seen->offset || !ignores_gravity(*context.mode, attempt))
        return as(misplaced, "", {method, "misplaces the image", "misplace the image"});
    return as(misplaced, "gravity", {method, "ignores gravity", "ignore gravity"})
        .with_remark(cat("asked for the image", describe_position(asked.gravity_x, asked.gravity_y), ", but it is",
                         describe_position(seen->gravity_x, seen->gravity_y), " whatever the gravity"));
}

void picture_mismatch(const RuleContext& context) {
    const Attempt& attempt = *context.attempt;
    if (!has_wrong_picture(attempt)) return;
    const Combination& asked = attempt.combination;
    std::string seen = attempt.picture->seen ? to_text(*attempt.picture->seen) : "nothing";
    std::string expected = describe_request(asked);
    const auto& frames = attempt.picture->frames;
    const auto wrong = std::ranges::find_if(frames, [&](const Frame& it) { return !frame_matches(asked, it); });
    if (wrong != frames.end() && !wrong->seen) seen = "nothing";
    const std::string message = cat("asked for ", expected, ", saw ", seen);
    if (wrong != frames.end() && wrong->image.width > 0 && wrong->image.height > 0) {
        const auto describe = [](const Rect& rect) {
            return cat(rect.width, "x", rect.height, " at ", rect.x, ",", rect.y);
        };
        const Rect place =
            place_image(fit_of(asked.scaling), asked.gravity_x, asked.gravity_y, wrong->image, wrong->window);
        if (wrong->seen) seen = describe(*wrong->seen) + (wrong->intact ? "" : ", not intact");
        expected = cat(asked.gravity_x == Gravity::none ? cat(place.width, "x", place.height) : describe(place),
                       " for a ", wrong->image, " image in a ", wrong->window, " window");
    }
    with_mismatch(context.in_picture().about(to_text(asked.scaling)), message).flag(message, seen, expected);
}

void out_of_date_with_scaling(const RuleContext& context) {
    if (!out_of_date_despite_scaling(*context.attempt)) return;
    (context.attempt->symptom ? context : context.in_picture())
        .grouped_by("")
        .flag("a resize puts a scaling swapchain out of date", "VK_ERROR_OUT_OF_DATE_KHR",
              "VK_SUCCESS or VK_SUBOPTIMAL_KHR");
}

bool any_failure_here(const RuleContext& context, FailureKind outcome) {
    const std::vector<Failure>& failures = context.report->failures;
    return std::ranges::any_of(failures, [&](const Failure& it) {
        return it.outcome == outcome && it.place.device == context.draft.device &&
               it.place.name.kind == context.draft.name.kind;
    });
}

Doubt doubt_about(const RuleContext& context, const Failure& failure) {
    const SignalCode signal = failure.signal.code;
    if (failure.foreign_surface) return Doubt::foreign_surface;
    if (any_failure_here(context, FailureKind::display_lost)) return Doubt::display_lost;
    if (signal == SignalCode::protocol_error) return Doubt::protocol_error;
    if (signal == SignalCode::sigkill || signal == SignalCode::sigterm) return Doubt::killed;
    return context.draft.name.kind && failure.call.step != Step::none ? Doubt::outside_driver_call : Doubt::none;
}

// A crash or hang is recorded as a failure, in an attempt, or at the least in a surface's status.
template <FailureKind kind>
void crash_or_hang(const RuleContext& context) {
    const bool only_a_status = !context.failure && !context.attempt;
    if (only_a_status && (context.surface->status != status_after(kind) || any_failure_here(context, kind))) return;
    Failure failure = context.failure   ? *context.failure
                      : context.attempt ? failure_in(*context.attempt)
                                        : Failure{.outcome = kind};
    if (failure.outcome != kind) return;
    const Signal& signal = failure.signal;
    const RuleContext grouped =
        context.in_call(failure.call)
            .grouped_by(cat(code_of(failure.call), signal.code, signal.exit_status.value_or(0), failure.driver));
    if (only_a_status) failure.call.name = "a surface query";
    const bool has_signal = kind == FailureKind::crashed && signal.code != SignalCode::none;
    (has_signal ? grouped.with_remark("") : grouped)
        .flag(cat(failure, failure.driver.empty() ? "" : " with the driver ", failure.driver),
              has_signal                     ? signal.text
              : kind == FailureKind::crashed ? "a crash"
                                             : "no return",
              "the call returns", doubt_about(context, failure));
}

void device_lost(const RuleContext& context) {
    if (context.failure ? context.failure->result != Result::device_lost
                        : rejection_of(context) != Rejection::device_lost)
        return;
    context.grouped_by(code_of(context.draft.call))
        .flag(cat("the device was lost in ", context.draft.call), "VK_ERROR_DEVICE_LOST", "VK_SUCCESS");
}

bool hides_gpus(const Failure& failure) { return !failure.place.device && !failure.driver.empty(); }

void driver_hides_gpus(const RuleContext& context) {
    const Failure& failure = *context.failure;
    if (failure.outcome != FailureKind::failed || !hides_gpus(failure)) return;
    context.with_remark("").flag(cat("with the driver ", failure.driver, " installed, ", failure), cat(failure),
                                 "VK_SUCCESS");
}

void call_failed(const RuleContext& context) {
    const Failure& failure = *context.failure;
    if (failure.outcome != FailureKind::failed || failure.result == Result::device_lost || hides_gpus(failure)) return;
    if (is_picture_rejection(failure)) return;
    const std::vector<std::string>& layers = context.report->system.active_layers;
    // A report with reruns can say which of them it was.
    const bool name_layers = failure.call == "vkCreateDevice" && !layers.empty() && context.report->reruns.empty();
    const bool of_loader =
        failure.call == "vkEnumerateInstanceVersion" || failure.call == "vkEnumerateInstanceLayerProperties";
    (failure.result ? context.with_remark("") : context)
        .flag(cat(failure, name_layers ? cat(" under the layers ", join(layers)) : ""),
              failure.result ? cat(*failure.result) : "a failure", "VK_SUCCESS",
              of_loader ? Doubt::loader_call : Doubt::none);
}

void display_lost(const RuleContext& context) {
    if (context.failure->outcome != FailureKind::display_lost) return;
    context.flag(cat(*context.failure), "no answer from the display server", "a working connection");
}

void validation_message(const RuleContext& context) {
    if (context.validation) {
        // The first line says what is wrong, and the rest quotes the specification.
        const std::vector<std::string_view> lines = split(trim(context.validation->text), '\n');
        context.about(context.validation->id)
            .with_remark(std::string(trim(lines.front())))
            .flag(cat("the validation layer reports ", context.validation->id), join(lines, " "), "no message");
    } else if (rejection_of(context) == Rejection::invalid) {
        flag_rejection(context, "a call that a layer finds invalid");
    }
}

}  // namespace

std::vector<Rule> call_rules() {
    using enum Severity;
    constexpr std::string_view create = "vkCreateSwapchainKHR";
    constexpr std::string_view scaling = "VkSwapchainPresentScalingCreateInfoKHR";
    constexpr std::string_view errors = "fundamentals-errors";
    constexpr std::string_view codes = "fundamentals-returncodes";
    return {
        {"plain-swapchain-rejected", error, on_attempt | always_rerun | of_rejection, create, plain_swapchain_rejected,
         "A program cannot show anything in this mode, with or without scaling."},
        {"advertised-but-rejected", error, on_attempt | on_failure | always_rerun | of_rejection, scaling,
         advertised_but_rejected, "A program that asks for what the driver advertises gets no swapchain."},
        {"listed-but-rejected", error, on_attempt | always_rerun | of_rejection | in_thorough,
         "VkSwapchainCreateInfoKHR", listed_but_rejected,
         "A program that picks this from the surface's list gets no swapchain."},
        {"out-of-memory", warning, on_attempt | always_rerun | of_rejection | in_thorough, create, out_of_memory,
         "A program cannot count on the largest size that is advertised."},
        {"too-few-images", error, on_attempt, create, too_few_images,
         "A program that counts on its images may wait for one for ever."},
        {"picture-mismatch", error, on_attempt | in_picture, scaling, picture_mismatch,
         "A program's image does not appear where and as it asked."},
        {"out-of-date-with-scaling", error, on_attempt | always_rerun | in_picture | in_scenario, scaling,
         out_of_date_with_scaling,
         "A program must make a new swapchain at each resize, which scaling is meant to avoid."},
        {"driver-crash", error, on_surface | on_attempt | on_failure | always_rerun | hides_answer | by_call, errors,
         crash_or_hang<FailureKind::crashed>, "A program that makes this call dies."},
        {"driver-hang", error, on_surface | on_attempt | on_failure | always_rerun | hides_answer | by_call, errors,
         crash_or_hang<FailureKind::timed_out>, "A program that makes this call freezes."},
        {"device-lost", error, on_attempt | on_failure | always_rerun | hides_answer | by_call,
         "devsandqueues-lost-device", device_lost, "A program loses its device and all that it made with it."},
        {"driver-hides-gpus", error, on_failure | always_rerun | hides_answer, "vkEnumeratePhysicalDevices",
         driver_hides_gpus, "A program finds no GPU, not even those of other drivers."},
        {"call-failed", warning, on_failure | always_rerun | hides_answer | by_call, codes, call_failed,
         "A program that needs this call cannot go on."},
        {"display-lost", warning, on_failure | never_rerun | of_desktop, "wsi", display_lost,
         "What was left to do on this display was not checked."},
        {"validation-message", warning, on_attempt | on_validation | never_rerun | by_call | by_topic,
         "fundamentals-validusage", validation_message,
         "The call may be invalid, so what follows it is not held against the driver."},
    };
}

}  // namespace vksi
