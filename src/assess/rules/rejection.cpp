// Rules on swapchains that the driver refuses to create.

#include "assess/rules/rejection.hpp"

#include "spec/swapchain_plan.hpp"

namespace vksi {
namespace {

// "VK_ERROR_UNKNOWN from vkGetSwapchainImagesKHR"
std::string describe_error(const Attempt& attempt) {
    std::string text = attempt.result ? to_text(*attempt.result) : "an error";
    if (!attempt.call.empty() && attempt.call != VulkanCall::vkCreateSwapchainKHR) text += cat(" from ", attempt.call);
    return text;
}

// " for 256x256", with as much of the request as the report holds.
std::string describe_parameters(const Attempt& attempt) {
    if (attempt.create_info) return cat(" for ", *attempt.create_info);
    if (attempt.extent) return cat(" for ", *attempt.extent);
    return "";
}

// A thorough case that fails as its cell of the matrix does tells nothing new, and so counts as that cell.
CaseKind own_variant(const RuleContext& context) {
    const Attempt& attempt = *context.attempt;
    const Attempt* const cell = find_attempt(*context.mode, attempt.combination, CaseKind::matrix);
    const bool is_like_cell = cell && cell->outcome == attempt.outcome && cell->result == attempt.result;
    return is_like_cell ? CaseKind::matrix : attempt.variant;
}

bool has_gravity(const Combination& combination) { return combination.gravity_x != Gravity::none; }

// Returns how many cases of this kind were tried in a part of the matrix if all of them are rejected, and else 0.
size_t rejected_throughout(const Mode& mode, CaseKind variant, const std::function<bool(const Combination&)>& in_part) {
    size_t rejected = 0;
    for (const Attempt* attempt : all_attempts(mode)) {
        if (attempt->variant != variant || attempt->outcome == Outcome::skipped) continue;
        if (!in_part(attempt->combination)) continue;
        if (attempt->outcome != Outcome::rejected) return 0;
        ++rejected;
    }
    return rejected;
}

struct RejectedPart {
    enum Shape { row, column, cell } shape;
    std::string name;
};

// Finds the widest part of the matrix around the attempt that is rejected throughout, so that a headline can name it:
// a method's row, a gravity's column, all gravities, or only the one cell.
RejectedPart find_rejected_part(const RuleContext& context, const std::string& row_name) {
    const Mode& mode = *context.mode;
    const Combination& asked = context.attempt->combination;
    const CaseKind variant = own_variant(context);
    // Without a method, the struct of zeros and the cells with a gravity count as two rows.
    const auto in_row = [&](const Combination& other) {
        if (other.scaling != asked.scaling) return false;
        return other.scaling != Scaling::none || has_gravity(other) == has_gravity(asked);
    };
    const auto in_column = [&](const Combination& other) {
        return other.gravity_x == asked.gravity_x && other.gravity_y == asked.gravity_y;
    };
    const auto is_bare_method = [](const Combination& other) {
        return other.scaling != Scaling::none && !has_gravity(other);
    };
    const size_t of_row = rejected_throughout(mode, variant, in_row);
    const size_t of_column = rejected_throughout(mode, variant, in_column);
    const size_t with_gravity = rejected_throughout(mode, variant, has_gravity);
    const size_t without_gravity = rejected_throughout(mode, variant, is_bare_method);

    const bool row_has_one_case = variant == CaseKind::smallest || variant == CaseKind::largest ||
                                  std::ranges::count_if(legal_combinations(mode.scaling), in_row) == 1;
    const bool is_whole_row = of_row > 1 || (of_row == 1 && row_has_one_case);
    const bool is_every_gravity =
        has_gravity(asked) && with_gravity > std::max(of_row, of_column) && without_gravity == 0;

    if (is_every_gravity && (!is_whole_row || asked.scaling == Scaling::none)) {
        return {RejectedPart::column, "every gravity"};
    }
    if (is_whole_row) return {RejectedPart::row, row_name};
    if (has_gravity(asked) && of_column > 1) {
        return {RejectedPart::column, cat("gravity ", asked.gravity_x, "/", asked.gravity_y)};
    }
    return {RejectedPart::cell, to_text(asked)};
}

// Whoever refuses one list's entry, or one colour space, need not be behind the refusal of another.
std::string topic_of_rejection(const Attempt& attempt) {
    const Result result = attempt.result.value_or(Result::success);
    if (attempt.variant != CaseKind::listed) return cat(attempt.combination.scaling, " ", attempt.variant, " ", result);
    if (!attempt.listed.format) return cat(attempt.listed.list(), " ", result);
    return cat(attempt.listed.list(), " ", format_of(attempt.listed).color_space, " ", result);
}

void plain_swapchain_rejected(const RuleContext& context) {
    if (rejection_of(context) == Rejection::plain) flag_rejection(context, "a plain swapchain");
}

void flag_picture_rejection(const RuleContext& context) {
    const Result result = context.failure->result.value();
    const std::string method = to_text(context.draft.name.combination->scaling);
    // The picture's reason also has the parameters.
    std::string seen = to_text(*context.failure);
    if (context.attempt && context.attempt->picture) seen = context.attempt->picture->reason.text;
    const std::string how = cat(" rejected at a size of the picture check: ", result);
    context.with_headline({method, "is" + how, "are" + how})
        .with_remark(seen)
        .flag(cat(method, " at a size of the picture check returns ", result), seen, "VK_SUCCESS");
}

std::string name_row(const Combination& asked) {
    if (asked.scaling != Scaling::none) return to_text(asked.scaling);
    return has_gravity(asked) ? "gravity without scaling" : "an all-zero scaling struct";
}

void advertised_but_rejected(const RuleContext& context) {
    if (context.failure) {
        if (is_picture_rejection(*context.failure)) flag_picture_rejection(context);
        return;
    }
    if (rejection_of(context) != Rejection::advertised) return;
    const Combination& asked = context.attempt->combination;
    const bool has_no_valid_extent =
        asked.scaling != Scaling::none && context.mode->scaling.min_extent == undetermined_extent;
    flag_rejection(context, name_row(asked), has_no_valid_extent ? Doubt::no_valid_extent : Doubt::none);
}

void listed_but_rejected(const RuleContext& context) {
    if (rejection_of(context) == Rejection::listed) flag_rejection(context, describe_listed(context.attempt->listed));
}

void out_of_memory(const RuleContext& context) {
    if (rejection_of(context) != Rejection::memory) return;
    flag_rejection(context, to_text(context.attempt->combination.scaling));
}

}  // namespace

Rejection rejection_of(const RuleContext& context) {
    const Attempt& attempt = *context.attempt;
    if (attempt.outcome != Outcome::rejected && attempt.outcome != Outcome::failed) return Rejection::none;
    if (attempt.result == Result::device_lost) return Rejection::device_lost;
    if (attempt.result == Result::validation_failed) return Rejection::invalid;
    if (is_scenario(attempt.variant)) return Rejection::none;
    if (is_plain(*context.mode, attempt)) return Rejection::plain;
    if (attempt.variant == CaseKind::listed) {
        return fails_by_its_value(*context.mode, attempt) ? Rejection::listed : Rejection::none;
    }
    if (nothing_works(*context.mode)) return Rejection::none;
    const bool lacks_memory =
        attempt.result == Result::out_of_host_memory || attempt.result == Result::out_of_device_memory;
    if (lacks_memory && attempt.variant == CaseKind::largest) return Rejection::memory;
    return Rejection::advertised;
}

bool is_picture_rejection(const Failure& failure) {
    if (!is_scaled(failure.place.name) || failure.place.phase != Phase::picture) return false;
    if (failure.call != VulkanCall::vkCreateSwapchainKHR || !failure.result) return false;
    return failure.result != Result::device_lost && failure.result != Result::validation_failed;
}

void flag_rejection(const RuleContext& context, const std::string& what, Doubt doubt) {
    const Attempt& attempt = *context.attempt;
    std::string swapchain = cat(what, describe_variant(attempt.variant));
    RejectedPart part{RejectedPart::row, what};
    // A first try that went well the second time says nothing about its row.
    const bool is_first_of_two_tries = &attempt != find_attempt(*context.mode, attempt);
    if (is_first_of_two_tries) {
        swapchain = "one try at a swapchain";
        part.name = swapchain;
    } else if (rejection_of(context) == Rejection::advertised) {
        part = find_rejected_part(context, what);
    }

    const CaseKind variant = own_variant(context);
    const std::string error = describe_error(attempt);
    const std::string how = cat(" rejected", describe_variant(variant), ": ", error);
    const std::string parameters = describe_parameters(attempt);
    context.about(topic_of_rejection(attempt))
        .grouped_by(cat(static_cast<int>(part.shape), " ", variant, " ", attempt.result.value_or(Result::success), " ",
                        code_of(context.draft.call)))
        .with_headline({part.name, "is" + how, "are" + how})
        .with_remark(parameters.empty() ? "" : "asked" + parameters)
        .flag(cat(swapchain, " returns ", error), error + parameters, "VK_SUCCESS", doubt);
}

std::vector<Rule> rejection_rules() {
    using enum Severity;
    constexpr unsigned traits = on_attempt | always_rerun | of_rejection;
    constexpr std::string_view create = "vkCreateSwapchainKHR";
    return {
        {plain_swapchain_rejected_rule, error, traits, create, plain_swapchain_rejected,
         "A program cannot show anything in this mode, with or without scaling.", Harm::refuses},
        {"advertised-but-rejected", error, traits | on_failure, "VkSwapchainPresentScalingCreateInfoKHR",
         advertised_but_rejected, "A program that asks for what the driver advertises gets no swapchain.",
         Harm::refuses},
        {"listed-but-rejected", error, traits | in_thorough, "VkSwapchainCreateInfoKHR", listed_but_rejected,
         "A program that picks this from the surface's list gets no swapchain.", Harm::refuses},
        {"out-of-memory", warning, traits | in_thorough, create, out_of_memory,
         "A program cannot count on the largest size that is advertised.", Harm::refuses},
    };
}

}  // namespace vksi
