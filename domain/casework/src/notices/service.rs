//! Building a notice from fragments.

use super::*;
use crate::cases::{check_programs, member};
use crate::documents::{
    CaseDocument, CaseDocumentId, Draft, Fragment, FragmentLevel, FragmentPart, Language, Letter,
    Passage, Template, Values, Variable,
};
use crate::prelude::*;

const MOST_FRAGMENTS: usize = 50;
/// What is printed must be what was checked.
const FROM_THE_NOTICE: [&str; 4] = ["effectiveDate", "continueBefore", "regulations", "reason"];

/// A notice of action for one program. It needs a reason and a regulation, from fragments or as
/// free text.
#[derive(Clone, Debug, InputObject)]
pub struct IssueNoticeInput {
    /// The case.
    pub case_id: CaseId,
    /// The program.
    pub program: Program,
    /// What the county is doing.
    pub action: NoticeAction,
    /// When. For a cut or stop, the first day without the benefit.
    pub effective_on: Date,
    /// Its reasons and messages, in order. An action fragment replaces the usual opening.
    #[graphql(default)]
    pub fragments: Vec<FragmentChoice>,
    /// A reason in the worker's own words, which makes it a CSF 166. It is not translated, so the
    /// notice is in English unless `language` says what this is written in.
    pub reason: Option<String>,
    /// Rules to cite besides the fragments' own.
    #[graphql(default)]
    pub regulations: Vec<String>,
    /// Why a cut or stop needs no timely notice.
    pub exemption_reason: Option<String>,
    /// Its recipient. The primary applicant by default.
    pub person_id: Option<PersonId>,
    /// The recipient's written language by default.
    pub language: Option<Language>,
    /// An unsigned document of the case that it overrides.
    pub replaces_id: Option<CaseDocumentId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl IssueNoticeInput {
    /// To the primary applicant, in their language.
    pub fn of(
        case: &Case,
        program: Program,
        (action, effective_on): (NoticeAction, Date),
        fragments: Vec<FragmentChoice>,
    ) -> Self {
        Self {
            case_id: case.id,
            program,
            action,
            effective_on,
            fragments,
            reason: None,
            regulations: Vec::new(),
            exemption_reason: None,
            person_id: None,
            language: None,
            replaces_id: None,
            idempotency_key: None,
        }
    }
}

/// A fragment for a notice.
#[derive(Clone, Debug, InputObject)]
#[graphql(name = "FragmentInput")]
pub struct FragmentChoice {
    /// Its code. The version in force on the effective date is used.
    pub code: String,
    /// Whom it names, if it speaks of people.
    #[graphql(default)]
    pub person_ids: Vec<PersonId>,
    /// A value for each of its variables.
    #[graphql(default)]
    pub variables: Vec<Variable>,
}

impl FragmentChoice {
    pub fn of(code: &str, person_ids: Vec<PersonId>) -> Self {
        Self { code: code.to_owned(), person_ids, variables: Vec::new() }
    }

    /// With a value for one of its blanks, or a flag for one of its conditions.
    pub fn with(mut self, name: impl ToString, value: impl ToString) -> Self {
        self.variables.push(Variable { name: name.to_string(), value: value.to_string() });
        self
    }
}

pub async fn issue(tx: &Tx, input: IssueNoticeInput) -> Result<CaseDocument> {
    let case = work_case(tx, input.case_id).await?;
    let county = County::of(tx, case.county_id).await?;
    draft(tx.db(), &county, &case, input).await?.issue(tx, &county, &case).await
}

/// A notice that a program makes for a record. The caller has checked its permission, and locked the
/// case. A cut that needs timely notice is refused if its notice cannot be made.
pub async fn issue_for(
    tx: &Tx,
    case: &Case,
    record: Reference,
    input: IssueNoticeInput,
) -> Result<CaseDocument> {
    let county = County::of(tx, case.county_id).await?;
    let is_needed = input.action.is_adverse() && input.exemption_reason.is_none();
    let draft = Draft {
        record: Some(record),
        is_automatic: true,
        ..draft(tx.db(), &county, case, input).await?
    };
    let document = draft.issue(tx, &county, case).await?;
    document.failure.filter(|_| is_needed).map_or(Ok(document), |failure| Err(failure.refusal()))
}

/// Everything that 22 CCR 50179 and 7 CFR 273.13(a)(2) have a notice say.
pub(super) fn draft<'a>(
    db: &'a Connection,
    county: &'a County,
    case: &'a Case,
    input: IssueNoticeInput,
) -> BoxFuture<'a, Result<Draft>> {
    Box::pin(async move {
        let (program, action, effective_on, mut problems) =
            (input.program, input.action, input.effective_on, Problems::default());
        let reason = problems.optional_note("reason", input.reason.as_deref());
        let template =
            Template::in_use(db, Some(county.id), if reason.is_some() { "CSF 166" } else { "NOA" })
                .await?;
        problems.keep(
            template
                .allows(program)
                .and_then(|()| check_programs(case.kind, &[program], "program")),
        )?;

        let mut chosen = choose(db, county, case, &input, &mut problems).await?;
        let shared = async |code: &str| {
            Ok::<_, Error>(Passage {
                fragment: Fragment::in_force(db, Some(county.id), code, effective_on).await?,
                values: Values::default(),
            })
        };
        if !chosen.iter().any(|(_, used)| used.part == FragmentPart::Action) {
            let code = format!("ACTION_{action}");
            chosen.push((
                shared(&code).await?,
                NoticeFragment { code, part: FragmentPart::Action, names: Vec::new() },
            ));
        }
        chosen.sort_by_key(|(_, used)| used.part);
        let (passages, fragments): (Vec<_>, Vec<_>) = chosen.into_iter().unzip();

        let mut regulations: Vec<_> =
            input.regulations.iter().map(|rule| problems.text("regulations", rule)).collect();
        regulations
            .extend(passages.iter().flat_map(|passage| passage.fragment.regulations.0.clone()));
        let notice = Notice {
            action,
            effective_on,
            last_mail_date: action.is_adverse().then_some(
                NoticeTimeliness::of(&county.policy, program, county.today, effective_on)?
                    .last_mail_date,
            ),
            exemption_reason: problems
                .optional_note("exemptionReason", input.exemption_reason.as_deref()),
            fragments,
            regulations: Document::set(regulations).0,
            failure_to_respond: None,
        };
        if reason.is_none()
            && !notice.fragments.iter().any(|used| used.part == FragmentPart::Reason)
        {
            problems.add(
                ErrorCode::Required,
                "reason",
                "a notice says why; give this, or a reason fragment",
            );
        }
        if notice.regulations.is_empty() {
            problems.add(
                ErrorCode::Required,
                "regulations",
                "a notice cites the rule that it rests on; give one",
            );
        }
        problems.keep(notice.require_timely(county, program, "effectiveOn"))?;
        problems.finish()?;

        let has_english_value = reason.is_some() && input.language.is_none();
        let values = Values::default()
            .with("effectiveDate", us_date(effective_on))
            .with(
                "continueBefore",
                (action.is_adverse() && effective_on > county.today).then(|| us_date(effective_on)),
            )
            .with("regulations", notice.regulations.join("; "))
            .with("reason", reason);
        let (opening, mut closing): (Vec<_>, Vec<_>) =
            passages.into_iter().partition(|it| it.fragment.part == FragmentPart::Action);
        closing.push(shared("RULES").await?);
        let letter = Letter {
            template,
            program,
            recipient: input.person_id,
            language: input.language,
            has_english_value,
            is_to_outsider: false,
            values,
            opening,
            closing,
        };
        Ok(Draft { notice: Some(notice), replaces_id: input.replaces_id, ..Draft::new(letter) })
    })
}

async fn choose(
    db: &Connection,
    county: &County,
    case: &Case,
    input: &IssueNoticeInput,
    problems: &mut Problems,
) -> Result<Vec<(Passage, NoticeFragment)>> {
    if input.fragments.len() > MOST_FRAGMENTS {
        return Err(refuse(
            ErrorCode::LimitExceeded,
            "fragments",
            format!("give at most {MOST_FRAGMENTS}"),
        ));
    }
    let mut chosen: Vec<(Passage, NoticeFragment)> = Vec::new();
    for choice in &input.fragments {
        let found = Fragment::in_force(db, Some(county.id), &choice.code, input.effective_on).await;
        let Some(fragment) = problems.keep(found)? else { continue };
        let (code, part) = (fragment.code.clone(), fragment.part);
        if !fragment.programs.is_empty() && !fragment.programs.contains(&input.program) {
            problems.add(
                ErrorCode::ProgramNotAllowed,
                "fragments",
                format!("{code} is only for {}", listed(fragment.programs.iter())),
            );
        }
        if part > FragmentPart::Message
            || fragment.action.is_some_and(|action| action != input.action)
        {
            problems
                .invalid("fragments", format!("{code} is not for a notice of {}", input.action));
        }
        if !fragment.is_repeatable && chosen.iter().any(|(_, used)| used.code == code) {
            problems.invalid("fragments", format!("a notice has {code} only once"));
        }
        if choice.person_ids.is_empty() == (fragment.level == FragmentLevel::Person) {
            problems.invalid(
                "fragments",
                format!(
                    "{code} is a {} fragment; only a PERSON one has personIds, and it needs them",
                    fragment.level
                ),
            );
        }
        for given in
            choice.variables.iter().filter(|it| FROM_THE_NOTICE.contains(&it.name.as_str()))
        {
            problems.invalid(
                "fragments",
                format!("{} comes from the notice; leave it out", given.name),
            );
        }
        let mut names = Vec::new();
        for id in &choice.person_ids {
            names.extend(
                problems
                    .keep(member(db, case, *id, "fragments").await)?
                    .map(|person| one_line(&person.full_name())),
            );
        }
        let values = problems
            .keep(Values::given("fragments", &choice.variables))?
            .unwrap_or_default()
            .with("people", listed(&names));
        if fragment.condition.as_ref().is_none_or(|name| values.get(name).is_some()) {
            chosen.push((Passage { fragment, values }, NoticeFragment { code, part, names }));
        }
    }
    Ok(chosen)
}
