//! Reading a script that is still being typed, for the REPL and the language server. It
//! goes by tokens, since such a script seldom parses.

pub mod call;
pub mod completion;
pub mod definitions;
