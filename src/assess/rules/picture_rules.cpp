// Rules on swapchains that were created: their images, and the picture that they show.

#include "assess/rules/rule_context.hpp"
#include "spec/geometry.hpp"

namespace vksi {
namespace {

void too_few_images(const RuleContext& context) {
    const Attempt& attempt = *context.attempt;
    if (!lacks_images(attempt) && attempt.symptom != Symptom::too_few_images) return;
    const uint32_t wanted = attempt.requested_images.value_or(1);
    const uint32_t given = attempt.images.value_or(0);
    context.with_detail({cat("missing=", wanted - std::min(given, wanted))})
        .grouped_by("")
        .flag("a swapchain has fewer images than were asked for", counted(given, "image"), cat("at least ", wanted));
}

// Whether the image stays in one place, however the gravity of its method is set.
bool ignores_gravity(const Mode& mode, const Attempt& attempt) {
    size_t placed = 0;
    for (const Attempt& other : mode.attempts) {
        const Combination& asked = other.combination;
        if (asked.scaling != attempt.combination.scaling || asked.gravity_x == Gravity::none) continue;
        if (!has_picture(other)) continue;
        if (other.picture->seen != attempt.picture->seen) return false;
        ++placed;
    }
    return placed > 1;
}

// Judges the frames that did appear.
Mismatch mismatch_of(const Attempt& attempt) {
    const std::optional<ObservedPlacement>& seen = attempt.picture->seen;
    if (!seen) return Mismatch::absent;
    if (seen->scaling == ObservedScaling::other) return Mismatch::garbled;
    if (seen->scaling != fit_of(attempt.combination.scaling)) return Mismatch::wrong_method;
    return Mismatch::misplaced;
}

RuleContext with_misplacement(const RuleContext& context) {
    const Attempt& attempt = *context.attempt;
    const Combination& asked = attempt.combination;
    const ObservedPlacement& seen = attempt.picture->seen.value();
    const std::string method = to_text(asked.scaling);
    if (asked.scaling == Scaling::stretch || seen.offset || !ignores_gravity(*context.mode, attempt)) {
        return context.grouped_by("misplaced").with_headline({method, "misplaces the image", "misplace the image"});
    }
    return context.grouped_by("gravity")
        .with_headline({method, "ignores gravity", "ignore gravity"})
        .with_remark(cat("asked for the image", describe_position(asked.gravity_x, asked.gravity_y), ", but it is",
                         describe_position(seen.gravity_x, seen.gravity_y), " whatever the gravity"));
}

// Sets the cause and the headline, by how the picture is wrong.
RuleContext with_mismatch(const RuleContext& context, const std::string& message) {
    const Attempt& attempt = *context.attempt;
    const std::string method = to_text(attempt.combination.scaling);
    switch (mismatch_of(attempt)) {
        case Mismatch::absent:
            return context.grouped_by("absent")
                .with_headline({method, "shows nothing", "show nothing"})
                .with_remark("");
        case Mismatch::garbled:
            return context.grouped_by("garbled").with_headline({method, "garbles the image", "garble the image"});
        case Mismatch::wrong_method: {
            const std::string shown = cat("shown as ", attempt.picture->seen->scaling);
            return context.grouped_by(to_text(attempt.picture->seen->scaling))
                .with_headline({method, "is " + shown, "are " + shown})
                .with_remark(message);
        }
        default: return with_misplacement(context);
    }
}

std::string describe_rect(const Rect& rect) { return cat(rect.width, "x", rect.height, " at ", rect.x, ",", rect.y); }

std::string describe_expected_frame(const Combination& asked, const Frame& frame) {
    const Rect place = place_image(fit_of(asked.scaling), asked.gravity_x, asked.gravity_y, frame.image, frame.window);
    // Without a gravity, the platform chooses the position.
    const std::string where =
        asked.gravity_x == Gravity::none ? cat(place.width, "x", place.height) : describe_rect(place);
    return cat(where, " for a ", frame.image, " image in a ", frame.window, " window");
}

const Frame* find_wrong_frame(const Attempt& attempt) {
    for (const Frame& frame : attempt.picture->frames) {
        if (!frame_matches(attempt.combination, frame)) return &frame;
    }
    return nullptr;
}

void picture_mismatch(const RuleContext& context) {
    const Attempt& attempt = *context.attempt;
    if (!has_wrong_picture(attempt)) return;
    const Picture& picture = *attempt.picture;
    const Frame* const wrong = find_wrong_frame(attempt);

    const bool showed_something = picture.seen && (!wrong || wrong->seen);
    std::string seen = showed_something ? to_text(*picture.seen) : "nothing";
    std::string expected = describe_request(attempt.combination);
    const std::string message = cat("asked for ", expected, ", saw ", seen);
    // One wrong frame in pixels is better evidence than the words of the message.
    if (wrong && wrong->image.width > 0 && wrong->image.height > 0) {
        if (wrong->seen) seen = describe_rect(*wrong->seen) + (wrong->intact ? "" : ", not intact");
        expected = describe_expected_frame(attempt.combination, *wrong);
    }

    Mismatch mismatch = mismatch_of(attempt);
    if (picture.seen && find_by(picture.frames, &Frame::seen, std::nullopt)) mismatch = Mismatch::sometimes_absent;
    const RuleContext of_picture =
        context.in_picture().about(to_text(attempt.combination.scaling)).with_detail({to_text(mismatch)});
    with_mismatch(of_picture, message).flag(message, seen, expected);
}

void out_of_date_with_scaling(const RuleContext& context) {
    if (!out_of_date_despite_scaling(*context.attempt)) return;
    const RuleContext where = context.attempt->symptom ? context : context.in_picture().with_detail({});
    where.grouped_by("").flag("a resize puts a scaling swapchain out of date", "VK_ERROR_OUT_OF_DATE_KHR",
                              "VK_SUCCESS or VK_SUBOPTIMAL_KHR");
}

}  // namespace

std::vector<Rule> picture_rules() {
    using enum Severity;
    constexpr std::string_view scaling = "VkSwapchainPresentScalingCreateInfoKHR";
    return {
        {"too-few-images", error, on_attempt, "vkCreateSwapchainKHR", too_few_images,
         "A program that counts on its images may wait for one for ever.", Harm::serves_in_part},
        {"picture-mismatch", error, on_attempt | in_picture, scaling, picture_mismatch,
         "A program's image does not appear where and as it asked."},
        {"out-of-date-with-scaling", error, on_attempt | always_rerun | in_picture | in_scenario, scaling,
         out_of_date_with_scaling,
         "A program must make a new swapchain at each resize, which scaling is meant to avoid.", Harm::refuses},
    };
}

}  // namespace vksi
