//! Everything that a program's determinations read, loaded once for any number of months.

use std::collections::{BTreeMap, HashMap};

use almoner_core::db::by_id;
use almoner_registry::cases::{ProgramWorker, program_person, program_worker};

use super::{Determination, DeterminationStatus, determination};
use crate::abawd::AbawdMonth;
use crate::calfresh::IncomeLine;
use crate::disasters::{Disaster, DisasterFinances, finances};
use crate::facts::{
    AbawdCondition, Allotment, Circumstance, CircumstanceKind, Expense, Frequency, Income,
    IncomeKind, Partnership, Residence, Resource, SelfEmploymentIncome, Verification, allotment,
    partnership,
};
use crate::issuances::{Issuance, IssuanceKind, issuance};
use crate::prelude::*;
use crate::programs::{BenefitProgram, ProgramStanding, RoleKind, standing};
use crate::recovery;

pub(crate) struct HouseholdFile {
    pub county: County,
    pub case: Case,
    pub program: BenefitProgram,
    pub standings: Vec<ProgramStanding>,
    pub workers: Vec<ProgramWorker>,
    pub determinations: Vec<Determination>,
    pub issuances: Vec<Issuance>,
    /// The overissuances on record, by month.
    pub claimed: Vec<(Month, Cents)>,
    pub disasters: Vec<Disaster>,
    pub finances: Vec<DisasterFinances>,
    /// Everyone who has been in the program, and their partners. The books below are theirs.
    pub people: HashMap<PersonId, Person>,
    /// In every case and program.
    pub programs: Book<ProgramPerson>,
    pub expenses: Book<Expense>,
    pub conditions: Book<AbawdCondition>,
    pub residences: Book<Residence>,
    pub time_limits: Book<AbawdMonth>,
    /// What their own CAPI cases have accepted.
    pub capi: Vec<Determination>,
    members: Vec<ProgramPerson>,
    allotments: Vec<Allotment>,
    partnerships: Vec<Partnership>,
    incomes: Book<Income>,
    self_employment: Book<SelfEmploymentIncome>,
    resources: Book<Resource>,
    circumstances: Book<Circumstance>,
}

/// The facts that touch a month. Of two on one topic, the later.
pub(super) fn in_month<F: Fact>(facts: &[F], month: Month) -> Vec<&F> {
    let mut touching: Vec<_> = facts.iter().filter(|it| it.touches(month)).collect();
    touching.sort_by_key(|it| (it.days().first, it.id()));
    let is_last = |fact: &&F| {
        !touching
            .iter()
            .any(|other| other.has_topic_of(fact) && other.days().first > fact.days().first)
    };
    touching.iter().copied().filter(is_last).collect()
}

impl HouseholdFile {
    /// The case is locked.
    pub fn load(tx: &Tx, case: Case, program: BenefitProgram) -> BoxFuture<'_, Result<Self>> {
        Box::pin(async move {
            let db = tx.db();
            let members = current::<ProgramPerson>()
                .filter(program_person::Column::CaseId.eq(case.id))
                .filter(program_person::Column::Program.eq(program.program))
                .all(db)
                .await?;
            let mut ids: Vec<_> = members.iter().map(|it| it.person_id).collect();
            let theirs = Condition::any()
                .add(partnership::Column::PersonId.is_in(ids.clone()))
                .add(partnership::Column::PartnerId.is_in(ids.clone()));
            let partnerships = current::<Partnership>().filter(theirs).all(db).await?;
            ids.extend(partnerships.iter().flat_map(|it| [it.person_id, it.partner_id]));
            let ids = Document::set(ids).0;
            let determinations =
                || unscoped::<Determination>().order_by_asc(determination::Column::Id);
            let standing = determination::Column::Status.ne(DeterminationStatus::Superseded);
            let capi = determinations()
                .filter(determination::Column::Program.eq(Program::Cp))
                .filter(determination::Column::Status.eq(DeterminationStatus::Accepted));
            Ok(Self {
                county: County::of(tx, case.county_id).await?,
                standings: standing::of(db, &program).await?,
                workers: current::<ProgramWorker>()
                    .filter(program_worker::Column::CaseId.eq(case.id))
                    .filter(program_worker::Column::Program.eq(program.program))
                    .all(db)
                    .await?,
                determinations: determinations()
                    .filter(determination::Column::BenefitProgramId.eq(program.id))
                    .filter(standing)
                    .all(db)
                    .await?,
                issuances: unscoped::<Issuance>()
                    .filter(issuance::Column::CaseId.eq(case.id))
                    .filter(issuance::Column::Program.eq(program.program))
                    .all(db)
                    .await?,
                claimed: recovery::claimed(db, &case, program.program).await?,
                disasters: unscoped::<Disaster>()
                    .order_by_asc(Disaster::id_column())
                    .all(db)
                    .await?,
                finances: finances::kept(case.id).all(db).await?,
                allotments: current::<Allotment>()
                    .filter(allotment::Column::CaseId.eq(case.id))
                    .all(db)
                    .await?,
                people: by_id(db.matching(unscoped::<Person>(), Person::id_column(), &ids).await?),
                capi: db.matching(capi, determination::Column::PersonId, &ids).await?,
                programs: Book::load(db, &ids).await?,
                incomes: Book::load(db, &ids).await?,
                self_employment: Book::load(db, &ids).await?,
                expenses: Book::load(db, &ids).await?,
                resources: Book::load(db, &ids).await?,
                circumstances: Book::load(db, &ids).await?,
                conditions: Book::load(db, &ids).await?,
                residences: Book::load(db, &ids).await?,
                time_limits: Book::load(db, &ids).await?,
                members,
                partnerships,
                case,
                program,
            })
        })
    }

    /// Locks the case of a program that has already been checked.
    pub async fn locked(
        tx: &Tx,
        case: CaseId,
        program: crate::programs::BenefitProgramId,
    ) -> Result<Self> {
        let case = lock_case(tx, case).await?;
        Self::load(tx, case, read(tx.db(), program).await?).await
    }

    pub fn status(&self, month: Month) -> Option<AidStatus> {
        self.standings.iter().find(|it| it.touches(month)).map(|it| it.status)
    }

    /// Those who are in the program in a month, aided or not, by key.
    pub fn listed(&self, month: Month) -> Vec<&ProgramPerson> {
        let open = in_month(&self.members, month).into_iter().filter(|it| it.status.is_open());
        open.map(|it| (it.person_id, it)).collect::<BTreeMap<_, _>>().into_values().collect()
    }

    pub fn applicant(&self, month: Month) -> Result<PersonId> {
        let applicant = self.program.holder(RoleKind::PrimaryApplicant, month.days());
        applicant.ok_or_else(|| {
            refuse(
                ErrorCode::NoPrimaryApplicant,
                "",
                format!(
                    "the program has no primary applicant in {month}; use assignAdministrativeRole"
                ),
            )
        })
    }

    pub fn in_force(&self, month: Month) -> Option<&Determination> {
        Determination::in_force(&self.determinations, month)
    }

    /// Those that are not cancelled or voided.
    pub fn issued(&self, month: Month, kind: IssuanceKind) -> impl Iterator<Item = &Issuance> {
        self.issuances.iter().filter(move |it| (it.month, it.kind) == (month, kind) && it.is_live())
    }

    /// What another system paid for a month. For CalFresh it is the allotment that was on record before any correction.
    pub fn paid_elsewhere(&self, month: Month) -> Result<Cents> {
        if self.program.paid_through < Some(month) {
            return Ok(Cents::ZERO);
        }
        let recorded = self
            .allotments
            .iter()
            .find(|it| it.month == month && self.program.program == Program::Cf);
        recorded.map(|it| it.amount).ok_or_else(|| {
            refuse(ErrorCode::NotReady, "month", format!("another system or county paid {month}; correct it there, or for CalFresh give what it paid with recordAllotment"))
        })
    }

    pub fn is_aided_elsewhere(&self, person: PersonId, program: Program, days: Days) -> bool {
        let is_aided = |it: &ProgramPerson| {
            (it.program, it.status, it.role) == (program, AidStatus::Active, AidRole::Mem)
                && it.days().overlaps(days)
        };
        self.programs.of(person).iter().any(|it| it.case_id != self.case.id && is_aided(it))
    }

    /// Someone who dies or leaves home is a partner to the end of that month.
    pub fn partner(&self, person: PersonId, month: Month) -> Option<PersonId> {
        let partners =
            in_month(&self.partnerships, month).into_iter().filter_map(|it| it.partner_of(person));
        partners.rev().find(|id| self.people[id].is_alive_on(month.first_day()))
    }

    pub fn proof(
        &self,
        person: PersonId,
        kind: CircumstanceKind,
        month: Month,
    ) -> Option<Verification> {
        in_month(self.circumstances.of(person), month)
            .into_iter()
            .find(|it| it.kind == kind)
            .map(|it| it.standing(self.county.today))
    }

    pub fn is_proved(&self, person: PersonId, kind: CircumstanceKind, month: Month) -> bool {
        self.proof(person, kind, month) == Some(Verification::Verified)
    }

    pub fn pending_proof(&self, person: PersonId, month: Month) -> Option<CircumstanceKind> {
        in_month(self.circumstances.of(person), month)
            .into_iter()
            .find(|it| it.standing(self.county.today) == Verification::Pending)
            .map(|it| it.kind)
    }

    pub fn resources_of(&self, person: PersonId, month: Month) -> Vec<&Resource> {
        in_month(self.resources.of(person), month)
    }

    /// By source.
    pub fn incomes_of(&self, person: PersonId, month: Month) -> Vec<IncomeLine> {
        let others = in_month(self.incomes.of(person), month).into_iter().map(|it| {
            (
                &it.reference,
                IncomeLine {
                    kind: it.kind,
                    amount: it.amount,
                    frequency: it.frequency,
                    costs: None,
                    is_unreported: it.is_unreported,
                },
            )
        });
        let own = in_month(self.self_employment.of(person), month).into_iter().map(|it| {
            (
                &it.reference,
                IncomeLine {
                    kind: IncomeKind::SelfEmployment,
                    amount: it.gross.iter().copied().sum(),
                    frequency: Frequency::Monthly,
                    costs: it.expenses,
                    is_unreported: false,
                },
            )
        });
        let mut all: Vec<_> =
            others.chain(own).filter(|(_, line)| line.amount.is_positive()).collect();
        all.sort_by_key(|(reference, _)| *reference);
        all.into_iter().map(|(_, line)| line).collect()
    }
}
