//! The two conventions for normal maps.

/// Which way a normal map's green channel points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Green {
    /// Up the image.
    #[default]
    OpenGl,
    /// Down the image.
    DirectX,
}

named_choices!(Green, "green convention", { OpenGl => "opengl", DirectX => "directx" });
super::stored::stored_as_text!(Green);
