#include "probe/probe.hpp"

#include "probe/attempts.hpp"
#include "probe/picture_check.hpp"
#include "probe/queries.hpp"
#include "report/lookup.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

// The window size that vulkaninfo uses, so that the two outputs can be compared.
constexpr Extent usual_window{256, 256};

class Probe {
  public:
    Probe(Journal& journal, const Desktop& desktop, Instance& instance)
        : journal_(journal), desktop_(desktop), instance_(instance) {
        if (const std::optional<Report>& replay = journal.job().replay; replay && !replay->devices.empty()) {
            recorded_ = &replay->devices.front();
        }
    }

    void run() {
        instance_.create(needed_kinds());
        const auto handles = instance_.vk.EnumeratePhysicalDevices.list<VkPhysicalDevice>(instance_.handle);
        if (handles.empty()) journal_.fail("no GPU is listed");
        journal_.try_to([&] { report_active_layers(handles.front()); });

        std::vector<std::unique_ptr<Gpu>> gpus;
        for (VkPhysicalDevice handle : handles) {
            const uint32_t index = journal_.job().first_index + static_cast<uint32_t>(gpus.size());
            introduce(*gpus.emplace_back(std::make_unique<Gpu>(journal_, instance_, handle, index)));
        }
        if (journal_.job().enumerate_only) return;
        for (const std::unique_ptr<Gpu>& gpu : gpus) probe_gpu(*gpu);
    }

  private:
    void report_active_layers(VkPhysicalDevice gpu) {
        System system = journal_.report().system;
        for (const auto& layer : instance_.vk.EnumerateDeviceLayerProperties.list<VkLayerProperties>(gpu)) {
            system.active_layers.push_back(driver_text(layer.layerName));
        }
        journal_.send({.system = system});
    }

    std::string why_unavailable(SurfaceKind kind) const {
        const std::string reason = desktop_.why_unavailable(kind);
        return !reason.empty() || instance_.offers(surface_extension(kind)) ? reason : not_offered_reason(kind);
    }

    // A recorded surface runs on its own kind if there is one here, and otherwise on any that is no real screen.
    SurfaceKind host_for(SurfaceKind recorded) const {
        using enum SurfaceKind;
        for (const SurfaceKind kind : {recorded, xcb, xlib, win32, metal, wayland, headless}) {
            if (kind != display && why_unavailable(kind).empty()) return kind;
        }
        return recorded == display ? headless : recorded;
    }

    std::vector<Surface> planned_surfaces(const RunSettings& run) const {
        std::vector<Surface> surfaces;
        for (const SurfaceKind kind : every<SurfaceKind>()) {
            Surface surface{.kind = kind, .reason = std::string(not_reached)};
            if (recorded_) {
                const Surface* const source = find_by(recorded_->surfaces, &Surface::kind, surface.kind);
                if (!source) continue;
                if (source->status == SurfaceStatus::unavailable || source->status == SurfaceStatus::skipped) {
                    surface = {
                        .kind = source->kind, .status = source->status, .reason = "as recorded: " + source->reason};
                } else if (host_for(surface.kind) != surface.kind) {
                    surface.replayed_on = host_for(surface.kind);
                }
            } else if ((kind == SurfaceKind::android || kind == SurfaceKind::unknown) && !names_surface(run, kind)) {
                continue;
            } else if (desktop_.why_unavailable(kind) == other_system_reason) {
                surface = {kind, SurfaceStatus::unavailable, std::string(other_system_reason)};
            }
            if (selects(run, {surface.kind}, surface.replayed_on)) surfaces.push_back(surface);
        }
        return surfaces;
    }

    std::vector<SurfaceKind> needed_kinds() const {
        // To list what a driver offers is the purpose of such a job, whatever the desktop has.
        if (journal_.job().enumerate_only && !journal_.job().footprint) return every<SurfaceKind>();
        std::vector<SurfaceKind> kinds;
        for (const Surface& surface : planned_surfaces(journal_.footprint())) {
            const SurfaceKind host = surface.replayed_on.value_or(surface.kind);
            if (is_pending(surface) && why_unavailable(host).empty()) add_once(kinds, host);
        }
        return kinds;
    }

    void introduce(Gpu& gpu) {
        Device& device = gpu.description;
        if (recorded_) {
            // The layer answers for what a GPU can do. What it is called is only a label, and comes from the record.
            Device named = *recorded_;
            named.index = device.index;
            named.queue_family_count = device.queue_family_count;
            named.swapchain_maintenance1 = device.swapchain_maintenance1;
            named.fifo_latest_ready = device.fifo_latest_ready;
            device = named;
        }
        const std::vector<Selection>& filters = journal_.run().filters;
        const bool selected =
            std::all_of(filters.begin(), filters.end(), [&](const Selection& it) { return selects(it, device); });
        device.surfaces = selected ? planned_surfaces(journal_.run()) : std::vector<Surface>{};
        const Within within(journal_, {device.index});
        journal_.send({.device = device});
    }

    const Device& reported(const Gpu& gpu) const {
        return *find_by(journal_.report().devices, &Device::index, gpu.description.index);
    }

    void probe_gpu(Gpu& gpu) {
        const Within within(journal_, {gpu.description.index});
        if (reported(gpu).name != gpu.description.name) {
            journal_.send({.skip_rest = "the list of GPUs changed during the run"});
        }
        for (const Surface& surface : reported(gpu).surfaces) {
            if (!selects(journal_.footprint(), {surface.kind}, surface.replayed_on)) continue;
            note_lost_display(surface);
            if (has_pending_work(surface)) probe_surface(gpu, surface);
        }
        gpu.release_logical_device();
    }

    // `live` is the journal's own copy, and follows every event that is sent.
    void probe_surface(Gpu& gpu, const Surface& live) {
        const Within within(journal_, {gpu.description.index, {live.kind}});
        Surface surface = live;
        const SurfaceKind host = surface.replayed_on.value_or(surface.kind);
        std::optional<Target> target;
        try {
            if (!gpu.unusable.empty()) return give_up(surface, SurfaceStatus::failed, gpu.unusable);
            if (const std::string reason = why_unavailable(host); !reason.empty()) throw Unavailable(reason);
            if (!is_pending(surface) && journal_.out_of_patience())
                return give_up(surface, SurfaceStatus::skipped, std::string(patience_ended));
            target.emplace(gpu, desktop_, host, window_size(surface.kind));
            surface.present_queue_families = target->find_presenting_families();
            if (surface.present_queue_families->empty()) {
                if (recorded_ && locate(recorded_, {surface.kind}).surface->status != SurfaceStatus::cannot_present) {
                    surface.present_queue_families.reset();
                    throw Unavailable(cat("the replaying machine cannot present to ", host));
                }
                return give_up(surface, SurfaceStatus::cannot_present, "no queue family can present to it");
            }
            if (is_pending(surface)) query(*target, surface);
            if (journal_.out_of_patience())
                return give_up(surface, SurfaceStatus::skipped, std::string(patience_ended));
            run_attempts(*target, surface);
            target.reset();
            check_pictures(gpu, desktop_, Surface(live), obstacles_);
        } catch (const Unavailable& unavailable) {
            give_up(surface, SurfaceStatus::unavailable, unavailable.what());
        } catch (const CallFailed& failed) {
            if (target && failed.failure.outcome == FailureKind::failed) target->check_display();
            give_up_after(surface, failed.failure);
        }
    }

    Extent window_size(SurfaceKind kind) const {
        const Surface* const source = locate(recorded_, {kind}).surface;
        if (!source || !source->capabilities) return usual_window;
        const Extent size = source->window.value_or(source->capabilities->current_extent);
        return fits_within({1, 1}, size) && fits_within(size, {4096, 4096}) ? size : usual_window;
    }

    void query(Target& target, Surface& surface) {
        // A list of compatible modes needs the capabilities of modes that are not selected themselves.
        query_surface(target, surface, [&](PresentMode mode) {
            if (recorded_ && !locate(recorded_, {surface.kind, mode}).mode) return false;
            return journal_.run().thorough || selects(journal_.run(), {surface.kind, mode}, surface.replayed_on);
        });
        surface.status = SurfaceStatus::probed;
        surface.reason.clear();
        plan_surface(target.gpu, surface);
        journal_.send({.surface = surface});
    }

    // A surface that was queried stays `probed`; only what is left of it is skipped.
    void give_up(Surface& surface, SurfaceStatus status, const std::string& reason) {
        if (!is_pending(surface)) return journal_.send({.skip_rest = reason});
        surface.status = status;
        surface.reason = reason;
        surface.present_modes.clear();
        journal_.send({.surface = surface});
    }

    // A server that was there for an earlier worker and is not now may be why that worker died.
    void note_lost_display(const Surface& surface) {
        if (desktop_.why_unavailable(surface.replayed_on.value_or(surface.kind)).empty()) return;
        const Within within(journal_, {journal_.place().device, {surface.kind}});
        bool was_in_use = false;
        for (const Failure& failure : journal_.report().failures) {
            if (failure.place.device != journal_.place().device || failure.place.name.kind != surface.kind) continue;
            if (failure.outcome == FailureKind::display_lost) return;
            was_in_use = true;
        }
        for (const Mode& mode : surface.present_modes) {
            for (const Attempt* attempt : all_attempts(mode)) {
                was_in_use = was_in_use || is_pending(*attempt) || attempt->outcome == Outcome::crashed ||
                             attempt->outcome == Outcome::timed_out;
            }
        }
        if (was_in_use)
            journal_.record({.place = journal_.place(), .call = "the probe", .outcome = FailureKind::display_lost});
    }

    void give_up_after(Surface& surface, const Failure& failure) {
        // This is how loaders say that the surface kind belongs to another driver.
        if (failure.result == Result::extension_not_present && !surface.present_queue_families) {
            return give_up(surface, SurfaceStatus::cannot_present, to_text(failure));
        }
        journal_.record(failure);
        constexpr SurfaceStatus by_outcome[] = {SurfaceStatus::failed, SurfaceStatus::crashed, SurfaceStatus::timed_out,
                                                SurfaceStatus::unavailable};
        give_up(surface, by_outcome[static_cast<size_t>(failure.outcome)], to_text(failure));
        journal_.restart_if_lost(failure.result);
    }

    Journal& journal_;
    const Desktop& desktop_;
    Instance& instance_;
    Obstacles obstacles_;
    const Device* recorded_ = nullptr;
};

}  // namespace

void probe(Journal& journal) {
    // Never destroyed: a thread may still be waiting for a display server, and drivers hold its connections.
    static Desktop* const desktop = new Desktop(journal.report().failures);
    std::optional<Instance> instance;
    try {
        instance.emplace(journal);
        desktop->finish_connecting([&](SurfaceKind kind, std::string_view call) {
            const Within within(journal, {std::nullopt, {kind}});
            journal.announce_window_call(call);
        });
        Probe(journal, *desktop, *instance).run();
    } catch (const CallFailed& failed) {
        journal.record(failed.failure);
    } catch (const Unavailable& unavailable) {
        journal.send({.note = unavailable.what()});
    } catch (const UserError& error) {
        journal.send({.note = error.what(), .signal = Signal::refused});
    }
    journal.send({.signal = Signal::finished});
    instance.reset();
    journal.send({.signal = Signal::torn_down});
}

}  // namespace vksi
