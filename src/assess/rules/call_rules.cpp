// Rules on calls that crash, hang or fail, wherever they are made.

#include "assess/rules/rejection.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

bool any_failure_on_surface(const RuleContext& context, FailureKind outcome) {
    return std::ranges::any_of(context.report->failures, [&](const Failure& failure) {
        return failure.outcome == outcome && failure.place.device == context.draft.device &&
               failure.place.name.kind == context.draft.name.kind;
    });
}

Doubt doubt_about(const RuleContext& context, const Failure& failure) {
    const SignalCode signal = failure.signal.code;
    if (failure.foreign_surface) return Doubt::foreign_surface;
    if (any_failure_on_surface(context, FailureKind::display_lost)) return Doubt::display_lost;
    if (signal == SignalCode::protocol_error) return Doubt::protocol_error;
    // The last two are how the system enforces limits on CPU time and on the size of a file.
    constexpr SignalCode from_outside[] = {SignalCode::sigkill, SignalCode::sigterm, SignalCode::sigxcpu,
                                           SignalCode::sigxfsz};
    if (contains(from_outside, signal)) return Doubt::killed;
    if (crashed_in_own_code(failure.signal.stack)) return Doubt::own_code;
    // Opening the loader runs code of the drivers and layers, and no other step does.
    const Step step = failure.call.step;
    if (step != Step::none && step != Step::open_loader) return Doubt::outside_driver_call;
    return Doubt::none;
}

// A crash or hang is recorded as a failure or in an attempt. A report that was written by hand may have it only in a
// surface's status, and then names no call.
std::optional<Failure> recorded_failure(const RuleContext& context, FailureKind kind) {
    if (context.failure) return *context.failure;
    if (context.attempt) return failure_in(*context.attempt);
    if (context.surface->status != status_after(kind) || any_failure_on_surface(context, kind)) return std::nullopt;
    return Failure{.outcome = kind};
}

void flag_crash_or_hang(const RuleContext& context, FailureKind kind) {
    std::optional<Failure> failure = recorded_failure(context, kind);
    if (!failure || failure->outcome != kind) return;
    const Signal signal = failure->signal;
    RuleContext where = context.in_call(failure->call)
                            .with_detail({failure->driver})
                            .with_stack(signal.stack)
                            .grouped_by(cat(code_of(failure->call), " ", signal.code, " ",
                                            signal.exit_status.value_or(0), " ", failure->driver));
    if (!context.failure && !context.attempt) failure->call.name = "a surface query";

    std::string message = to_text(*failure);
    if (!failure->driver.empty()) message += " with the driver " + failure->driver;
    std::string seen = kind == FailureKind::crashed ? "a crash" : "no return";
    if (kind == FailureKind::crashed && signal.code != SignalCode::none) {
        seen = signal.text;
        where = where.with_remark("");
    }
    where.flag(message, seen, "the call returns", doubt_about(context, *failure));
}

void driver_crash(const RuleContext& context) { flag_crash_or_hang(context, FailureKind::crashed); }

void driver_hang(const RuleContext& context) { flag_crash_or_hang(context, FailureKind::timed_out); }

void device_lost(const RuleContext& context) {
    if (context.failure && context.failure->result != Result::device_lost) return;
    if (!context.failure && rejection_of(context) != Rejection::device_lost) return;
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
    if (failure.outcome != FailureKind::failed) return;
    // These have rules of their own.
    if (failure.result == Result::device_lost || hides_gpus(failure) || is_picture_rejection(failure)) return;

    std::string message = to_text(failure);
    const std::vector<std::string>& layers = context.report->system.active_layers;
    // A report with reruns can say which of the layers it was.
    if (failure.call == VulkanCall::vkCreateDevice && !layers.empty() && context.report->reruns.empty()) {
        message += " under the layers " + join(layers);
    }
    const bool is_of_loader = failure.call == VulkanCall::vkEnumerateInstanceVersion ||
                              failure.call == VulkanCall::vkEnumerateInstanceLayerProperties;
    const Doubt doubt = is_of_loader ? Doubt::loader_call : Doubt::none;
    if (failure.result) {
        context.with_remark("").flag(message, to_text(*failure.result), "VK_SUCCESS", doubt);
    } else {
        context.flag(message, "a failure", "VK_SUCCESS", doubt);
    }
}

void display_lost(const RuleContext& context) {
    if (context.failure->outcome != FailureKind::display_lost) return;
    context.flag(cat(*context.failure), "no answer from the display server", "a working connection");
}

// A GPU that --gpu has found by its name or ids cannot be one that is missing. An index may now be another GPU's.
bool has_the_gpu_asked_for(const Report& report) {
    if (report.devices.empty()) return false;
    return std::ranges::any_of(report.run.filters,
                               [](const Selection& filter) { return !filter.gpu.empty() && !gpu_index(filter); });
}

void driver_not_loaded(const RuleContext& context) {
    if (has_the_gpu_asked_for(*context.report)) return;
    for (const UnloadedDriver& driver : context.report->system.drivers_not_loaded) {
        context.about(driver.file)
            .with_detail({driver.file})
            .with_remark("the loader says: " + driver.reason)
            .flag(cat("the driver ", driver.file, " could not be loaded"), driver.reason,
                  "each installed driver loads");
    }
}

void validation_message(const RuleContext& context) {
    if (!context.validation) {
        if (rejection_of(context) == Rejection::invalid) flag_rejection(context, "a call that a layer finds invalid");
        return;
    }
    const ValidationMessage& message = *context.validation;
    // The first line says what is wrong, and the rest quotes the specification.
    const std::vector<std::string_view> lines = split(trim(message.text), '\n');
    context.about(message.id)
        .with_detail({message.id})
        .with_remark(std::string(trim(lines.front())))
        .flag(cat("the validation layer reports ", message.id), join(lines, " "), "no message");
}

}  // namespace

std::vector<Rule> call_rules() {
    using enum Severity;
    constexpr unsigned of_a_call = on_failure | always_rerun | hides_answer;
    constexpr unsigned anywhere = of_a_call | on_attempt | by_call;
    constexpr std::string_view errors = "fundamentals-errors";
    return {
        {"driver-crash", error, anywhere | on_surface, errors, driver_crash, "A program that makes this call dies.",
         Harm::ends_the_program},
        {"driver-hang", error, anywhere | on_surface | costs_a_wait, errors, driver_hang,
         "A program that makes this call freezes.", Harm::ends_the_program},
        {"device-lost", error, anywhere, "devsandqueues-lost-device", device_lost,
         "A program loses its device and all that it made with it.", Harm::ends_the_program},
        {"driver-hides-gpus", error, of_a_call, "vkEnumeratePhysicalDevices", driver_hides_gpus,
         "A program finds no GPU, not even those of other drivers.", Harm::refuses},
        {"call-failed", warning, of_a_call | by_call, "fundamentals-returncodes", call_failed,
         "A program that needs this call cannot go on.", Harm::refuses},
        {"display-lost", warning, on_failure | never_rerun | of_machine, "wsi", display_lost,
         "What was left to do on this display was not checked."},
        {driver_not_loaded_rule, warning, on_system | never_rerun | of_machine | never_replayed,
         "initialization-instances", driver_not_loaded,
         "Its GPUs, if it has any, are missing from this report, and no program finds them."},
        {"validation-message", warning, on_attempt | on_validation | never_rerun | by_call | by_topic,
         "fundamentals-validusage", validation_message,
         "The call may be invalid, so what follows it is not held against the driver."},
    };
}

}  // namespace vksi
