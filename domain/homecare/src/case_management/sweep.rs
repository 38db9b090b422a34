use almoner_core::jobs::{Running, Task};
use almoner_core::prelude::*;

#[derive(Serialize, Deserialize)]
pub struct CaseSweep;

impl Task for CaseSweep {
    const KIND: &str = "ihss_case_sweep";
}

impl CaseSweep {
    pub async fn run(self, _job: Running) -> Result<Option<Reference>> {
        Ok(None)
    }
}
