use almoner_core::intake::{Cell, FromCell, Unreadable, code};
use almoner_core::prelude::*;

code_enum! {
    /// A benefit program.
    pub enum Program {
        /// Adoption Assistance.
        Aa,
        /// Child care.
        Cc,
        /// CalFresh. A file may also say FS.
        #[strum(to_string = "CF", serialize = "FS")]
        Cf,
        /// CalFresh Employment and Training. A file may also say CT.
        #[strum(to_string = "CFET", serialize = "CT")]
        Cfet,
        /// Cal-Learn.
        Cl,
        /// County Medical Services.
        Cms,
        /// Cash Assistance Program for Immigrants.
        Cp,
        /// CalWORKs.
        Cw,
        /// Disaster CalFresh.
        Dcf,
        /// Diversion. Domestic violence is a flag on the case, and never this code.
        Dv,
        /// Foster care.
        Fc,
        /// General assistance, under the code GA.
        Ga,
        /// General assistance, under the code GM.
        Gm,
        /// General assistance, under the code GN.
        Gn,
        /// General assistance, under the code GR.
        Gr,
        /// General Relief Opportunities for Work.
        Grow,
        /// Permanent homeless assistance.
        Hp,
        /// Temporary homeless assistance.
        Ht,
        /// In-Home Supportive Services.
        Ihss,
        /// Immediate need.
        In,
        /// Kin-GAP.
        Kg,
        /// Medi-Cal.
        Mc,
        /// Refugee Cash Assistance. A file may also say RC.
        #[strum(to_string = "RCA", serialize = "RC")]
        Rca,
        /// Refugee Employment Program.
        Rep,
        /// Transitional CalFresh.
        Tcf,
        /// Welfare-to-Work. A file may also say WT.
        #[strum(to_string = "WTW", serialize = "WT")]
        Wtw,
    }
}

impl Program {
    /// Whether it serves one client at a time, as against a household.
    pub fn is_personal(self) -> bool {
        matches!(self, Self::Wtw | Self::Rep | Self::Cfet | Self::Grow)
    }

    pub fn is_general_assistance(self) -> bool {
        matches!(self, Self::Ga | Self::Gm | Self::Gn | Self::Gr)
    }

    /// What customers know it as.
    pub fn name(self) -> &'static str {
        match self {
            Self::Aa => "Adoption Assistance",
            Self::Cc => "Child Care",
            Self::Cf => "CalFresh",
            Self::Cfet => "CalFresh E&T",
            Self::Cl => "Cal-Learn",
            Self::Cms => "County Medical Services",
            Self::Cp => "CAPI",
            Self::Cw => "CalWORKs",
            Self::Dcf => "Disaster CalFresh",
            Self::Dv => "Diversion",
            Self::Fc => "Foster Care",
            Self::Ga | Self::Gm | Self::Gn | Self::Gr => "General Assistance",
            Self::Grow => "GROW",
            Self::Hp | Self::Ht => "Homeless Assistance",
            Self::Ihss => "IHSS",
            Self::In => "Immediate Need",
            Self::Kg => "Kin-GAP",
            Self::Mc => "Medi-Cal",
            Self::Rca => "Refugee Cash Assistance",
            Self::Rep => "Refugee Employment Program",
            Self::Tcf => "Transitional CalFresh",
            Self::Wtw => "Welfare-to-Work",
        }
    }
}

impl FromCell for Program {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        cell.text.parse().or_else(|_| code(cell))
    }
}
