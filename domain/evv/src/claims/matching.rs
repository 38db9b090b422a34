use crate::policy::MEDICAID_ID_DIGITS;
use almoner_core::prelude::*;

use crate::billing::Quantity;
use crate::policy::EVV_MATCH_BYPASS;
use crate::profiles::{Agency, AgencyId, BillCode, Fits, Member, bill_code, member};
use crate::texas::transmission::Column;
use crate::texas::{Transmission, field};
use crate::visits::{Visit, VisitId, VisitStatus, visit};

const LONGEST_LINE: i64 = 366;

code_enum! {
    /// The result of matching a claim line. The meanings of EVV02 to EVV08, and their order, are unverified.
    pub enum MatchCode {
        /// It matches.
        #[graphql(name = "EVV01")]
        Evv01,
        /// The member has no accepted visit at all.
        #[graphql(name = "EVV02")]
        Evv02,
        /// Some day has no visit.
        #[graphql(name = "EVV03")]
        Evv03,
        /// Some day has none from this agency.
        #[graphql(name = "EVV04")]
        Evv04,
        /// Some day has none with this HCPCS and these modifiers.
        #[graphql(name = "EVV05")]
        Evv05,
        /// The units differ.
        #[graphql(name = "EVV06")]
        Evv06,
        /// No match is required on these days.
        #[graphql(name = "EVV07")]
        Evv07,
        /// No match is required, because of a natural disaster.
        #[graphql(name = "EVV08")]
        Evv08,
    }
}

impl MatchCode {
    /// Whether the line would be denied, and so is to be held back.
    pub fn is_mismatch(self) -> bool {
        (Self::Evv02..=Self::Evv06).contains(&self)
    }
}

/// One service line of a claim.
#[derive(Clone, Debug, InputObject)]
pub struct ClaimLineInput {
    /// The agency that bills it.
    pub agency_id: AgencyId,
    /// The member's Medicaid ID.
    pub medicaid_id: String,
    /// The first day of service.
    pub starts_on: Date,
    /// The last. The first by default. Every day between needs a visit.
    pub ends_on: Option<Date>,
    /// The HCPCS procedure code.
    pub hcpcs: String,
    /// Its modifiers in any order, like `U3:UC`.
    #[graphql(default)]
    pub modifiers: String,
    /// The units claimed.
    pub units: Quantity,
}

/// What matching found for a line, which is given in its usual spelling.
pub struct ClaimMatch {
    pub line: ClaimLineInput,
    pub member: Option<Member>,
    /// None for a service outside EVV.
    pub code: Option<MatchCode>,
    /// This agency's visits for this service on these days.
    pub visit_ids: Vec<VisitId>,
    pub visit_units: Quantity,
}

impl ClaimLineInput {
    pub fn days(&self) -> Days {
        Days { first: self.starts_on, last: self.ends_on.unwrap_or(self.starts_on) }
    }

    fn checked(self, id_digits: usize) -> Result<Self> {
        let mut problems = Problems::default();
        if !(1..=LONGEST_LINE).contains(&self.days().count()) {
            problems.invalid(
                "endsOn",
                format!("give a day from {} to a year after it", self.starts_on),
            );
        }
        let line = Self {
            medicaid_id: member::checked_id(&mut problems, &self.medicaid_id, id_digits),
            hcpcs: problems.up_to("hcpcs", &self.hcpcs, 30).to_uppercase(),
            modifiers: bill_code::typed(&self.modifiers),
            ..self
        };
        if !line.modifiers.is_empty() && !bill_code::are_modifiers(&line.modifiers) {
            problems.invalid("modifiers", "give up to four codes of two characters, like U3:UC");
        }
        problems.finish().map(|()| line)
    }
}

/// Saves nothing. A member outside the caller's scope looks like one with no visits.
pub async fn match_line(
    db: &Connection,
    actor: &Actor,
    policy: &Policy,
    line: ClaimLineInput,
) -> Result<ClaimMatch> {
    let scope = actor.may(Permission::MatchClaims)?;
    let id_digits = policy.get(&MEDICAID_ID_DIGITS, Date::LAST)?.value;
    let line = line.checked(id_digits)?;
    let agency = scope.get::<Agency>(db, line.agency_id, "agencyId").await?.id.organization();
    let member = scope
        .select::<Member>()
        .filter(member::Column::MedicaidId.eq(&line.medicaid_id))
        .order_by_asc(member::Column::IsLocal)
        .one(db)
        .await?;
    let alike = unscoped::<BillCode>()
        .filter(bill_code::Column::Hcpcs.eq(&line.hcpcs))
        .filter(bill_code::Column::Modifiers.eq(&line.modifiers));
    let service = alike.order_by_asc(bill_code::Column::Id).one(db).await?;

    // An agency's line is judged against the member's visits everywhere, and learns only the code.
    let visible = if scope.covers(agency) {
        unscoped::<Transmission>()
    } else {
        scope.select::<Transmission>()
    };
    let person = member.as_ref().map(|member| member.id.person());
    let live = unscoped::<Visit>()
        .filter(visit::Column::RecipientId.is_in(person))
        .filter(visit::Column::Status.ne(VisitStatus::Cancelled));
    let accepted =
        visible.filter(Column::Stands.eq(true)).filter(Column::RecipientId.is_in(person)).filter(
            Column::VisitId.in_subquery(live.select_only().column(visit::Column::Id).into_query()),
        );
    let has_any = accepted.clone().one(db).await?.is_some();
    let days = line.days();
    let mut found = accepted
        .filter(Column::ServiceDate.between(days.first, days.last))
        .order_by_asc(Column::VisitId)
        .all(db)
        .await?;

    let lacks_a_day = |found: &[Transmission]| {
        days.iter().any(|day| found.iter().all(|sent| sent.service_date != day))
    };
    let lacks_visit = lacks_a_day(&found);
    found.retain(|sent| sent.organization_id == agency);
    let lacks_agency = lacks_a_day(&found);
    found.retain(|sent| {
        sent.record.get(field::HCPCS) == line.hcpcs
            && bill_code::in_order(sent.record.get(field::MODIFIERS)) == line.modifiers
    });
    let visit_units = found.iter().filter_map(|sent| sent.record.quantity(field::UNITS)).sum();

    let is_bypassed = |code: MatchCode| {
        let windows = policy
            .rows(EVV_MATCH_BYPASS.name)
            .filter(|row| row.key.eq_ignore_ascii_case(&code.to_string()));
        windows
            .into_iter()
            .any(|row| Days::new(row.starts_on, row.ends_on).overlap(days) == Some(days))
    };
    let code = service.map(|service| {
        let steps = [
            (MatchCode::Evv07, is_bypassed(MatchCode::Evv07)),
            (MatchCode::Evv08, is_bypassed(MatchCode::Evv08)),
            (MatchCode::Evv02, !has_any),
            (MatchCode::Evv03, lacks_visit),
            (MatchCode::Evv04, lacks_agency),
            (MatchCode::Evv05, lacks_a_day(&found)),
            (MatchCode::Evv06, service.matches_units && visit_units != line.units),
        ];
        steps.into_iter().find(|(_, applies)| *applies).map_or(MatchCode::Evv01, |(code, _)| code)
    });
    Ok(ClaimMatch {
        visit_ids: found.iter().map(|sent| sent.visit_id).collect(),
        line,
        member,
        code,
        visit_units,
    })
}
