use crate::documents::FragmentPart;
use crate::policy::NOTICE_DAYS;
use crate::prelude::*;

code_enum! {
    /// What a notice says that the county is doing.
    pub enum NoticeAction {
        /// Approving aid.
        Approval,
        /// Raising it.
        Increase,
        /// Changing it in a way that takes nothing away.
        Change,
        /// Denying an application.
        Denial,
        /// Cutting aid, which needs timely notice.
        Reduction,
        /// Stopping it, which needs timely notice.
        Discontinuance,
    }
}

impl NoticeAction {
    pub(super) fn is_adverse(self) -> bool {
        matches!(self, Self::Reduction | Self::Discontinuance)
    }
}

/// What a notice of action says.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct Notice {
    /// What the county is doing.
    pub action: NoticeAction,
    /// When. For a cut or stop, the first day without the benefit.
    pub effective_on: Date,
    /// For a cut or stop, the last day on which it can be mailed in time.
    pub last_mail_date: Option<Date>,
    /// Why it need not be in time.
    pub exemption_reason: Option<String>,
    /// What it is built from, in order.
    pub fragments: Vec<NoticeFragment>,
    /// The rules that it cites.
    pub regulations: Vec<String>,
    /// Its dates, if it ends Medi-Cal for want of a renewal.
    pub failure_to_respond: Option<FailureToRespond>,
}

/// One fragment of a notice.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct NoticeFragment {
    /// Its code.
    pub code: String,
    /// Where it goes.
    pub part: FragmentPart,
    /// Whom it names.
    pub names: Vec<String>,
}

/// The end of Medi-Cal for want of a renewal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct FailureToRespond {
    /// Whose coverage ends.
    pub kind: FailureToRespondKind,
    /// The last day of coverage.
    pub end_date: Date,
    /// The last day on which the information can still restore it.
    pub cure_by: Date,
    /// The day from which it would be restored.
    pub restore_from: Date,
}

code_enum! {
    /// Which kind of Medi-Cal ends.
    pub enum FailureToRespondKind {
        /// MAGI.
        Magi,
        /// Non-MAGI.
        NonMagi,
        /// Both.
        Mixed,
    }
}

/// Whether a notice of a cut or stop gives enough warning.
#[derive(Clone, Debug, SimpleObject)]
pub struct NoticeTimeliness {
    /// Whether it does.
    pub is_timely: bool,
    /// The last day on which it can be mailed.
    pub last_mail_date: Date,
    /// The first first-of-the-month that a notice mailed on this day is in time for.
    pub earliest_effective_on: Date,
}

impl NoticeTimeliness {
    pub fn of(
        policy: &Policy,
        program: Program,
        mailed_on: Date,
        effective_on: Date,
    ) -> Result<Self> {
        let days = match policy.find(&NOTICE_DAYS, &program.to_string(), mailed_on)? {
            Some(own) => i64::from(own.value),
            None => policy.get(&NOTICE_DAYS, mailed_on)?.value.into(),
        };
        let last_mail_date = effective_on.plus_days(-days);
        let earliest_effective_on = mailed_on.plus_days(days - 1).month().plus(1).first_day();
        Ok(Self { is_timely: mailed_on <= last_mail_date, last_mail_date, earliest_effective_on })
    }
}

impl Notice {
    /// For a notice that is mailed today (7 CFR 273.13(a)(1), 42 CFR 431.211).
    pub(crate) fn require_timely(
        &self,
        county: &County,
        program: Program,
        field: &str,
    ) -> Result<()> {
        let NoticeTimeliness { is_timely, last_mail_date, earliest_effective_on } =
            NoticeTimeliness::of(&county.policy, program, county.today, self.effective_on)?;
        if is_timely || !self.action.is_adverse() || self.exemption_reason.is_some() {
            return Ok(());
        }
        let message = format!(
            "a notice effective {} had to be mailed by {last_mail_date}; issue one effective {earliest_effective_on}, or with an exemptionReason",
            self.effective_on
        );
        Err(refuse(ErrorCode::NoticeNotTimely, field, message))
    }
}
