//! Which payer covers a member, and when.

use almoner_core::prelude::*;

use super::{Fits, Member, MemberId, Payer, PayerId, Profile, member};

/// A run of days on which one payer covers a member.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "EligibilityFields")]
pub struct Eligibility {
    #[graphql(skip)]
    pub payer_id: PayerId,
    /// The plan code, with a managed care organization.
    pub plan_code: Option<String>,
    /// The payer's own ID for the member.
    pub member_code: Option<String>,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
}

impl Eligibility {
    pub fn days(&self) -> Days {
        Days::new(self.starts_on, self.ends_on)
    }
}

/// A member's coverage. It replaces a span that starts the same day, and ends an open one before it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordEligibilityInput {
    /// The member.
    pub member_id: MemberId,
    /// The payer, who can then see the member.
    pub payer_id: PayerId,
    /// The plan code, in two characters. A managed care organization needs one.
    pub plan_code: Option<String>,
    /// The payer's own ID for the member.
    pub member_code: Option<String>,
    /// The first day.
    pub starts_on: Date,
    /// The last day. Without one it runs until the next span.
    pub ends_on: Option<Date>,
    /// Remove the span that starts on this day instead.
    #[graphql(default)]
    pub is_withdrawn: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[async_trait::async_trait]
impl Profile for RecordEligibilityInput {
    type Record = Member;

    async fn save(self, tx: &Tx) -> Result<Saved<Member>> {
        let scope = tx.may(Permission::EditEvvProfiles)?;
        let before: Member = tx.edit(scope, self.member_id, "memberId").await?;
        let (payer, mut problems) =
            (scope.get::<Payer>(tx.db(), self.payer_id, "payerId").await?, Problems::default());
        let Self { starts_on, ends_on, .. } = self;
        problems.keep(Days::checked(starts_on, ends_on))?;
        let member_code = problems.maybe("memberCode", &self.member_code, 50);
        let plan_code = problems.maybe("planCode", &self.plan_code, 2);
        if payer.is_managed_care && plan_code.is_none() && !self.is_withdrawn {
            problems.add(
                ErrorCode::Required,
                "planCode",
                format!("a member of {} needs a plan code", payer.name),
            );
        }
        problems.finish()?;

        let mut spans = before.eligibility.0.clone();
        spans.retain(|span| span.starts_on != starts_on);
        let is_new = spans.len() == before.eligibility.len() && !self.is_withdrawn;
        spans.extend((!self.is_withdrawn).then_some(Eligibility {
            payer_id: payer.id,
            plan_code,
            member_code,
            starts_on,
            ends_on,
        }));
        spans.sort_by_key(|span| span.starts_on);
        for index in 1..spans.len() {
            let (next, span) = (spans[index].starts_on, &mut spans[index - 1]);
            if *span.ends_on.get_or_insert(next.plus_days(-1)) >= next {
                let message = format!(
                    "the span from {} overlaps the one from {next}; correct its end",
                    span.starts_on
                );
                return Err(refuse(ErrorCode::Conflict, "startsOn", message));
            }
        }
        let member = Member { eligibility: Document(spans), ..before.clone() };
        let saved = tx.put("recordEligibility", Some(&before), member).await?;
        member::set_ties(tx, before.id).await?;
        Ok(Saved { outcome: if is_new { Outcome::Added } else { saved.outcome }, ..saved })
    }
}
