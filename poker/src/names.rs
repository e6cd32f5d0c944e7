//! The names by which players choose games, betting structures and bots.

/// A name that is none of the choices.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name:?} is not one of: {}", choices.join(", "))]
pub struct UnknownName {
    pub(crate) name: String,
    pub(crate) choices: &'static [&'static str],
}

/// Gives an enum `ALL`, `name`, `Display` and `FromStr` from one list of names.
macro_rules! named {
    ($type:ident { $($variant:ident => $name:literal),+ $(,)? }) => {
        impl $type {
            /// Every choice.
            pub const ALL: &[$type] = &[$($type::$variant),+];

            /// The name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $($type::$variant => $name),+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::UnknownName;

            fn from_str(name: &str) -> Result<$type, Self::Err> {
                match name {
                    $($name => Ok($type::$variant),)+
                    _ => Err($crate::UnknownName { name: name.to_owned(), choices: &[$($name),+] }),
                }
            }
        }
    };
}

pub(crate) use named;
