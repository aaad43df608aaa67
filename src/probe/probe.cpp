#include "probe/probe.hpp"

#include "probe/queries/queries.hpp"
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
        if (context_.job().list_kinds_only) return list_usable_kinds();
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
        System system = context_.report().system;
        append(system.active_layers,
               layer_names(instance_.vk.EnumerateDeviceLayerProperties.list<VkLayerProperties>(gpu)));
        context_.send({.system = system});
    }

    Reason why_unavailable(SurfaceKind kind) const {
        const Reason reason = desktop_.why_unavailable(kind);
        const char* const needed = facts_of(kind).extension;
        return reason || instance_.offers(needed) ? reason
                                                  : Reason{ReasonCode::not_offered, cat("no driver offers ", needed)};
    }

    void list_usable_kinds() {
        context_.send(
            {.usable_kinds = filtered(every<SurfaceKind>(), [&](SurfaceKind it) { return !why_unavailable(it); })});
    }

    const SurfacePlan& plan_of(const Surface& surface) const {
        return *std::ranges::find(context_.job().surfaces, surface.kind,
                                  [](const SurfacePlan& it) { return it.surface.kind; });
    }

    bool is_ours(const Surface& surface) const {
        return !plan_of(surface).for_another_worker &&
               selects(context_.extension_scope(), {surface.kind}, surface.host);
    }

    std::vector<SurfaceKind> needed_kinds() const {
        // To list what a driver offers is the purpose of such a job, whatever the desktop has.
        if (context_.job().enumerate_only && !context_.job().extension_scope) return every<SurfaceKind>();
        std::vector<SurfaceKind> kinds;
        for (const SurfacePlan& plan : context_.job().surfaces) {
            const SurfaceKind host = host_of(plan.surface);
            if (is_pending(plan.surface) && is_ours(plan.surface) && !why_unavailable(host)) add_once(kinds, host);
        }
        return kinds;
    }

    void introduce(Gpu& gpu) {
        Device& device = gpu.description;
        const std::vector<Selection>& filters = context_.run().filters;
        const bool selected = std::ranges::all_of(filters, [&](const Selection& it) { return selects(it, device); });
        for (const SurfacePlan& plan : context_.job().surfaces) {
            if (selected && selects(context_.run(), {plan.surface.kind}, plan.surface.host))
                device.surfaces.push_back(plan.surface);
        }
        const ScopedPlace within(context_, {device.index});
        context_.send({.device = device});
    }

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
                if (!is_ours(surface) || static_cast<bool>(why_unavailable(host_of(surface))) == available) continue;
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
        const SurfaceKind host = host_of(surface);
        std::optional<WindowSurface> target;
        try {
            if (gpu.unusable) return give_up(surface, SurfaceStatus::failed, gpu.unusable);
            if (const Reason reason = why_unavailable(host)) throw Unavailable(reason);
            if (!is_pending(surface) && context_.has_too_many_timeouts())
                return give_up(surface, SurfaceStatus::skipped, too_many_timeouts);
            target.emplace(gpu, desktop_, host, plan_of(surface).window);
            surface.present_queue_families = target->find_presenting_families();
            if (surface.present_queue_families->empty())
                return give_up(surface, SurfaceStatus::cannot_present,
                               {ReasonCode::cannot_present, "no queue family can present to it"});
            if (is_pending(surface)) query(*target, surface);
            if (context_.has_too_many_timeouts()) return give_up(surface, SurfaceStatus::skipped, too_many_timeouts);
            run_attempts(*target, surface);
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
        std::erase_if(surface.present_modes, [&](const Mode& it) { return is_left_out(it.mode); });
        context_.send({.surface = surface});
    }

    // A surface that was queried stays `probed`; only what is left of it is skipped.
    void give_up(Surface& surface, SurfaceStatus status, const Reason& reason) {
        if (!is_pending(surface)) return context_.send({.skip_rest = reason});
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
        for (const Attempt* it : attempts_in(surface))
            was_in_use =
                was_in_use || is_pending(*it) || it->outcome == Outcome::crashed || it->outcome == Outcome::timed_out;
        if (was_in_use)
            context_.record({.place = context_.place(), .call = Step::probe, .outcome = FailureKind::display_lost});
    }

    void give_up_after(Surface& surface, const Failure& failure) {
        // This is how loaders say that the surface kind belongs to another driver.
        if (failure.result == Result::extension_not_present && !surface.present_queue_families) {
            return give_up(surface, SurfaceStatus::cannot_present, reason_for(failure));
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

}  // namespace

void probe(ProbeContext& context) {
    // Never destroyed: a thread may still be waiting for a display server, and drivers hold its connections.
    static Desktop* const desktop = new Desktop(context.report().failures);
    std::optional<Instance> instance;
    try {
        instance.emplace(context);
        desktop->finish_connecting([&](SurfaceKind kind, Step step) {
            const ScopedPlace within(context, {std::nullopt, {kind}});
            context.announce(step);
        });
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
