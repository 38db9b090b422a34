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
        /// A partner captured it, and does not say how.
        Other,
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
    /// At an agency, how far that was from the member's home.
    pub feet_from_home: Option<i32>,
    /// At an agency, whether its time was later than ours when it reached us.
    pub is_ahead: bool,
}

impl CaptureMethod {
    pub(crate) const ADVICE: &str = "say how it was captured; OTHER is only for partners' visits";
}

impl Coordinates {
    pub const ADVICE: &str = "latitude runs from -90 to 90, and longitude from -180 to 180";

    pub fn is_on_earth(self) -> bool {
        self.latitude.abs() <= 90.0 && self.longitude.abs() <= 180.0
    }

    /// Along a great circle, by the haversine formula and the earth's mean radius.
    pub fn feet_to(self, other: Self) -> i32 {
        const RADIUS_IN_FEET: f64 = 6_371_008.8 / 0.3048;
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let narrowing = self.latitude.to_radians().cos() * other.latitude.to_radians().cos();
        let chord = haversine(other.latitude - self.latitude)
            + narrowing * haversine(other.longitude - self.longitude);
        (2.0 * RADIUS_IN_FEET * chord.sqrt().min(1.0).asin()).round() as i32
    }
}

impl Punch {
    pub fn new(at: Instant, method: CaptureMethod, location: LocationType) -> Self {
        Self {
            at,
            method,
            location,
            coordinates: None,
            device: None,
            feet_from_home: None,
            is_ahead: false,
        }
    }

    pub fn is_mobile(&self) -> bool {
        matches!(self.method, CaptureMethod::App | CaptureMethod::Web)
    }

    /// The ten digits that a call came from.
    pub fn phone(&self) -> Option<String> {
        let digits: String = self.device.as_ref()?.chars().filter(char::is_ascii_digit).collect();
        let national = digits.strip_prefix('1').filter(|rest| rest.len() == 10).unwrap_or(&digits);
        (national.len() == 10).then(|| national.to_owned())
    }

    pub(super) fn check(&self, problems: &mut Problems) {
        if self.method == CaptureMethod::Other {
            problems.invalid("method", CaptureMethod::ADVICE);
        }
        problems.optional_text("device", self.device.as_deref());
        if self.coordinates.is_some_and(|at| !at.is_on_earth()) {
            problems.invalid("coordinates", Coordinates::ADVICE);
        }
    }
}
