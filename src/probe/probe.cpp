#include "probe/probe.hpp"

#include "probe/core/guard.hpp"
#include "probe/matrix/attempts.hpp"
#include "probe/matrix/surface_plan.hpp"
#include "probe/picture/picture_check.hpp"
#include "probe/queries/surface_queries.hpp"
#include "probe/scenarios/lifecycle.hpp"
#include "report/names/gpu_names.hpp"
#include "spec/case_pattern.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

class Probe {
  public:
    Probe(ProbeContext& context, const Desktop& desktop, Instance& instance)
        : context_(context), desktop_(desktop), instance_(instance) {}

    void run() {
        if (context_.job().list_kinds_only) {
            list_usable_kinds();
            return;
        }
        instance_.create(needed_kinds());
        const auto handles = instance_.vk.EnumeratePhysicalDevices.list<VkPhysicalDevice>(instance_.handle);
        if (handles.empty()) context_.fail({SignalCode::no_gpu_listed, "no GPU is listed"});
        context_.try_to([&] { report_active_layers(handles.front()); });

        std::vector<std::unique_ptr<Gpu>> gpus;
        for (VkPhysicalDevice handle : handles) {
            const uint32_t index = context_.job().first_index + static_cast<uint32_t>(gpus.size());
            introduce(*gpus.emplace_back(std::make_unique<Gpu>(context_, instance_, handle, index)));
        }
        if (context_.job().enumerate_only) return;
        for (const std::unique_ptr<Gpu>& gpu : gpus) probe_gpu(*gpu);
    }

  private:
    void report_active_layers(VkPhysicalDevice gpu) {
        const auto layers = instance_.vk.EnumerateDeviceLayerProperties.list<VkLayerProperties>(gpu);
        context_.send({.system = System{.active_layers = layer_names(layers)}});
    }

    // Returns no reason if a surface of this kind can be made here.
    Reason why_unavailable(SurfaceKind kind) const {
        if (Reason reason = desktop_.why_unavailable(kind)) return reason;
        const char* const needed = facts_of(kind).extension;
        if (!instance_.offers(needed)) return {ReasonCode::not_offered, cat("no driver offers ", needed)};
        return {};
    }

    bool is_available(SurfaceKind kind) const { return !why_unavailable(kind); }

    void list_usable_kinds() {
        const auto is_usable = [&](SurfaceKind kind) { return is_available(kind); };
        context_.send({.usable_kinds = filtered(every<SurfaceKind>(), is_usable)});
    }

    const SurfacePlan& plan_of(const Surface& surface) const {
        return *std::ranges::find(context_.job().surfaces, surface.kind,
                                  [](const SurfacePlan& plan) { return plan.surface.kind; });
    }

    bool is_for_this_worker(const Surface& surface) const {
        return !plan_of(surface).for_another_worker &&
               selects(context_.extension_scope(), {surface.kind}, surface.host);
    }

    // The kinds of surface whose extensions the instance needs.
    std::vector<SurfaceKind> needed_kinds() const {
        // To list what a driver offers is the purpose of such a job, whatever the desktop has.
        if (context_.job().enumerate_only && !context_.job().extension_scope) return every<SurfaceKind>();
        std::vector<SurfaceKind> kinds;
        for (const SurfacePlan& plan : context_.job().surfaces) {
            const SurfaceKind host = host_of(plan.surface);
            if (is_pending(plan.surface) && is_for_this_worker(plan.surface) && is_available(host))
                add_once(kinds, host);
        }
        return kinds;
    }

    // Adds the GPU to the report, with its selected surfaces as pending.
    void introduce(Gpu& gpu) {
        Device& device = gpu.description;
        const auto selects_gpu = [&](const Selection& filter) { return selects(filter, device); };
        const bool is_selected = std::ranges::all_of(context_.run().filters, selects_gpu);
        for (const SurfacePlan& plan : context_.job().surfaces) {
            if (is_selected && selects(context_.run(), {plan.surface.kind}, plan.surface.host))
                device.surfaces.push_back(plan.surface);
        }
        const ScopedPlace within(context_, {device.index});
        context_.send({.device = device});
    }

    // The GPU as the report has it, with all that earlier workers found.
    const Device& reported(const Gpu& gpu) const {
        return *find_by(context_.report().devices, &Device::index, gpu.description.index);
    }

    void skip_surfaces_by_name(const Gpu& gpu) {
        const std::string name = gpu_name(context_.report(), gpu.description.index);
        for (Surface surface : reported(gpu).surfaces) {
            if (!is_pending(surface) || !covers(context_.run().skipped, name, {surface.kind})) continue;
            const ScopedPlace within(context_, {gpu.description.index, {surface.kind}});
            give_up(surface, SurfaceStatus::unavailable, skipped_by_name_reason);
        }
    }

    void probe_gpu(Gpu& gpu) {
        const ScopedPlace within(context_, {gpu.description.index});
        if (reported(gpu).name != gpu.description.name) {
            context_.send({.skip_rest = {ReasonCode::gpus_changed, "the list of GPUs changed during the run"}});
        }
        skip_surfaces_by_name(gpu);
        // Those that are unavailable go first, so that the estimate of the time left does not count on them.
        for (const bool available : {false, true}) {
            for (const Surface& surface : reported(gpu).surfaces) {
                if (!is_for_this_worker(surface) || is_available(host_of(surface)) != available) continue;
                note_lost_display(surface);
                if (has_pending_work(surface)) probe_surface(gpu, surface);
            }
        }
        gpu.release_logical_device();
    }

    // `live` is the context's own copy, and follows every event that is sent.
    void probe_surface(Gpu& gpu, const Surface& live) {
        const ScopedPlace within(context_, {gpu.description.index, {live.kind}});
        Surface surface = live;
        std::optional<WindowSurface> target;
        try {
            if (!open_and_query(gpu, surface, target)) return;
            run_attempts(*target, surface);
            // The checks that follow show windows of their own.
            target.reset();
            check_pictures(gpu, desktop_, Surface(live), known_problems_);
            check_lifecycle(gpu, desktop_, Surface(live), known_problems_);
        } catch (const Unavailable& unavailable) {
            give_up(surface, SurfaceStatus::unavailable, unavailable.reason);
        } catch (const CallFailed& failed) {
            if (target && failed.failure.outcome == FailureKind::failed) target->check_display();
            give_up_after(surface, failed.failure);
        }
    }

    // Returns false if it has given the surface up.
    bool open_and_query(Gpu& gpu, Surface& surface, std::optional<WindowSurface>& target) {
        if (gpu.unusable) {
            give_up(surface, SurfaceStatus::failed, gpu.unusable);
            return false;
        }
        if (const Reason reason = why_unavailable(host_of(surface))) throw Unavailable(reason);
        if (!is_pending(surface) && give_up_if_too_slow(surface)) return false;

        target.emplace(gpu, desktop_, host_of(surface), plan_of(surface).window);
        surface.present_queue_families = target->find_presenting_families();
        if (surface.present_queue_families->empty()) {
            give_up(surface, SurfaceStatus::cannot_present,
                    {ReasonCode::cannot_present, "no queue family can present to it"});
            return false;
        }
        if (is_pending(surface)) query(*target, surface);
        return !give_up_if_too_slow(surface);
    }

    bool give_up_if_too_slow(Surface& surface) {
        if (!context_.has_too_many_timeouts()) return false;
        give_up(surface, SurfaceStatus::skipped, too_many_timeouts);
        return true;
    }

    void query(WindowSurface& target, Surface& surface) {
        // A list of compatible modes needs the capabilities of modes that are not selected themselves.
        const SurfacePlan& plan = plan_of(surface);
        const auto is_left_out = [&](PresentMode mode) { return plan.modes && !contains(*plan.modes, mode); };
        query_surface(target, surface, [&](PresentMode mode) {
            if (is_left_out(mode)) return lists_modes(context_.run()) && contains(plan.companions, mode);
            return lists_modes(context_.run()) || selects(context_.run(), {surface.kind, mode}, surface.host);
        });
        surface.status = SurfaceStatus::probed;
        surface.reason = {};
        plan_surface(target.gpu, surface);
        std::erase_if(surface.present_modes, [&](const Mode& mode) { return is_left_out(mode.mode); });
        context_.send({.surface = surface});
    }

    // A surface that was queried stays `probed`; only what is left of it is skipped.
    void give_up(Surface& surface, SurfaceStatus status, const Reason& reason) {
        if (!is_pending(surface)) {
            context_.send({.skip_rest = reason});
            return;
        }
        surface.status = status;
        surface.reason = reason;
        surface.present_modes.clear();
        context_.send({.surface = surface});
    }

    // A server that was there for an earlier worker and is not now may be why that worker died.
    void note_lost_display(const Surface& surface) {
        if (!desktop_.why_unavailable(host_of(surface))) return;
        const ScopedPlace within(context_, {context_.place().device, {surface.kind}});
        bool was_in_use = false;
        for (const Failure& failure : context_.report().failures) {
            if (failure.place.device != context_.place().device || failure.place.name.kind != surface.kind) continue;
            if (failure.outcome == FailureKind::display_lost) return;
            was_in_use = true;
        }
        for (const Attempt* attempt : attempts_in(surface)) {
            if (is_pending(*attempt) || attempt->outcome == Outcome::crashed || attempt->outcome == Outcome::timed_out)
                was_in_use = true;
        }
        if (was_in_use)
            context_.record({.place = context_.place(), .call = Step::probe, .outcome = FailureKind::display_lost});
    }

    void give_up_after(Surface& surface, const Failure& failure) {
        // This is how loaders say that the surface kind belongs to another driver.
        if (failure.result == Result::extension_not_present && !surface.present_queue_families) {
            give_up(surface, SurfaceStatus::cannot_present, reason_for(failure));
            return;
        }
        context_.record(failure);
        give_up(surface, status_after(failure.outcome), reason_for(failure));
        context_.restart_if_lost(failure.result);
    }

    ProbeContext& context_;
    const Desktop& desktop_;
    Instance& instance_;
    KnownWindowProblems known_problems_;
};

void finish_connecting(ProbeContext& context, Desktop& desktop) {
    desktop.finish_connecting([&](SurfaceKind kind, Step step) {
        const ScopedPlace within(context, {std::nullopt, {kind}});
        context.announce(step);
    });
    System servers;
    desktop.describe(servers);
    context.send({.system = servers});
    for (const Failure& loss : desktop.newly_lost_servers()) context.record(loss);
}

}  // namespace

void probe(ProbeContext& context) {
    // Never destroyed: a thread may still be waiting for a display server, and drivers hold its connections.
    static Desktop* const desktop = new Desktop(context.report());
    const Guard guard(context, *desktop);
    std::optional<Instance> instance;
    try {
        instance.emplace(context);
        finish_connecting(context, *desktop);
        Probe(context, *desktop, *instance).run();
    } catch (const CallFailed& failed) {
        context.record(failed.failure);
    } catch (const Unavailable& unavailable) {
        context.send({.note = unavailable.what()});
    } catch (const UserError& error) {
        context.send({.note = error.what(), .state = WorkerState::refused});
    }
    context.send({.state = WorkerState::finished});
    instance.reset();
    context.send({.state = WorkerState::torn_down});
}

}  // namespace vksi
