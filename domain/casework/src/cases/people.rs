use almoner_registry::cases::{ProgramPerson, program_person};
use almoner_registry::facts::current;
use almoner_registry::people::Gender;

use crate::prelude::*;

/// The case's own person, or someone who has been in one of its programs.
pub async fn member(db: &Connection, case: &Case, id: PersonId, field: &str) -> Result<Person> {
    let on_case = current::<ProgramPerson>()
        .filter(program_person::Column::CaseId.eq(case.id))
        .filter(program_person::Column::PersonId.eq(id));
    match id == case.person_id || on_case.one(db).await?.is_some() {
        true => read(db, id).await,
        false => Err(not_found(field, "person on the case")),
    }
}

/// As the journal names someone: `Rivera, Ana 34F`.
pub(crate) fn label(person: &Person, on: Date) -> String {
    let age = person.birth_date.map(|born| on.age_since(born).to_string()).unwrap_or_default();
    let sex = match person.gender {
        Some(Gender::Female) => "F",
        Some(Gender::Male) => "M",
        Some(Gender::Nonbinary) => "X",
        None => "",
    };
    one_line(&format!("{}, {} {age}{sex}", person.last_name, person.first_name))
}
