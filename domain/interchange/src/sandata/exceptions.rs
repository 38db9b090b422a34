//! What holds an accepted visit. The codes are the states'; the triggers of 28, 39 and 40 are
//! inferred from their names.

use almoner_evv::visits::{ExceptionKind, VisitException};

use super::profile::Profile;
use super::records::{CallType, VisitRecord};
use crate::received::person::Particulars;

pub(super) const UNKNOWN_EMPLOYEE: i32 = 1;
pub(super) const UNMATCHED_PHONE: i32 = 15;
pub(super) const GPS_DISTANCE: i32 = 25;
const FARTHEST_FEET: i32 = 5280;

/// Each with the partner's code.
pub(super) fn of(
    visit: &VisitRecord,
    client: &Particulars,
    profile: &Profile,
) -> Vec<(i32, VisitException)> {
    let [has_in, has_out] = visit.ends().map(|call| call.is_some());
    let calls = |kind| visit.calls.iter().filter(move |call| call.call_type == kind);
    let is_unmatched = calls(CallType::Telephony)
        .filter_map(|call| call.originating_phone_number.as_ref())
        .any(|phone| !client.phones.contains(phone));
    let is_far = !client.places.is_empty()
        && calls(CallType::Mobile)
            .filter_map(|call| call.coordinates())
            .any(|at| client.places.iter().all(|place| at.feet_to(*place) > FARTHEST_FEET));
    let found = [
        (2, !has_in && !has_out, ExceptionKind::MissingClockIn, "It has no calls."),
        (3, !has_in && has_out, ExceptionKind::MissingClockIn, "It has no call in."),
        (4, has_in && !has_out, ExceptionKind::MissingClockOut, "It has no call out."),
        (
            UNMATCHED_PHONE,
            is_unmatched,
            ExceptionKind::UnknownPhone,
            "A call came from a number that is not the client's.",
        ),
        (
            GPS_DISTANCE,
            is_far,
            ExceptionKind::AwayFromHome,
            "A mobile call was over a mile from the client's addresses.",
        ),
        (
            28,
            !visit.client_verified_times,
            ExceptionKind::NotAttested,
            "The client did not verify its times.",
        ),
        (
            39,
            !visit.client_signature_available && !visit.client_voice_recording,
            ExceptionKind::NotAttested,
            "It has no signature or voice recording.",
        ),
        (
            40,
            !visit.client_verified_service,
            ExceptionKind::NotAttested,
            "The client did not verify its service.",
        ),
    ];
    let is_acknowledged = |code| {
        visit
            .visit_exception_acknowledgement
            .iter()
            .any(|entry| entry.exception_acknowledged && entry.exception_id == Some(code))
    };
    found
        .into_iter()
        .filter(|(code, applies, ..)| *applies && profile.exceptions.contains(code))
        .map(|(code, _, kind, message)| {
            let is_open = !(kind.can_be_explained() && is_acknowledged(code));
            (
                code,
                VisitException { kind, message: format!("Exception {code}. {message}"), is_open },
            )
        })
        .collect()
}
