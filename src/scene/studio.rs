//! The built-in lights.

/// Lights that stay with the camera while the object turns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Studio {
    /// Four soft boxes in a grey room.
    #[default]
    Classic,
    /// Graded strips in a dark tent, which give flat metal bands of light from any side.
    Jeweller,
    /// A pale room with tall windows and a wooden floor.
    Daylight,
    /// A low sun, and streaks of cloud over water.
    Sunset,
}

named_choices!(Studio, "studio", { Classic => "classic", Jeweller => "jeweller", Daylight => "daylight", Sunset => "sunset" });
