#pragma once

// Reading and writing what the probe noted in an attempt. This is for assess(), and for the code that measures or
// replays. Whatever comes after assess() reads its results instead, which scripts/check-includes enforces.

#include "report/lookup.hpp"

namespace vksi {

// What became of a call is written in a Failure, in its Attempt, or in the status of its Surface.
Outcome outcome_after(FailureKind kind);
SurfaceStatus status_after(FailureKind kind);
Failure failure_in(const Attempt& attempt, const Place& place = {});

Phase phase_of(const Attempt& attempt);
// The call that went wrong. A report that was written by hand need not name the usual one.
CallId call_of(const Attempt& attempt);
AttemptEnding ending_of(const Attempt& attempt);

bool has_picture(const Attempt& attempt);
bool has_wrong_picture(const Attempt& attempt);
bool lacks_images(const Attempt& attempt);
bool out_of_date_despite_scaling(const Attempt& attempt);
// Whether it was tried, and it or its picture is wrong in any way.
bool went_wrong(const Attempt& attempt);
// Whether the plain swapchain failed and nothing else was created, so that scaling cannot be the cause.
bool nothing_works(const Mode& mode);
// Whether a listed case went wrong although a swapchain with another value is created.
bool fails_by_its_value(const Mode& mode, const Attempt& listed);

// Forgets what was measured, and leaves only which case it is.
void skip(Attempt& attempt, const Reason& reason);
// Notes that the driver counted the compatible modes and wrote none, which is no answer.
void note_unwritten_mode_list(Mode& mode, uint32_t count);

}  // namespace vksi
