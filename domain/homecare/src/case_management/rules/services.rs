use almoner_core::prelude::*;

code_enum! {
    /// Something that a person's ability is ranked in.
    #[graphql(name = "IhssFunction")]
    pub enum Function {
        /// Housework.
        Housework,
        /// Laundry.
        Laundry,
        /// Shopping and errands.
        Shopping,
        /// Making meals and cleaning up.
        Meals,
        /// Moving about indoors.
        Mobility,
        /// Bathing and grooming.
        Bathing,
        /// Dressing.
        Dressing,
        /// Bowel, bladder and menstrual care.
        BowelBladder,
        /// Getting in and out of a bed or a seat.
        Transfer,
        /// Eating.
        Eating,
        /// Breathing.
        Respiration,
        /// Memory.
        Memory,
        /// Knowing time, place and people.
        Orientation,
        /// Judgment.
        Judgment,
    }
}

code_enum! {
    /// A service that IHSS pays for. Its time is weekly unless it says otherwise.
    #[graphql(name = "IhssService")]
    #[derive(Default)]
    pub enum Service {
        /// Housework, by the month.
        #[default]
        Domestic,
        /// Making meals.
        MealPrep,
        /// Cleaning up after them.
        MealCleanup,
        /// Laundry.
        Laundry,
        /// Shopping for food.
        FoodShopping,
        /// Other shopping and errands.
        Errands,
        /// Help with breathing equipment.
        Respiration,
        /// Bowel and bladder care.
        BowelBladder,
        /// Feeding.
        Feeding,
        /// Bed baths.
        BedBath,
        /// Dressing.
        Dressing,
        /// Menstrual care.
        Menstrual,
        /// Help with walking.
        Ambulation,
        /// Help in and out of a bed or a seat.
        Transfer,
        /// Bathing, oral hygiene and grooming.
        Bathing,
        /// Repositioning and rubbing skin.
        Repositioning,
        /// Help with a prosthesis or with medicines.
        Prosthesis,
        /// Going with the recipient to medical appointments.
        MedicalAccompaniment,
        /// Going with them to other sources of care.
        ResourceAccompaniment,
        /// Watching someone who cannot be left alone. Its time is worked out, not entered.
        ProtectiveSupervision,
        /// Care that a licensed professional has ordered.
        Paramedical,
        /// Removing ice and snow.
        SnowRemoval,
        /// Heavy cleaning: one total for one month.
        HeavyCleaning,
        /// Clearing yard hazards: one total for one month.
        YardHazard,
        /// Teaching the recipient a task, until a set day.
        Teaching,
    }
}

impl Service {
    pub fn is_personal_care(self) -> bool {
        use Service::*;
        matches!(
            self,
            Respiration
                | BowelBladder
                | Feeding
                | BedBath
                | Dressing
                | Menstrual
                | Ambulation
                | Transfer
                | Bathing
                | Repositioning
                | Prosthesis
        )
    }

    pub fn is_one_time(self) -> bool {
        matches!(self, Self::HeavyCleaning | Self::YardHazard)
    }

    /// Whether its own entry is a week's time.
    pub fn is_weekly(self) -> bool {
        !self.is_one_time() && !matches!(self, Self::Domestic | Self::ProtectiveSupervision)
    }

    pub(super) fn is_replaced_by_restaurant(self) -> bool {
        matches!(self, Self::MealPrep | Self::MealCleanup | Self::FoodShopping)
    }
}
