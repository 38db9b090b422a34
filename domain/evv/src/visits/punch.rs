use almoner_core::prelude::*;

code_enum! {
    /// How a punch was captured.
    pub enum CaptureMethod {
        /// A mobile app.
        App,
        /// A web page.
        Web,
        /// A telephone call.
        Phone,
        /// A device kept in the home.
        FixedDevice,
        /// Entered afterwards by hand.
        Manual,
    }
}

code_enum! {
    /// Where a punch was made.
    pub enum LocationType {
        /// At the recipient's home.
        Home,
        /// Anywhere else.
        Community,
    }
}

/// A point on the earth, in WGS 84 degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "CoordinatesInput")]
pub struct Coordinates {
    /// From -90 to 90.
    pub latitude: f64,
    /// From -180 to 180.
    pub longitude: f64,
}

/// One end of a visit, exactly as it was captured.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, SimpleObject)]
pub struct Punch {
    /// The time that was captured, with its seconds.
    pub at: Instant,
    /// How it was captured.
    pub method: CaptureMethod,
    /// At home or in the community.
    pub location: LocationType,
    /// Where the device was. In IHSS this is kept only at home.
    pub coordinates: Option<Coordinates>,
    /// The number called from, or the id of the fixed device.
    pub device: Option<String>,
}

impl Punch {
    pub(super) fn check(&self, problems: &mut Problems) {
        problems.optional_text("device", self.device.as_deref());
        if self
            .coordinates
            .is_some_and(|at| !(at.latitude.abs() <= 90.0 && at.longitude.abs() <= 180.0))
        {
            problems.invalid(
                "coordinates",
                "latitude runs from -90 to 90, and longitude from -180 to 180",
            );
        }
    }
}
