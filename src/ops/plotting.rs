use crate::eval::builtin::Builtin;
pub const BUILTINS: &[Builtin] = &[];
