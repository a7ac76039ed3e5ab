//! One list of names for each enum, shared by flags, messages and the viewer's menus.

/// Gives an enum `ALL`, `name`, `Display` and a `FromStr` whose error lists the choices.
/// Variants that hold data share the name after `_ =>`.
macro_rules! named_choices {
    ($type:ident, $what:literal, { $($variant:ident => $name:literal),+ $(,)? } $(, _ => $other:literal)?) => {
        impl $type {
            /// Every built-in choice.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name on the command line.
            pub fn name(&self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                    $(_ => $other,)?
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                Self::ALL.iter().find(|choice| choice.name().eq_ignore_ascii_case(text)).cloned().ok_or_else(|| {
                    let names = [$($name),+].join(", ");
                    $crate::Error::Invalid(format!("there is no {} called {text:?}; use one of {names}", $what))
                })
            }
        }
    };
}
